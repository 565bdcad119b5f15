//! Calls of supplied functions, which take references, and of C, which takes addresses.

use std::collections::BTreeMap;

use super::Body;
use crate::minic::{self as c, Access, Duration, External, ExternalKind, Type};
use crate::plan::{self, Form, Location};
use crate::rust::generate::code::Emit;
use crate::rust::generate::frame::{Offset, Pointer, Position};
use crate::rust::generate::{callbacks, counted};
use crate::rust::syntax::*;

struct PointerArgument<'a> {
    name: &'a str,
    pointee: &'a Type,
    access: &'a Access,
    pointer: Pointer<'a>,
    length: Option<Expr>,
}

impl<'a> Body<'_, 'a> {
    pub fn external(&mut self, index: usize, operands: &'a [c::Expr]) -> Expr {
        let external = &self.program.externals.operations[index];
        match &external.kind {
            ExternalKind::Supplied(path) => self.supplied(path, external, operands),
            ExternalKind::Opaque(_, thunk) => self.opaque(thunk, external, operands),
            ExternalKind::Callback { .. } => self.call_back(index, operands),
            ExternalKind::Lend(duration) => {
                let name = match duration {
                    Duration::OneCall => "memory::lend",
                    Duration::UntilFreed => "memory::adopt",
                };
                let address = match self.pointer(&operands[0]) {
                    Pointer::Counted(pointer) => pointer.address(),
                    _ => usize_literal(0),
                };
                let size = self.size_of(operands[0].ty.pointee().unwrap_or(&Type::Void));
                call(
                    name,
                    vec![address, self.value(&operands[1]), usize_literal(size)],
                )
                .impure()
            }
        }
    }

    fn call_back(&mut self, operation: usize, operands: &'a [c::Expr]) -> Expr {
        let pass =
            |operand: &'a c::Expr| match operand.ty.is_pointer().then(|| self.pointer(operand)) {
                None => self.value(operand),
                Some(Pointer::Counted(pointer)) => pointer.into_value(),
                Some(_) => self.frame.generator.zero(&operand.ty),
            };
        let passed = operands.iter().map(pass).collect();
        callbacks::invoke(self.types, operation, passed)
    }

    /// Lengths are computed first, since they may read what is about to be borrowed.
    fn pointer_arguments(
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
                Pointer::Counted(pointer) => pointer.clone().raw(),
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

    fn supplied(
        &mut self,
        function: &str,
        external: &'a External,
        operands: &'a [c::Expr],
    ) -> Expr {
        let passed = self.pointer_arguments(external, operands);
        let value = |index: usize| self.frame.variant.facts.values.get(&operands[index]);
        let is_overwritten = |index| {
            let is_written = |other| external.access(other).is_some_and(|it| it.written);
            (0..operands.len()).any(|other| {
                other != index && is_written(other) && plan::may_overlap(value(index), value(other))
            })
        };
        let overwritten: Vec<_> = (0..passed.len()).map(is_overwritten).collect();
        let (mut arguments, mut afterwards) = (Vec::new(), Vec::new());
        for (index, argument) in passed.into_iter().enumerate() {
            let Some(argument) = argument else {
                arguments.push(self.value(&operands[index]));
                continue;
            };
            arguments.push(match argument.pointer.clone() {
                Pointer::At(_, position) if overwritten[index] => {
                    self.snapshot(&argument, position)
                }
                Pointer::At(_, position) => self.lent_unless_null(&argument, position),
                Pointer::Null if argument.access.nullable => none(),
                pointer => self.copy_of_counted(&argument, pointer, &mut afterwards),
            });
        }
        let call = call(function, arguments).impure();
        if afterwards.is_empty() {
            return call;
        }
        let result = match &external.result {
            Type::Void => {
                self.emit(call);
                afterwards.pop()
            }
            ty => {
                let ty = self.types.ty_in(ty, &Form::Offset);
                Some(self.hoist("result", ty, call))
            }
        };
        for copy_back in afterwards {
            self.emit(copy_back);
        }
        result.unwrap_or(Expr::Tuple(Vec::new()))
    }

    fn lent_unless_null(&mut self, argument: &PointerArgument, position: Position) -> Expr {
        let Access { many, nullable, .. } = *argument.access;
        let is_null = self.frame.is_null(&argument.pointer);
        let lend = |body: &mut Self| some_if(nullable, body.lent(argument, position, many));
        if !(argument.pointer.is_optional() && (nullable || many)) {
            return lend(self);
        }
        let null = if nullable {
            none()
        } else {
            call("Default::default", Vec::new())
        };
        choose(is_null, null, self.self_contained(lend))
    }

    fn lent(&mut self, argument: &PointerArgument, position: Position, many: bool) -> Expr {
        let written = argument.access.written;
        let count = (argument.length.clone()).map(|length| Offset::term(length, false));
        let count = count.or((!argument.access.many).then(|| Offset::constant(1)));
        let place = if position.location.ty() != argument.pointee {
            let innermost = position.location.innermost();
            self.frame
                .bytes(position.converted(&innermost, false), count, written)
        } else if many {
            self.frame.slice(position, count, written)
        } else {
            self.frame.place(position, written)
        };
        self.frame.lend(place, written)
    }

    fn copy_ty(&mut self, argument: &PointerArgument) -> Ty {
        let element = self.types.ty_in(argument.pointee, &Form::Offset);
        generic("copies::Wiped", element)
    }

    /// A copy of an argument that the callee may overwrite through another.
    fn snapshot(&mut self, argument: &PointerArgument, position: Position) -> Expr {
        let (ty, items) = (self.copy_ty(argument), self.lent(argument, position, true));
        let items = borrow(index(deref(items), range(None, None)), false);
        let copy = self.hoist(
            &format!("{}_copy", argument.name),
            ty,
            generic_call("copies::of", vec![items]),
        );
        let lent = match argument.access.many {
            true => borrow(deref(copy), false),
            false => borrow(index(copy, usize_literal(0)), false),
        };
        some_if(argument.access.nullable, lent)
    }

    fn copy_of_counted(
        &mut self,
        argument: &PointerArgument,
        pointer: Pointer,
        afterwards: &mut Vec<Expr>,
    ) -> Expr {
        let Access {
            written,
            many,
            nullable,
            ..
        } = *argument.access;

        let pointer = match pointer {
            Pointer::Counted(pointer) => pointer,
            _ => counted::Pointer::null(self.types, argument.pointee),
        };
        let count = argument
            .length
            .clone()
            .or((!many).then(|| usize_literal(1)));
        let items = pointer
            .clone()
            .copy_items(self.types, argument.pointee, count);
        let ty = generic("Option", self.copy_ty(argument));
        let copy = self.hoist(&format!("{}_copy", argument.name), ty, items);
        if written {
            let items = as_deref(copy.clone(), false);
            afterwards.push(pointer.store_items(items));
        }
        let lent = as_deref(copy, written);
        let first = || vec![path(flavoured("<[_]>::first", written))];
        match (many, nullable) {
            (true, true) => lent,
            (true, false) => unwrap_or_default(lent),
            (false, true) => method(lent, "and_then", first()),
            (false, false) => unwrap(method(lent, "and_then", first())),
        }
    }
}
