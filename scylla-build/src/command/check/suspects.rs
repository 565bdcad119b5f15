//! Undefined behaviour that constants give away.

use crate::minic::*;
use crate::source::Span;

pub fn find(program: &Program) -> Vec<(Span, String)> {
    let mut found = Vec::new();
    for function in &program.functions {
        let mut note = |span, problem: Option<String>| {
            found.extend(problem.map(|it| (span, format!("`{}` {it}", function.item.name))));
        };
        walk_statements(&function.body, &mut |stmt| {
            if let StmtKind::Assign(place, _) = &stmt.kind {
                note(place.span, overrun(program, place));
            }
        });
        walk_expressions(&function.body, &mut |expr| {
            note(expr.span, fault(program, expr))
        });
    }
    found
}

fn fault(program: &Program, expr: &Expr) -> Option<String> {
    match (&expr.kind, &expr.ty) {
        (ExprKind::Read(place), _) => overrun(program, place),
        (ExprKind::Binary(op, _, right), Type::Int(int)) => {
            let (right, bits) = (constant_value(program, right)?, int.bits(program.machine));
            match op {
                BinaryOp::Divide | BinaryOp::Remainder if right == 0 => {
                    Some("divides by zero".into())
                }
                BinaryOp::ShiftLeft | BinaryOp::ShiftRight
                    if !(0..bits.into()).contains(&right) =>
                {
                    Some(format!("shifts a number of {bits} bits by {right}"))
                }
                _ => None,
            }
        }
        _ => None,
    }
}

fn overrun(program: &Program, place: &Place) -> Option<String> {
    match &place.kind {
        PlaceKind::Field(base, _) => overrun(program, base),
        PlaceKind::Index(array, index) => match (&array.ty, constant_value(program, index)) {
            // A length of 0 or 1 is how C writes a flexible array.
            (&Type::Array(_, length @ 2..), Some(index)) if index >= length.into() => {
                Some(format!("uses element {index} of an array of {length}"))
            }
            _ => overrun(program, array),
        },
        _ => None,
    }
}
