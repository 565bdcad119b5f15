//! Says in one expression what an `if` only selects: a minimum, a maximum or one of two values.

use super::edit::take;
use super::effects::{is_constant, is_pure, size};
use super::fold::is_unsigned_zero;
use super::scalars::{is_integer, is_scalar};
use super::types::Types;
use crate::rust::syntax::{choose, method};
use crate::rust::tree::{BinaryOp, Block, Expr, Receiver, Stmt};

/// In nodes. rustfmt would spread a larger `if` over as many lines as before.
const LARGEST_CHOICE: usize = 7;

pub fn introduce(body: &mut Block, types: &Types) {
    body.rewrite_blocks(&mut |block| {
        // A lone `if` may be the end of an `else if` chain.
        let is_alone = block.statements.iter().filter(|it| it.is_code()).count() == 1;
        for statement in &mut block.statements {
            let Stmt::Expr(Expr::If(test, then, otherwise)) = statement else {
                continue;
            };
            let Some((place, value)) = only_assignment(then) else {
                continue;
            };
            let selected = match otherwise {
                None if is_needless_guard(test, place, value) => Some(value.clone()),
                None if matches!(place, Expr::Variable(_)) => extreme(test, value, place, types),
                Some(otherwise) if !is_alone => choice(test, (place, value), otherwise, types),
                _ => None,
            };
            if let Some(selected) = selected {
                *statement = Stmt::Assign(place.clone(), selected);
            }
        }
    });
    body.rewrite(&mut |expr| {
        if let Expr::If(test, then, Some(otherwise)) = expr
            && let ([], [], Some(one), Some(other)) = (
                &then.statements[..],
                &otherwise.statements[..],
                &then.tail,
                &otherwise.tail,
            )
            && let Some(extreme) = extreme(test, one, other, types)
        {
            *expr = extreme;
        }
    });
}

fn only_assignment(block: &Block) -> Option<(&Expr, &Expr)> {
    match &block.statements[..] {
        [Stmt::Assign(place, value)] if is_pure(place) => Some((place, value)),
        _ => None,
    }
}

/// `if test { one } else { other }`, if that is the lesser or the greater of two integers.
fn extreme(test: &Expr, one: &Expr, other: &Expr, types: &Types) -> Option<Expr> {
    let Expr::Binary(operator, left, right) = test else {
        return None;
    };
    let one_is_left = match (one, other) {
        pair if pair == (left, right) => true,
        pair if pair == (right, left) => false,
        _ => return None,
    };
    let is_least = match operator {
        BinaryOp::Less | BinaryOp::LessOrEqual => one_is_left,
        BinaryOp::Greater | BinaryOp::GreaterOrEqual => !one_is_left,
        _ => return None,
    };
    // The variable that is being limited comes first, and a constant last.
    let (first, second) = match other {
        _ if is_constant(one) => (other, one),
        Expr::Variable(_) if size(one) > 1 => (other, one),
        _ => (one, other),
    };
    let is_variable = first.any(&mut |it| matches!(it, Expr::Variable(_)));
    let is_plain = is_pure(test) && is_variable && !is_unsigned_zero(second);
    (is_plain && is_integer(types.of(first)?)).then(|| {
        let name = if is_least { "min" } else { "max" };
        method(first.clone(), name, vec![second.clone()])
    })
}

/// The value for `if test { place = one; } else { place = other; }`.
fn choice(
    test: &mut Expr,
    (place, one): (&Expr, &Expr),
    otherwise: &Block,
    types: &Types,
) -> Option<Expr> {
    let (_, other) = only_assignment(otherwise).filter(|(again, _)| *again == place)?;
    let is_small = size(test) + size(one) + size(other) <= LARGEST_CHOICE;
    (is_small && is_pure(test) && is_scalar(types.of(place)?))
        .then(|| choose(take(test), one.clone(), other.clone()))
}

/// `if place.is_some() { place = None; }`
fn is_needless_guard(test: &Expr, place: &Expr, value: &Expr) -> bool {
    let (Expr::Method(tested, _, method), Expr::Path(name)) = (test, value) else {
        return false;
    };
    let mut read = place.clone();
    read.rewrite(&mut |part| match part {
        Expr::Method(_, how, call) if call.name == "as_deref_mut" => {
            (*how, call.name) = (Receiver::Read, "as_deref".into());
        }
        _ => {}
    });
    method.name == "is_some" && name == "None" && **tested == read
}
