//! Calls of supplied functions, which take references, and of C, which takes addresses.

use super::body::Body;
use super::offsets::Offset;
use super::pointers::{Pointer, Position};
use super::*;
use crate::minic::{Access, Duration, External, ExternalKind, Type};
use crate::plan::{Form, Location};

/// A pointer argument.
struct Passed<'a> {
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
                    Pointer::Counted(pointer) => method(pointer, "address", Vec::new()),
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

    /// Lengths are computed first, since they may read what is about to be borrowed.
    fn passed(
        &mut self,
        external: &'a External,
        operands: &'a [c::Expr],
    ) -> Vec<Option<Passed<'a>>> {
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
            Some(Passed {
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
        let passed = self.passed(external, operands);
        let mut bases = SortedMap::new();
        let mut arguments = Vec::new();
        for (this, operand) in passed.iter().zip(operands) {
            let Some(this) = this else {
                arguments.push(self.value(operand));
                continue;
            };
            let mut address = match &this.pointer {
                Pointer::At(..) => self.raw_address(this, &passed, &mut bases),
                Pointer::Counted(pointer) => {
                    let address = method(pointer.clone(), "untyped", Vec::new());
                    method(address, "raw", Vec::new())
                }
                Pointer::Null | Pointer::Lost => path("ffi::Raw::NULL"),
            };
            if let Some(length) = &this.length {
                let size = usize_literal(self.size_of(this.pointee));
                let name = Expr::Str(this.name.into());
                address = method(address, "holding", vec![length.clone(), size, name]);
            }
            arguments.push(address);
        }
        call(&format!("ffi::{thunk}"), arguments).impure()
    }

    /// Pointers into one array all come from one borrow of it, so that none outdates another.
    fn raw_address(
        &mut self,
        this: &Passed,
        all: &[Option<Passed>],
        bases: &mut SortedMap<Location, Expr>,
    ) -> Expr {
        let Pointer::At(target, position) = &this.pointer else {
            return path("ffi::Raw::NULL");
        };
        let run = position.location.run();
        let is_in_run =
            |it: &&Passed| matches!(&it.pointer, Pointer::At(_, at) if at.location.run() == run);
        let sharers: Vec<_> = all.iter().flatten().filter(is_in_run).collect();
        let mutable = sharers.iter().any(|it| it.access.written);
        let is_null = self.is_null(&this.pointer);
        let mut address = |body: &mut Self| {
            let (items, at) = body.run(position.clone(), mutable);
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
        let passed = self.passed(external, operands);
        let value = |index: usize| self.variant.facts.values.get(&operands[index]);
        let is_overwritten = |index| {
            let is_written = |other| external.access(other).is_some_and(|it| it.written);
            (0..operands.len()).any(|other| {
                other != index && is_written(other) && plan::may_overlap(value(index), value(other))
            })
        };
        let overwritten: Vec<_> = (0..passed.len()).map(is_overwritten).collect();
        let (mut arguments, mut afterwards) = (Vec::new(), Vec::new());
        for (index, this) in passed.into_iter().enumerate() {
            let Some(this) = this else {
                arguments.push(self.value(&operands[index]));
                continue;
            };
            arguments.push(match this.pointer.clone() {
                Pointer::At(_, position) if overwritten[index] => self.snapshot(&this, position),
                Pointer::At(target, position) => {
                    let is_null = self.is_null(&this.pointer);
                    let lend = |body: &mut Self| body.lent(&this, position, this.access.many);
                    match (target.may_be_null(), this.access.nullable) {
                        (true, true) => choose(
                            is_null,
                            none(),
                            self.self_contained(|body| some(lend(body))),
                        ),
                        (true, false) if this.access.many => {
                            let empty = call("Default::default", Vec::new());
                            choose(is_null, empty, self.self_contained(lend))
                        }
                        (_, true) => some(lend(self)),
                        (_, false) => lend(self),
                    }
                }
                Pointer::Null if this.access.nullable => none(),
                pointer => self.copy_of_counted(&this, pointer, &mut afterwards),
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
                let ty = self.generator.ty(ty, &Form::Offset);
                Some(self.hoist("result", ty, call))
            }
        };
        afterwards.into_iter().for_each(|it| self.emit(it));
        result.unwrap_or(Expr::Tuple(Vec::new()))
    }

    fn lent(&mut self, this: &Passed, position: Position, many: bool) -> Expr {
        let written = this.access.written;
        let count = (this.length.clone()).map(|length| Offset::term(length, false));
        let count = count.or((!this.access.many).then(|| Offset::constant(1)));
        let place = if position.location.ty() != this.pointee {
            let innermost = position.location.innermost();
            self.bytes(position.converted(&innermost, false), count, written)
        } else if many {
            self.slice(position, count, written)
        } else {
            self.place(position, written)
        };
        self.lend(place, written)
    }

    fn boxed_items(&mut self, this: &Passed) -> Ty {
        generic(
            "Box",
            Ty::Slice(Box::new(self.generator.ty(this.pointee, &Form::Offset))),
        )
    }

    fn snapshot(&mut self, this: &Passed, position: Position) -> Expr {
        let (ty, items) = (self.boxed_items(this), self.lent(this, position, true));
        let items = borrow(index(deref(items), range(None, None)), false);
        let copy = self.hoist(
            &format!("{}_copy", this.name),
            ty,
            generic_call("Box::from", vec![items]),
        );
        let lent = match this.access.many {
            true => borrow(deref(copy), false),
            false => borrow(index(copy, usize_literal(0)), false),
        };
        if this.access.nullable {
            some(lent)
        } else {
            lent
        }
    }

    fn copy_of_counted(
        &mut self,
        this: &Passed,
        pointer: Pointer,
        afterwards: &mut Vec<Expr>,
    ) -> Expr {
        let Access {
            written,
            many,
            nullable,
            ..
        } = *this.access;
        self.generator.note_stored(this.pointee);
        let pointer = match pointer {
            Pointer::Counted(pointer) => pointer,
            _ => self
                .generator
                .zero(&Type::pointer_to(this.pointee.clone()), &Form::Dynamic),
        };
        let count = this.length.clone().or((!many).then(|| usize_literal(1)));
        let items = method(
            pointer.clone(),
            "copy_items",
            vec![count.map_or_else(none, some)],
        )
        .impure();
        let ty = generic("Option", self.boxed_items(this));
        let copy = self.hoist(&format!("{}_copy", this.name), ty, items);
        if written {
            let items = place_method(copy.clone(), false, "as_deref", Vec::new());
            afterwards.push(method(pointer, "store_items", vec![items]).impure());
        }
        let lent = place_method(copy, written, &flavoured("as_deref", written), Vec::new());
        let first = || vec![path(flavoured("<[_]>::first", written))];
        match (many, nullable) {
            (true, true) => lent,
            (true, false) => method(lent, "unwrap_or_default", Vec::new()),
            (false, true) => method(lent, "and_then", first()),
            (false, false) => method(method(lent, "and_then", first()), "unwrap", Vec::new()),
        }
    }
}
