//! Writes a countdown that takes a cursor down an array as a `for` over a slice of it. LLVM can
//! vectorise a loop with checks that goes up, but not one that goes down.

use super::limits::Tested;
use super::{MOST_STATEMENTS, Replacement, advance, new_variable, only_if, stepped, wrapping};
use crate::rust::syntax::*;
use crate::rust::tidy::effects::is_pure;
use crate::rust::tidy::scalars::is_scalar;
use crate::rust::tidy::types::Types;

pub fn replace(expr: &Expr, types: &Types) -> Option<Replacement> {
    let (Expr::Loop(_, block) | Expr::While(_, _, block)) = expr else {
        return None;
    };
    if block.statements.len() > MOST_STATEMENTS {
        return None;
    }
    let tested = Tested::of(expr, types)?;
    let limit = tested.limit(types)?;
    let count = tested.countdown(&limit, 1)?;
    let &Expr::Variable(counter) = &limit.counter else {
        return None;
    };
    let mut body = block_of(tested.body.to_vec());
    body.remove((body.statements.iter()).position(|it| lowered(it) == Some(counter))?);
    let (first, last) = (
        body.statements.iter().position(Stmt::is_code)?,
        body.last_code()?,
    );
    let step = [first, last]
        .into_iter()
        .find(|&it| lowered(&body.statements[it]).is_some())?;
    let cursor = lowered(&body.remove(step))?;
    let at = Expr::Variable(cursor);
    let array = indexed_by(body.statements.iter().find(|it| it.is_code())?, &at)?.clone();
    let reached = index(array.clone(), at.clone());
    let ty = types.of(&reached).filter(|it| is_scalar(it))?.clone();
    let (total, item) = (
        Expr::Variable(new_variable(types, 0)),
        new_variable(types, 1),
    );
    let is_store = |it: &Stmt| matches!(it, Stmt::Assign(place, _) if *place == reached);
    let mutable = body.statements.iter().any(is_store);
    body.operands_mut(&mut |operand| operand.replace(&reached, &deref(Expr::Variable(item))));
    let is_steady = |it: &Stmt| only_assigns(it, [&at, &array, &limit.counter]);
    if cursor == counter || !body.statements.iter().all(is_steady) {
        return None;
    }
    let end = match step == first {
        true => at.clone(),
        false => wrapping(at.clone(), true, usize_literal(1)),
    };
    let start = wrapping(end.clone(), false, total.clone());
    let run = index(array, range(Some(start), Some(end)));
    let items = place_method(run, mutable, &flavoured("iter", mutable), Vec::new());
    let items = Box::new(method(items, "rev", Vec::new()));
    let label = expr.label().cloned();
    let statements = vec![
        Stmt::Assign(total.clone(), count),
        Stmt::Expr(Expr::For(label, item, items, body)),
        advance(&at, false, total.clone(), types)?,
        advance(&limit.counter, false, total, types)?,
    ];
    Some(Replacement {
        statements: only_if(tested.is_tested_first.then_some(tested.test), statements),
        variables: vec![
            Variable::new("count", named("usize")),
            Variable::new("item", reference(ty, mutable)),
        ],
        includes_next: false,
    })
}

fn lowered(statement: &Stmt) -> Option<VarId> {
    stepped(statement, BinaryOp::Subtract)
}

/// An array that an assignment is certain to index by `at`.
fn indexed_by<'e>(statement: &'e Stmt, at: &Expr) -> Option<&'e Expr> {
    fn search<'e>(expr: &'e Expr, at: &Expr) -> Option<&'e Expr> {
        match expr {
            Expr::Index(array, index) if **index == *at && array.is_path() => Some(array),
            Expr::Binary(BinaryOp::And | BinaryOp::Or, first, _) => search(first, at),
            _ => {
                let mut found = None;
                expr.operands(&mut |operand| found = found.or_else(|| search(operand, at)));
                found
            }
        }
    }
    let Stmt::Assign(place, value) = statement else {
        return None;
    };
    search(value, at).or_else(|| search(place, at))
}

/// Whether it does no more than assign, and uses none of these places.
fn only_assigns(statement: &Stmt, places: [&Expr; 3]) -> bool {
    let Stmt::Assign(place, value) = statement else {
        return !statement.is_code();
    };
    let is_harmless = |side: &Expr| {
        is_pure(side)
            && !places.iter().any(|it| side.conflicts_with(it))
            && !side.any(&mut |it| matches!(it, Expr::Borrow { .. }))
    };
    is_harmless(place) && is_harmless(value)
}
