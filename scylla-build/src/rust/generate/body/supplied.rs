//! Calls of the functions that the user supplies in Rust, which take references.

use super::Body;
use super::external::PointerArgument;
use crate::minic::{self as c, Access, External, Type};
use crate::plan::{self, Form};
use crate::rust::generate::code::Emit;
use crate::rust::generate::frame::{Offset, Pointer, Position};
use crate::rust::generate::heap;
use crate::rust::syntax::*;

impl<'a> Body<'_, 'a> {
    pub(super) fn supplied(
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
                pointer => self.copy_from_heap(&argument, pointer, &mut afterwards),
            });
        }
        let call = heap::call_out(self.types, function, arguments);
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

    fn copy_from_heap(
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
            Pointer::InHeap(pointer) => pointer,
            _ => heap::Pointer::null(self.types, argument.pointee),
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
