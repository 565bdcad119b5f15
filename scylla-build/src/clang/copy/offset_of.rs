//! Copies an `offsetof` that has a variable index, as the sum that it stands for.

use clang_sys::*;

use super::Copier;
use crate::clang::ast::{CType, Expr, ExprKind};
use crate::clang::cursor::Cursor;
use crate::minic::{BinaryOp, IntType, Notation, Overflow};
use crate::source::Span;

impl<'u> Copier<'u, '_> {
    /// `children` are the parts of the type, and then the members and indices that lead into it.
    pub(super) fn variable_offset(&mut self, children: &[Cursor<'u>], span: Span) -> Expr {
        let sized = |kind| Expr {
            kind,
            ty: CType::Int(IntType::Usize),
            span,
        };
        let number = |bytes: u64| sized(ExprKind::Int(bytes.into(), Notation::Decimal));
        let binary = |op, left, right| sized(ExprKind::Binary(op, Box::new(left), Box::new(right)));
        let (mut fixed, mut terms, mut reached) = (0, Vec::new(), None);
        for &step in children {
            if step.kind() == CXCursor_MemberRef
                && let Some(field) = step.referenced()
            {
                fixed += field.bit_offset() / 8;
                reached = Some(field.ty().canonical());
            } else if let Some(array) = &mut reached {
                *array = array.element();
                let index = sized(ExprKind::Cast {
                    operand: self.boxed(step),
                    implicit: true,
                });
                terms.push(binary(
                    BinaryOp::Multiply(Overflow::Wraps),
                    index,
                    number(array.size()),
                ));
            }
        }
        let add = |sum, term| binary(BinaryOp::Add(Overflow::Wraps), sum, term);
        terms.into_iter().fold(number(fixed), add)
    }
}
