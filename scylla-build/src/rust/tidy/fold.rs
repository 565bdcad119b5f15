//! Constant folding of negations, conditions and casts of literals.
//!
//! `refine` has folded the C. These are constants that the plan found, such as a pointer that is
//! never null or an offset that is always 0.

use super::edit::take;
use super::effects::{is_pure, keep_effects};
use super::scalars::{INTEGERS, integer_bits, is_integer, name_of};
use super::types::Types;
use crate::rust::tree::{BinaryOp, Block, Expr, UnaryOp};

pub fn not(condition: Expr) -> Expr {
    Expr::Unary(UnaryOp::Not, Box::new(condition))
}

pub fn expression(expr: &mut Expr, types: &Types) {
    expr.rewrite(&mut |inner| {
        if let Some(simpler) = simplified(inner, types) {
            *inner = simpler;
        }
    });
}

/// The opposite of a condition, without a `!` if it can be said so.
pub fn negated(mut condition: Expr, types: &Types) -> Expr {
    if let Expr::Method(_, _, call) = &mut condition
        && let name @ ("is_some" | "is_none") = call.name.as_str()
    {
        call.name = if name == "is_some" {
            "is_none"
        } else {
            "is_some"
        }
        .into();
        return condition;
    }
    if !has_opposite(&condition, types) {
        return not(condition);
    }
    match &mut condition {
        Expr::Bool(value) => *value = !*value,
        Expr::Unary(_, operand) => return take(operand),
        Expr::Binary(operator, left, right) => {
            if let BinaryOp::And | BinaryOp::Or = operator {
                **left = negated(take(left), types);
                **right = negated(take(right), types);
            }
            *operator = match *operator {
                BinaryOp::Greater if is_unsigned_zero(right) => BinaryOp::Equal,
                other => opposite(other).unwrap_or(other),
            };
        }
        _ => {}
    }
    condition
}

fn has_opposite(condition: &Expr, types: &Types) -> bool {
    match condition {
        Expr::Bool(_) | Expr::Unary(UnaryOp::Not, _) => true,
        Expr::Binary(BinaryOp::Equal | BinaryOp::NotEqual, ..) => true,
        Expr::Binary(BinaryOp::And | BinaryOp::Or, left, right) => {
            has_opposite(right, types) && has_opposite(left, types)
        }
        // With a NaN, an ordering and its opposite are both false.
        Expr::Binary(operator, left, right) if opposite(*operator).is_some() => {
            (types.of(right).or_else(|| types.of(left))).is_some_and(is_integer)
        }
        _ => false,
    }
}

fn opposite(operator: BinaryOp) -> Option<BinaryOp> {
    const PAIRS: [(BinaryOp, BinaryOp); 4] = [
        (BinaryOp::Equal, BinaryOp::NotEqual),
        (BinaryOp::Less, BinaryOp::GreaterOrEqual),
        (BinaryOp::Greater, BinaryOp::LessOrEqual),
        (BinaryOp::And, BinaryOp::Or),
    ];
    let mut both_ways = PAIRS.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]);
    both_ways.find_map(|(this, other)| (this == operator).then_some(other))
}

fn simplified(expr: &mut Expr, types: &Types) -> Option<Expr> {
    match expr {
        Expr::Unary(UnaryOp::Not, operand) if has_opposite(operand, types) => {
            Some(negated(take(operand), types))
        }
        Expr::Binary(operator @ (BinaryOp::And | BinaryOp::Or), left, right) => {
            let neutral = *operator == BinaryOp::And;
            match (&**left, &**right) {
                (Expr::Bool(value), _) if *value == neutral => Some(take(right)),
                (Expr::Bool(_), _) => Some(take(left)),
                (_, Expr::Bool(value)) if *value == neutral => Some(take(left)),
                (_, Expr::Bool(value)) => Some(after_effects(*value, take(left))),
                _ => None,
            }
        }
        Expr::Binary(operator @ BinaryOp::LessOrEqual, _, right) if is_unsigned_zero(right) => {
            *operator = BinaryOp::Equal;
            None
        }
        Expr::Binary(operator @ (BinaryOp::Equal | BinaryOp::NotEqual), left, right) => {
            match (&**left, &**right) {
                (Expr::Int { value: a, .. }, Expr::Int { value: b, .. }) => {
                    Some(Expr::Bool((a == b) == (*operator == BinaryOp::Equal)))
                }
                _ => None,
            }
        }
        Expr::Binary(operator, left, right) => {
            let (outcome, literal_is_left) = forced_by_limits(*operator, left, right)?;
            let other = if literal_is_left { right } else { left };
            Some(after_effects(outcome, take(other)))
        }
        Expr::If(condition, then, otherwise) => match **condition {
            Expr::Bool(true) => Some(Expr::Block(None, std::mem::take(then))),
            Expr::Bool(false) => Some(Expr::Block(None, otherwise.take().unwrap_or_default())),
            _ => None,
        },
        Expr::Cast(operand, ty) => match **operand {
            Expr::Int {
                value, notation, ..
            } => {
                let name = *INTEGERS.iter().find(|name| name_of(ty) == Some(name))?;
                // A `usize` has at least this many on any target.
                let bits = integer_bits(ty).unwrap_or(16);
                (value <= maximum(name, bits)).then_some(Expr::Int {
                    value,
                    notation,
                    suffix: Some(name),
                })
            }
            _ => None,
        },
        _ => None,
    }
}

fn maximum(name: &str, bits: u32) -> u128 {
    u128::MAX >> (128 - bits + u32::from(name.starts_with('i')))
}

/// The outcome of a comparison such as `unsigned >= 0`, of which rustc warns, and whether its literal
/// is on the left.
fn forced_by_limits(operator: BinaryOp, left: &Expr, right: &Expr) -> Option<(bool, bool)> {
    let (outcome, low, high, low_is_left) = match operator {
        BinaryOp::LessOrEqual => (true, left, right, true),
        BinaryOp::Greater => (false, left, right, true),
        BinaryOp::GreaterOrEqual => (true, right, left, false),
        BinaryOp::Less => (false, right, left, false),
        _ => return None,
    };
    if is_unsigned_zero(low) {
        return Some((outcome, low_is_left));
    }
    let &Expr::Int {
        value,
        suffix: Some(name),
        ..
    } = high
    else {
        return None;
    };
    let most_bits = name[1..].parse().unwrap_or(64);
    (value == maximum(name, most_bits)).then_some((outcome, !low_is_left))
}

pub fn is_unsigned_zero(expr: &Expr) -> bool {
    matches!(expr, Expr::Int { value: 0, suffix: Some(name), .. } if name.starts_with('u'))
}

fn after_effects(outcome: bool, operand: Expr) -> Expr {
    if is_pure(&operand) {
        return Expr::Bool(outcome);
    }
    let mut statements = Vec::new();
    keep_effects(operand, &mut statements);
    let tail = Some(Box::new(Expr::Bool(outcome)));
    Expr::Block(None, Block { statements, tail })
}
