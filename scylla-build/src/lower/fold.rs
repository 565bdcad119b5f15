//! Computes constant expressions, where C needs their values before the program runs.

use crate::minic::build::*;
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

/// Turns arithmetic on addresses in a folded value into arithmetic on pointers, as far as a linker
/// could do it.
pub fn fold_addresses(program: &Program, value: &mut Expr) {
    value.rewrite(&mut |inner| {
        if let Some(pointer) = constant_pointer(program, inner) {
            *inner = match &inner.ty {
                ty @ Type::Pointer(_) => cast_pointer(pointer, ty.clone()),
                ty => plain_cast(address(pointer), ty.clone()),
            };
        }
    });
}

/// The pointer that a constant integer is the address of.
pub fn pointer_in(program: &Program, word: &Expr) -> Option<Expr> {
    let mut folded = word.clone();
    fold(program, &mut folded);
    constant_pointer(program, &folded)
}

/// The pointer that a word stands for, if its numbers are folded.
fn constant_pointer(program: &Program, word: &Expr) -> Option<Expr> {
    let moved = |start, count: &Expr, sign: i128| {
        let start = cast_pointer(
            constant_pointer(program, start)?,
            Type::pointer_to(Type::U8),
        );
        let count = IntType::Isize.wrap(sign * constant_value(program, count)?, program.machine);
        let count = integer(count, Type::ISIZE, word.span);
        Some(offset(start, Direction::Forward, count))
    };
    let is_word = matches!(word.ty, Type::Int(_))
        && program.size_of(&word.ty) == program.machine.pointer_bytes;
    match &word.kind {
        ExprKind::FromAddress(number) => constant_pointer(program, number),
        _ if !is_word => None,
        ExprKind::Address(pointer) => Some(Expr::clone(pointer)),
        ExprKind::Cast(number) => constant_pointer(program, number),
        ExprKind::Binary(BinaryOp::Add(_), left, right) => {
            moved(left, right, 1).or_else(|| moved(right, left, 1))
        }
        ExprKind::Binary(BinaryOp::Subtract(_), left, right) => moved(left, right, -1),
        _ => None,
    }
}

/// Whether a folded value is one that a global may start with.
pub fn is_static(program: &Program, value: &Expr) -> bool {
    let is_static = |part: &Expr| is_static(program, part);
    match &value.kind {
        ExprKind::Literal(_) | ExprKind::Constant(_) | ExprKind::Zero => true,
        ExprKind::Aggregate(parts) => parts.iter().all(is_static),
        ExprKind::Cast(operand) => {
            (operand.ty.is_pointer() || constant_pointer(program, value).is_some())
                && is_static(operand)
        }
        ExprKind::Address(pointer) => is_static(pointer),
        ExprKind::FromAddress(number) => literal(program, number).is_some(),
        ExprKind::Offset(pointer, _, count) => is_static(pointer) && is_static(count),
        ExprKind::AddressOf(place) => {
            let mut has_static_operands = !matches!(place.base().kind, PlaceKind::Local(_));
            place.operands(&mut |operand| has_static_operands &= is_static(operand));
            has_static_operands
        }
        _ => false,
    }
}
