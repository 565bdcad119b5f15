//! Computes constant expressions, where C needs their values before the program runs.

use crate::minic::*;

/// Replaces each constant operation on numbers with its result.
pub fn fold(program: &Program, value: &mut Expr) {
    value.rewrite(&mut |inner| {
        if !matches!(inner.kind, ExprKind::Literal(_) | ExprKind::Constant(_))
            && let Some(literal) = apply(program, inner)
        {
            inner.kind = ExprKind::Literal(literal);
        }
    });
}

pub fn evaluate(program: &Program, value: &Expr) -> Option<Literal> {
    let mut folded = value.clone();
    fold(program, &mut folded);
    literal(program, &folded)
}

pub fn literal(program: &Program, value: &Expr) -> Option<Literal> {
    match value.kind {
        ExprKind::Literal(literal) => Some(literal),
        ExprKind::Constant(id) => Some(program.constant(id).value),
        _ => None,
    }
}

/// The result of one operation whose operands are already folded.
fn apply(program: &Program, value: &Expr) -> Option<Literal> {
    let mut operands = Vec::new();
    let mut is_constant = value.ty.is_number() || value.ty == Type::Bool;
    value.children(&mut |child| match literal(program, child) {
        Some(operand) if is_constant => operands.push((operand, &child.ty)),
        _ => is_constant = false,
    });
    if !is_constant {
        return None;
    }
    use Literal::{Bool, Float, Int};
    let float = match (&value.kind, &operands[..]) {
        (ExprKind::Conditional(..), &[(condition, _), (then, _), (otherwise, _)]) => {
            return Some(if condition == Bool(true) {
                then
            } else {
                otherwise
            });
        }
        (ExprKind::Compare(op, ..), &[(Float(left), _), (Float(right), _)]) => {
            let if_unordered = *op == CompareOp::NotEqual;
            return Some(Bool(
                (left.partial_cmp(&right)).map_or(if_unordered, |it| op.holds(it)),
            ));
        }
        (
            ExprKind::Primitive(Primitive::Core("swap_bytes"), _),
            &[(Int(number, notation), &Type::Int(int))],
        ) => {
            let swapped = (number as u128).swap_bytes() >> (128 - int.bits(program.machine));
            return Some(Int(swapped as i128, notation));
        }
        (ExprKind::Cast(_), &[(Float(number), _)]) => match value.ty {
            Type::Int(int) => {
                let whole = if int.is_signed() {
                    number as i128
                } else {
                    number as u128 as i128
                };
                return Some(Int(int.wrap(whole, program.machine), Notation::Decimal));
            }
            Type::Float(float) if number.is_nan() => {
                return Some(Float(float.converted_nan(number)));
            }
            _ => number,
        },
        // Going through `f64` would round twice.
        (ExprKind::Cast(_), &[(Int(number, _), from)]) if matches!(value.ty, Type::Float(_)) => {
            match (
                *from == Type::Int(IntType::U128),
                value.ty == Type::Float(FloatType::F32),
            ) {
                (true, true) => (number as u128 as f32).into(),
                (true, false) => number as u128 as f64,
                (false, true) => (number as f32).into(),
                (false, false) => number as f64,
            }
        }
        (ExprKind::Unary(..), &[(Float(number), _)]) => return Some(Float(-number)),
        (ExprKind::Binary(op, ..), &[(Float(left), _), (Float(right), _)]) => match op {
            BinaryOp::Add(_) => left + right,
            BinaryOp::Subtract(_) => left - right,
            BinaryOp::Multiply(_) => left * right,
            BinaryOp::Divide => left / right,
            _ => return None,
        },
        _ => {
            let number = constant_value(program, value)?;
            let notation = match operands.first() {
                Some(&(Int(_, Notation::Hexadecimal), _)) => Notation::Hexadecimal,
                _ => Notation::Decimal,
            };
            return Some(if value.ty == Type::Bool {
                Bool(number != 0)
            } else {
                Int(number, notation)
            });
        }
    };
    // An `f64` has enough digits that rounding its result again gives that of `f32` arithmetic.
    Some(Float(match value.ty {
        Type::Float(FloatType::F32) => (float as f32).into(),
        _ => float,
    }))
}

/// Whether a folded value is one that a global may start with.
pub fn is_static(value: &Expr) -> bool {
    match &value.kind {
        ExprKind::Literal(_) | ExprKind::Constant(_) | ExprKind::Zero => true,
        ExprKind::Aggregate(parts) => parts.iter().all(is_static),
        ExprKind::Cast(pointer) => pointer.ty.is_pointer() && is_static(pointer),
        ExprKind::Offset(pointer, _, count) => is_static(pointer) && is_static(count),
        ExprKind::AddressOf(place) => {
            let mut has_static_operands = !matches!(place.base().kind, PlaceKind::Local(_));
            place.operands(&mut |operand| has_static_operands &= is_static(operand));
            has_static_operands
        }
        _ => false,
    }
}
