//! Brings a function into the form that the passes expect: no `let` of one variable, a tail only
//! where its value is used, no expression statement without an effect, and guards assigned first.

use super::edit::{keep, take};
use super::effects::{discard_tail, is_pure, keep_effects};
use crate::rust::tree::{Expr, Function, Start, Stmt, VarId};

pub fn function(function: &mut Function) {
    let body = &mut function.body;
    if function.result.is_none() {
        discard_tail(body);
    } else if let Some(tail) = body.tail.take() {
        body.statements.push(Stmt::Expr(Expr::Return(Some(tail))));
    }
    body.rewrite_blocks(&mut |block| block.replace_each(statement));
    let guards = (0..)
        .zip(&function.variables)
        .filter_map(|(index, variable)| match &variable.start {
            Start::Guard(value) => Some(Stmt::Assign(Expr::Variable(VarId(index)), value.clone())),
            _ => None,
        });
    body.statements.splice(0..0, guards);
}

fn statement(statement: &mut Stmt, list: &mut Vec<Stmt>) {
    match statement {
        Stmt::Let {
            variable, value, ..
        } => {
            let place = Expr::Variable(*variable);
            list.extend(value.take().map(|value| Stmt::Assign(place, value)));
        }
        Stmt::Expr(expr) => keep_effects(take(expr), list),
        Stmt::Discard(value) if !stays_discarded(value) => keep_effects(take(value), list),
        _ => keep(statement, list),
    }
}

/// A call's result may be `#[must_use]`, and indexing may be there for its check.
fn stays_discarded(value: &Expr) -> bool {
    matches!(value, Expr::Call(call) | Expr::Method(_, _, call) if !call.pure)
        || is_pure(value) && value.any(&mut |inner| matches!(inner, Expr::Index(..)))
}
