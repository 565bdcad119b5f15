//! Calls of what is not translated. C takes addresses.

use std::collections::BTreeMap;

use super::Body;
use crate::minic::{self as c, Access, External, ExternalKind, Type};
use crate::plan::Location;
use crate::rust::generate::code::Emit;
use crate::rust::generate::frame::Pointer;
use crate::rust::generate::heap;
use crate::rust::syntax::*;

pub struct PointerArgument<'a> {
    pub name: &'a str,
    pub pointee: &'a Type,
    pub access: &'a Access,
    pub pointer: Pointer<'a>,
    pub length: Option<Expr>,
}

impl<'a> Body<'_, 'a> {
    pub fn external(&mut self, index: usize, operands: &'a [c::Expr]) -> Expr {
        let external = &self.program.externals.operations[index];
        match &external.kind {
            ExternalKind::Supplied(path) => self.supplied(path, external, operands),
            ExternalKind::Opaque(_, thunk) => self.opaque(thunk, external, operands),
            ExternalKind::Callback { .. } => self.call_back(index, operands),
            ExternalKind::Lend(duration) => {
                let address = match self.pointer(&operands[0]) {
                    Pointer::InHeap(pointer) => pointer.address(),
                    _ => usize_literal(0),
                };
                let size = self.size_of(operands[0].ty.pointee().unwrap_or(&Type::Void));
                heap::lend(*duration, address, self.value(&operands[1]), size)
            }
        }
    }

    fn call_back(&mut self, operation: usize, operands: &'a [c::Expr]) -> Expr {
        let pass =
            |operand: &'a c::Expr| match operand.ty.is_pointer().then(|| self.pointer(operand)) {
                None => self.value(operand),
                Some(Pointer::InHeap(pointer)) => pointer.into_value(),
                Some(_) => self.frame.generator.zero(&operand.ty),
            };
        let passed = operands.iter().map(pass).collect();
        heap::call_back(self.types, operation, passed)
    }

    /// Lengths are computed first, since they may read what is about to be borrowed.
    pub(super) fn pointer_arguments(
        &mut self,
        external: &'a External,
        operands: &'a [c::Expr],
    ) -> Vec<Option<PointerArgument<'a>>> {
        let pass = |(argument, operand): (&'a c::Argument, &'a c::Expr)| {
            let access = argument.access.as_ref()?;
            let length = access
                .length
                .map(|index| match self.value(&operands[index]) {
                    length @ (Expr::Variable(_) | Expr::Int { .. }) => length,
                    length => {
                        self.hoist(&format!("{}_length", argument.name), named("usize"), length)
                    }
                });
            Some(PointerArgument {
                name: &argument.name,
                pointee: argument.ty.pointee()?,
                access,
                pointer: self.pointer(operand),
                length,
            })
        };
        external.arguments.iter().zip(operands).map(pass).collect()
    }

    fn opaque(&mut self, thunk: &str, external: &'a External, operands: &'a [c::Expr]) -> Expr {
        let passed = self.pointer_arguments(external, operands);
        let mut bases = BTreeMap::new();
        let mut arguments = Vec::new();
        for (argument, operand) in passed.iter().zip(operands) {
            let Some(argument) = argument else {
                arguments.push(self.value(operand));
                continue;
            };
            let mut address = match &argument.pointer {
                Pointer::At(..) => self.raw_address(argument, &passed, &mut bases),
                Pointer::InHeap(pointer) => pointer.clone().raw(),
                Pointer::Null | Pointer::Lost => path("ffi::Raw::NULL"),
            };
            if let Some(length) = &argument.length {
                let size = usize_literal(self.size_of(argument.pointee));
                let name = Expr::Str(argument.name.into());
                address = method(address, "holding", vec![length.clone(), size, name]);
            }
            arguments.push(address);
        }
        call(&format!("ffi::{thunk}"), arguments).impure()
    }

    /// Pointers into one array all come from one borrow of it, so that none outdates another.
    fn raw_address(
        &mut self,
        argument: &PointerArgument,
        all: &[Option<PointerArgument>],
        bases: &mut BTreeMap<Location, Expr>,
    ) -> Expr {
        let Pointer::At(target, position) = &argument.pointer else {
            return path("ffi::Raw::NULL");
        };
        let run = position.location.run();
        let mut sharers = Vec::new();
        for other in all.iter().flatten() {
            if matches!(&other.pointer, Pointer::At(_, at) if at.location.run() == run) {
                sharers.push(other.access);
            }
        }
        let mutable = sharers.iter().any(|it| it.written);
        let is_null = self.frame.is_null(&argument.pointer);
        let mut address = |body: &mut Self| {
            let (items, at) = body.frame.run(position.clone(), mutable);
            let borrowed = || {
                generic_call(
                    &flavoured("ffi::Raw::of", mutable),
                    vec![borrow(items, mutable)],
                )
                .impure()
            };
            let base = match sharers.len() {
                1 => borrowed(),
                _ => (bases.entry(run.clone()))
                    .or_insert_with(|| body.hoist("memory", named("ffi::Raw"), borrowed()))
                    .clone(),
            };
            match at.is_zero() {
                true => base,
                false => {
                    let size = usize_literal(body.size_of(position.location.ty()));
                    method(base, "plus", vec![at.value(), size])
                }
            }
        };
        let address = match target.absent {
            true => self.self_contained(address),
            false => address(self),
        };
        match target.may_be_null() {
            true => choose(is_null, path("ffi::Raw::NULL"), address),
            false => address,
        }
    }
}
