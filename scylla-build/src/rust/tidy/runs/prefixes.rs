//! Starts a loop that looks for the first difference between two runs of bytes at that difference,
//! which is found a word at a time. The loop itself stays, with all its checks.

use super::limits::integer_name;
use super::{MOST_STATEMENTS, Replacement, advance, as_slice, converted, new_variable, stepped};
use crate::rust::syntax::*;
use crate::rust::tidy::effects::{block_diverges, is_pure};
use crate::rust::tidy::scalars::name_of;
use crate::rust::tidy::types::Types;

/// A shorter loop has no whole word to skip.
const FEWEST_ROUNDS: u128 = 9;

/// Every target's `usize` holds this.
const MOST_ROUNDS: u128 = 1 << 15;

/// For `for … in 0..end { loads; if one != other { leave } steps }`.
pub fn replace(expr: &Expr, types: &Types) -> Option<Replacement> {
    let Expr::For(label, counter, values, body) = expr else {
        return None;
    };
    let (Expr::Int { value: 0, .. }, end, false) = values.as_range()? else {
        return None;
    };
    let code = Vec::from_iter(body.statements.iter().filter(|it| it.is_code()));
    let loads = Vec::from_iter(code.iter().map_while(|it| match it {
        Stmt::Let {
            variable,
            value: Some(element),
            ..
        }
        | Stmt::Assign(Expr::Variable(variable), element) => {
            Some((Expr::Variable(*variable), element))
        }
        _ => None,
    }));
    let (Stmt::Expr(Expr::If(test, exit, None)), steps) = code[loads.len()..].split_first()? else {
        return None;
    };
    let Expr::Binary(BinaryOp::NotEqual, left, right) = &**test else {
        return None;
    };
    if code.len() > MOST_STATEMENTS || !block_diverges(exit) {
        return None;
    }
    let cursors = steps
        .iter()
        .map(|it| stepped(it, BinaryOp::Add).map(Expr::Variable));
    let cursors: Vec<Expr> = cursors.collect::<Option<_>>()?;
    let sides = [&**left, right].map(|side| {
        let load = loads.iter().rfind(|it| it.0 == *side);
        load.map_or(side, |it| it.1)
    });
    let is_stepped = |it: &Expr| cursors.contains(it);
    if !loads
        .iter()
        .all(|it| sides.contains(&it.1) && !is_stepped(&it.0))
        || (1..cursors.len()).any(|at| cursors[..at].contains(&cursors[at]))
        || !is_pure(end)
        || end.any(&mut |it| is_stepped(it))
    {
        return None;
    }
    let mut arguments = Vec::new();
    for side in sides {
        arguments.extend(start_of(side, *counter, &cursors, types)?);
    }
    // The last round is never skipped, so what it loads is there afterwards.
    let ty = integer_name(types.declared(*counter))?;
    arguments.push(match *end {
        Expr::Int { value, .. } => (FEWEST_ROUNDS..=MOST_ROUNDS)
            .contains(&value)
            .then(|| usize_literal(value as u64 - 1))?,
        _ if ty == "usize" => method(end.clone(), "saturating_sub", vec![usize_literal(1)]),
        _ => return None,
    });
    let equal = Expr::Variable(new_variable(types, 0));
    let mut statements = vec![declare(
        new_variable(types, 0),
        call("offsets::equal_bytes", arguments),
    )];
    for cursor in &cursors {
        statements.push(advance(cursor, true, equal.clone(), types)?);
    }
    let rest = range(Some(converted(equal, "usize", ty)), Some(end.clone()));
    statements.push(Stmt::Expr(Expr::For(
        label.clone(),
        *counter,
        Box::new(rest),
        body.clone(),
    )));
    Some(Replacement {
        statements,
        variables: vec![Variable::new("equal", named("usize"))],
        includes_next: false,
    })
}

/// The bytes and the first position of an element that moves up by one in each round.
fn start_of(element: &Expr, counter: VarId, cursors: &[Expr], types: &Types) -> Option<[Expr; 2]> {
    let Expr::Index(array, index) = element else {
        return None;
    };
    let (bytes, ty) = as_slice(array, false, types)?;
    let cursor = match &**index {
        Expr::Cast(cursor, _) => cursor,
        plain => plain,
    };
    // `equal_bytes` stays below where these could wrap.
    let is_wide = matches!(
        name_of(types.of(cursor)?)?,
        "u32" | "i32" | "u64" | "i64" | "usize" | "isize"
    );
    let start = match cursors.contains(cursor) {
        true => (**index).clone(),
        false => (*cursor == Expr::Variable(counter)).then(|| usize_literal(0))?,
    };
    (is_wide && name_of(ty) == Some("u8")).then_some([bytes, start])
}
