//! Finds where the memory of an enum could be reached at another type, which no tag guards.

use std::collections::BTreeSet;

use super::{Enums, ancestors};
use crate::lower::traversal::{each_expression, records_reached};
use crate::minic::*;
use crate::source::Span;

pub fn check(program: &Program, enums: &mut Enums) {
    let mut makes_pointers = false;
    each_expression(program, &mut |it| {
        makes_pointers |= matches!(it.kind, ExprKind::FromAddress(_))
    });
    let mut checker = Checker {
        program,
        enums,
        makes_pointers,
    };
    for global in &program.globals {
        checker.expression(&global.value);
        global
            .value
            .walk(&mut |value| checker.static_address(value));
    }
    for function in &program.functions {
        walk_statements(&function.body, &mut |stmt| {
            stmt.expressions(&mut |value| checker.expression(value));
        });
    }
}

struct Checker<'a> {
    program: &'a Program,
    enums: &'a mut Enums,
    /// Whether a number ever becomes a pointer, which may have any type.
    makes_pointers: bool,
}

impl Checker<'_> {
    fn static_address(&mut self, value: &Expr) {
        if let ExprKind::AddressOf(place) = &value.kind {
            for part in ancestors(place) {
                if let Some((id, ..)) = self.enums.field(part) {
                    self.enums
                        .misuse(id, value.span, "a global points at a part of it");
                }
            }
        }
    }

    fn expression(&mut self, value: &Expr) {
        match &value.kind {
            ExprKind::Memory(op, arguments) => {
                self.memory(*op, arguments, value.span);
                for argument in arguments {
                    self.expression(argument.without_void_casts());
                }
                return;
            }
            ExprKind::Cast(operand) if value.ty.is_pointer() => self.cast(operand, value),
            ExprKind::Address(pointer) if self.makes_pointers => {
                let untyped = Expr::zero(Type::pointer_to(Type::Void), value.span);
                self.cast(pointer, &untyped);
            }
            _ => {}
        }
        value.children(&mut |child| self.expression(child));
    }

    fn cast(&mut self, from: &Expr, to: &Expr) {
        if matches!(from.kind, ExprKind::Zero | ExprKind::Memory(..)) {
            return;
        }
        let is_untyped = [from, to]
            .iter()
            .any(|it| it.ty.pointee() == Some(&Type::Void));
        for id in &self.reached(&from.ty) | &self.reached(&to.ty) {
            // The user vouches that what goes into a `void *` comes out at the same type.
            if !(is_untyped && self.enums.evidence(id).is_stated) {
                self.enums
                    .misuse(id, to.span, "its memory is seen at another type");
            }
        }
    }

    fn memory(&mut self, op: MemoryOp, arguments: &[Expr], span: Span) {
        let pointees: Vec<_> = (arguments.iter())
            .filter_map(|it| it.without_void_casts().ty.pointee())
            .collect();
        let in_whole_objects = match (op, arguments) {
            (MemoryOp::Copy, _) => pointees.first() == pointees.last(),
            (MemoryOp::Fill, [_, byte, _]) => constant_value(self.program, byte) == Some(0),
            (MemoryOp::Compare, _) => false,
            _ => return,
        };
        for ty in pointees {
            let unit = self.program.size_of(ty.innermost());
            if !(in_whole_objects && self.is_multiple(&arguments[2], unit)) {
                for id in self.reached(ty) {
                    self.enums
                        .misuse(id, span, "it is copied, filled or compared as bytes");
                }
            }
        }
    }

    fn is_multiple(&self, size: &Expr, unit: u64) -> bool {
        match (constant_value(self.program, size), &size.kind) {
            (Some(size), _) => (size as u64).is_multiple_of(unit),
            (_, ExprKind::Binary(BinaryOp::Multiply(_), left, right)) => {
                self.is_multiple(left, unit) || self.is_multiple(right, unit)
            }
            _ => false,
        }
    }

    /// The enums that a value of this type leads to, also through pointers.
    fn reached(&self, ty: &Type) -> BTreeSet<RecordId> {
        let mut seen = records_reached(self.program, vec![ty], |_| true);
        seen.retain(|id| self.enums.0.contains_key(id));
        seen
    }
}
