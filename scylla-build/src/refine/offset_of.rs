//! The old way to write `offsetof`, by measuring from a null pointer, becomes arithmetic.

use crate::minic::build::{ADD, MULTIPLY, SUBTRACT, binary, integer, plain_cast, size};
use crate::minic::*;

pub fn measure_from_null(program: &mut Program) {
    program.change_functions(&mut |program, _, function| {
        rewrite_expressions(&mut function.body, &mut |expr| {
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
            let distance = binary(SUBTRACT, bytes(program, left)?, bytes(program, right)?);
            let each = integer(
                program.size_of(left.ty.pointee()?).max(1),
                Type::ISIZE,
                expr.span,
            );
            Some(binary(
                BinaryOp::Divide,
                plain_cast(distance, Type::ISIZE),
                each,
            ))
        }
        _ => None,
    }
}

/// How far `pointer` is from null, if that is where it comes from.
fn bytes(program: &Program, pointer: &Expr) -> Option<Expr> {
    match &pointer.kind {
        ExprKind::Zero => Some(size(0, pointer.span)),
        ExprKind::Cast(inner) => bytes(program, inner),
        ExprKind::AddressOf(place) => bytes_to(program, place),
        ExprKind::Offset(inner, direction, count) => {
            let op = match direction {
                Direction::Forward => ADD,
                Direction::Backward => SUBTRACT,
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
            (bytes_to(program, base)?, size(offset, place.span))
        }
        _ => return None,
    };
    Some(binary(ADD, start, distance))
}

fn scaled(program: &Program, count: &Expr, element: &Type) -> Expr {
    let each = size(program.size_of(element), count.span);
    binary(MULTIPLY, plain_cast(count.clone(), Type::USIZE), each)
}
