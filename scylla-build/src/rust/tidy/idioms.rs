//! Says in Rust's own words what C has to spell out: swaps, range tests and divisibility.

use super::edit::take;
use super::effects::{count_mentions, has_call, is_pure};
use super::fold::{is_unsigned_zero, not};
use super::types::{Types, is_integer};
use crate::rust::tree::{BinaryOp, Block, Call, Expr, Receiver, Stmt, VarId};
use std::collections::BTreeMap;

pub fn introduce(body: &mut Block, types: &Types) {
    let mut mentions: BTreeMap<VarId, usize> = BTreeMap::new();
    body.rewrite(&mut |expr| {
        if let Some(idiom) = range_test(expr, types).or_else(|| divisibility(expr)) {
            *expr = idiom;
        }
        if let Expr::Variable(variable) = expr {
            *mentions.entry(*variable).or_default() += 1;
        }
    });
    body.rewrite_blocks(&mut |block| {
        let mut position = 0;
        while let Some(statements) = block.statements.get(position..position + 3) {
            if let Some((saved, one, other)) = exchange(statements)
                && mentions[&saved] == 1
                && let Some(swap) = swap(one, other, types)
            {
                block
                    .statements
                    .splice(position..position + 3, [Stmt::Expr(swap)]);
            }
            position += 1;
        }
    });
}

fn call(name: &str, pure: bool, arguments: Vec<Expr>) -> Call {
    Call {
        name: name.to_owned(),
        type_arguments: Vec::new(),
        arguments,
        pure,
        generic: false,
    }
}

fn borrow(mutable: bool, place: &Expr) -> Expr {
    let place = Box::new(place.clone());
    Expr::Borrow { mutable, place }
}

fn is_constant(expr: &Expr) -> bool {
    matches!(expr, Expr::Int { .. } | Expr::Byte(_) | Expr::Path(_))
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
    let inclusive = match (*joint, lower, upper) {
        (And, GreaterOrEqual, LessOrEqual) | (Or, Less, Greater) => true,
        (And, GreaterOrEqual, Less) | (Or, Less, GreaterOrEqual) => false,
        _ => return None,
    };
    let is_plain = matches!(**subject, Expr::Variable(_)) && is_constant(start) && is_constant(end);
    if !(is_plain && subject == again && is_integer(types.of(subject)?)) {
        return None;
    }
    let range = Expr::Range {
        start: Some(start.clone()),
        end: Some(end.clone()),
        inclusive,
    };
    let contains = call("contains", true, vec![borrow(false, subject)]);
    let test = Expr::Method(Box::new(range), Receiver::Read, contains);
    let test = if *joint == And { test } else { not(test) };
    Some(match earlier {
        Some(earlier) => Expr::Binary(*joint, Box::new(take(earlier)), Box::new(test)),
        None => test,
    })
}

/// `x % n == 0`. The method branches on `n`, so that has to be a constant.
fn divisibility(expr: &mut Expr) -> Option<Expr> {
    let Expr::Binary(test @ (BinaryOp::Equal | BinaryOp::NotEqual), remainder, zero) = expr else {
        return None;
    };
    let Expr::Binary(BinaryOp::Remainder, value, divisor) = &mut **remainder else {
        return None;
    };
    if !(is_constant(divisor) && is_unsigned_zero(zero)) {
        return None;
    }
    let divides = call("is_multiple_of", true, vec![take(divisor)]);
    let divides = Expr::Method(Box::new(take(value)), Receiver::Read, divides);
    Some(if *test == BinaryOp::Equal {
        divides
    } else {
        not(divides)
    })
}

/// `let saved = one; one = other; other = saved;`
fn exchange(statements: &[Stmt]) -> Option<(VarId, &Expr, &Expr)> {
    match statements {
        [
            Stmt::Let {
                variable,
                value: Some(one),
                ..
            },
            Stmt::Assign(first, other),
            Stmt::Assign(second, Expr::Variable(saved)),
        ] if saved == variable && first == one && second == other => Some((*saved, one, other)),
        _ => None,
    }
}

fn swap(one: &Expr, other: &Expr, types: &Types) -> Option<Expr> {
    match (one, other) {
        (Expr::Variable(a), Expr::Variable(b)) if a != b && types.of(one) == types.of(other) => {
            let places = vec![borrow(true, one), borrow(true, other)];
            Some(Expr::Call(call("core::mem::swap", false, places)))
        }
        (Expr::Index(sequence, i), Expr::Index(again, j)) if sequence == again => {
            // The first write must not be able to move either place.
            let (root, _) = types.route(sequence)?;
            let is_fixed =
                |place| is_pure(place) && !has_call(place) && count_mentions(place, *root) == 1;
            let swap = call("swap", false, vec![(**i).clone(), (**j).clone()]);
            (types.of(one).is_some() && is_fixed(one) && is_fixed(other))
                .then(|| Expr::Method(sequence.clone(), Receiver::Mutable, swap))
        }
        _ => None,
    }
}
