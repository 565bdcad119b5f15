//! The old way to write `offsetof`, by measuring from a null pointer, becomes arithmetic.

use super::syntax::{binary, integer, plain_cast, rewrite_block};
use crate::minic::*;

pub fn measure_from_null(program: &mut Program) {
    program.change_functions(&mut |program, _, function| {
        rewrite_block(&mut function.body, &mut |expr| {
            if let Some(measured) = measured(program, expr) {
                *expr = measured;
            }
        });
    });
}

fn measured(program: &Program, expr: &Expr) -> Option<Expr> {
    match &expr.kind {
        ExprKind::Address(pointer) => bytes(program, pointer),
        ExprKind::Difference(left, right) => {
            let distance = binary(
                BinaryOp::Subtract(Overflow::Wraps),
                bytes(program, left)?,
                bytes(program, right)?,
            );
            let size = integer(
                program.size_of(left.ty.pointee()?).max(1).into(),
                Type::ISIZE,
                expr.span,
            );
            Some(binary(
                BinaryOp::Divide,
                plain_cast(distance, Type::ISIZE),
                size,
            ))
        }
        _ => None,
    }
}

/// How far `pointer` is from null, if that is where it comes from.
fn bytes(program: &Program, pointer: &Expr) -> Option<Expr> {
    match &pointer.kind {
        ExprKind::Zero => Some(integer(0, Type::USIZE, pointer.span)),
        ExprKind::Cast(inner) => bytes(program, inner),
        ExprKind::AddressOf(place) => bytes_to(program, place),
        ExprKind::Offset(inner, direction, count) => {
            let op = match direction {
                Direction::Forward => BinaryOp::Add(Overflow::Wraps),
                Direction::Backward => BinaryOp::Subtract(Overflow::Wraps),
            };
            Some(binary(
                op,
                bytes(program, inner)?,
                scaled(program, count, pointer.ty.pointee()?),
            ))
        }
        _ => None,
    }
}

fn bytes_to(program: &Program, place: &Place) -> Option<Expr> {
    let (start, distance) = match &place.kind {
        PlaceKind::Deref(pointer) => return bytes(program, pointer),
        PlaceKind::Index(array, index) => {
            (bytes_to(program, array)?, scaled(program, index, &place.ty))
        }
        PlaceKind::Field(base, index) if let Type::Record(record) = base.ty => {
            let offset = program.record(record).fields[*index].offset;
            (
                bytes_to(program, base)?,
                integer(offset.into(), Type::USIZE, place.span),
            )
        }
        _ => return None,
    };
    Some(binary(BinaryOp::Add(Overflow::Wraps), start, distance))
}

fn scaled(program: &Program, count: &Expr, element: &Type) -> Expr {
    let size = integer(program.size_of(element).into(), Type::USIZE, count.span);
    binary(
        BinaryOp::Multiply(Overflow::Wraps),
        plain_cast(count.clone(), Type::USIZE),
        size,
    )
}
