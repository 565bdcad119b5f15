//! Says in Rust's own words what C has to spell out: range tests, divisibility, differences that
//! stop at zero, and zeroed boxes.

use super::edit::take;
use super::effects::is_constant;
use super::fold::{is_unsigned_zero, not};
use super::scalars::is_integer;
use super::types::Types;
use crate::rust::syntax::{borrow, call, method};
use crate::rust::tree::{BinaryOp, Block, Expr, UnaryOp};

pub fn introduce(body: &mut Block, types: &Types) {
    body.rewrite(&mut |expr| {
        let idiom = range_test(expr, types).or_else(|| divisibility(expr));
        let idiom = idiom.or_else(|| saturation(expr));
        if let Some(idiom) = idiom.or_else(|| default_box(expr)) {
            *expr = idiom;
        }
    });
}

/// `x >= a && x <= b`, or its opposite, at the end of a chain of conditions.
fn range_test(expr: &mut Expr, types: &Types) -> Option<Expr> {
    use BinaryOp::{And, Greater, GreaterOrEqual, Less, LessOrEqual, Or};
    let Expr::Binary(joint @ (And | Or), first, second) = expr else {
        return None;
    };
    let (earlier, first) = match &mut **first {
        Expr::Binary(inner, earlier, first) if inner == joint => (Some(earlier), first),
        _ => (None, first),
    };
    let (Expr::Binary(lower, subject, start), Expr::Binary(upper, again, end)) =
        (&**first, &**second)
    else {
        return None;
    };
    let ((lower, start), (upper, end)) = match (*joint, lower) {
        (And, Less | LessOrEqual) | (Or, Greater | GreaterOrEqual) => {
            ((upper, end), (lower, start))
        }
        _ => ((lower, start), (upper, end)),
    };
    let inclusive = match (*joint, lower, upper) {
        (And, GreaterOrEqual, LessOrEqual) | (Or, Less, Greater) => true,
        (And, GreaterOrEqual, Less) | (Or, Less, GreaterOrEqual) => false,
        _ => return None,
    };
    let is_plain = matches!(**subject, Expr::Variable(_)) && is_bound(start) && is_bound(end);
    if !(is_plain && subject == again && is_integer(types.of(subject)?)) {
        return None;
    }
    let range = Expr::Range {
        start: Some(start.clone()),
        end: Some(end.clone()),
        inclusive,
    };
    let test = method(range, "contains", vec![borrow((**subject).clone(), false)]);
    let test = if *joint == And { test } else { not(test) };
    Some(match earlier {
        Some(earlier) => Expr::Binary(*joint, Box::new(take(earlier)), Box::new(test)),
        None => test,
    })
}

fn is_bound(expr: &Expr) -> bool {
    match expr {
        Expr::Unary(UnaryOp::Negate, magnitude) => is_constant(magnitude),
        _ => is_constant(expr),
    }
}

/// `x % n == 0`. The method branches on whether `n` is zero, but so does the operator.
fn divisibility(expr: &mut Expr) -> Option<Expr> {
    let Expr::Binary(test @ (BinaryOp::Equal | BinaryOp::NotEqual), left, right) = expr else {
        return None;
    };
    let remainder = match (is_unsigned_zero(left), is_unsigned_zero(right)) {
        (_, true) => left,
        (true, _) => right,
        _ => return None,
    };
    let Expr::Binary(BinaryOp::Remainder, value, divisor) = &mut **remainder else {
        return None;
    };
    let divides = method(take(value), "is_multiple_of", vec![take(divisor)]);
    Some(if *test == BinaryOp::Equal {
        divides
    } else {
        not(divides)
    })
}

/// `if a > b { a - b } else { 0 }`, for unsigned variables and constants.
fn saturation(expr: &Expr) -> Option<Expr> {
    let Expr::If(test, then, Some(otherwise)) = expr else {
        return None;
    };
    let (larger, smaller) = match &**test {
        Expr::Binary(BinaryOp::Greater | BinaryOp::GreaterOrEqual, a, b) => (a, b),
        Expr::Binary(BinaryOp::Less | BinaryOp::LessOrEqual, b, a) => (a, b),
        _ => return None,
    };
    let is_plain = |it: &Expr| matches!(it, Expr::Variable(_)) || is_constant(it);
    let is_difference = matches!(
        then.tail.as_deref(),
        Some(Expr::Binary(BinaryOp::Subtract, a, b)) if a == larger && b == smaller
    );
    let matches = (is_plain(larger) && is_plain(smaller))
        && (then.statements.is_empty() && is_difference)
        && (otherwise.statements.is_empty() && is_unsigned_zero(otherwise.tail.as_ref()?));
    matches.then(|| {
        method(
            (**larger).clone(),
            "saturating_sub",
            vec![(**smaller).clone()],
        )
    })
}

/// `Box::new(T::default())`
fn default_box(expr: &Expr) -> Option<Expr> {
    if let Expr::Call(new) = expr
        && let ("Box::new", [Expr::Call(content)]) = (new.name.as_str(), &new.arguments[..])
        && let Some(ty) = content.name.strip_suffix("::default")
        && ty != "Default"
    {
        let name = format!("Box::<{ty}>::default");
        return Some(call(&name, Vec::new()));
    }
    None
}
