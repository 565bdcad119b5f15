//! Removes the variables that only pass a number on to the next statement.

use super::edit::{keep, take};
use super::effects::mention_counts;
use super::types::{Types, is_scalar};
use crate::collections::{SortedMap, SortedSet};
use crate::rust::tree::{Block, Expr, Stmt, VarId, Variable};

/// `let x = e; place = x;` as `place = e;`. Rust evaluates the value before the place, as here.
pub fn inline(body: &mut Block, types: &Types) {
    let mentions = mention_counts(body);
    body.rewrite_blocks(&mut |block| {
        let mut list: Vec<Stmt> = Vec::with_capacity(block.statements.len());
        for mut statement in std::mem::take(&mut block.statements) {
            let (place, user) = match &mut statement {
                Stmt::Assign(place, user) => (Some(&*place), Some(user)),
                Stmt::CompoundAssign(_, _, user) => (None, Some(user)),
                Stmt::Let { value, .. } => (None, value.as_mut()),
                _ => (None, None),
            };
            if let Some(user) = user
                && let Some(Stmt::Let {
                    variable,
                    value: Some(value),
                    ..
                }) = list.last_mut()
                && *user == Expr::Variable(*variable)
                && mentions[variable] == 1
                && is_scalar(types.declared(*variable))
                && !value.is_block_like()
                && place != Some(value)
            {
                *user = take(value);
                list.pop();
            }
            list.push(statement);
        }
        block.statements = list;
    });
}

/// Drops `let x = x;` where the first `x` is from the same block and is not used again.
pub fn merge_namesakes(body: &mut Block, variables: &[Variable]) {
    let mut remaining = mention_counts(body);
    // A borrow of the first could outlast the copy, so it counts as a use that never comes.
    body.walk(&mut |expr| {
        if let Expr::Borrow { place, .. } = expr
            && let Expr::Variable(variable) = **place
        {
            *remaining.entry(variable).or_default() += 1;
        }
    });
    let mut merged = SortedMap::new();
    merge_in(body, variables, &mut remaining, &mut merged);
}

fn merge_in(
    block: &mut Block,
    variables: &[Variable],
    remaining: &mut SortedMap<VarId, usize>,
    merged: &mut SortedMap<VarId, VarId>,
) {
    let mut declared = SortedSet::new();
    block.replace_each(|statement, list| {
        if let Stmt::Let {
            variable, value, ..
        } = statement
        {
            declared.insert(*variable);
            if let Some(Expr::Variable(old)) = value
                && let [new, first] = [*variable, *old].map(|it| &variables[it.0 as usize])
                && (new.name == first.name && new.ty == first.ty && is_scalar(&new.ty))
                && remaining[old] == 1
                && declared.contains(old)
            {
                merged.insert(*variable, *merged.get(old).unwrap_or(old));
                return;
            }
        }
        statement.operands_mut(&mut |operand| rename(operand, variables, remaining, merged));
        keep(statement, list);
    });
    if let Some(tail) = &mut block.tail {
        rename(tail, variables, remaining, merged);
    }
}

fn rename(
    expr: &mut Expr,
    variables: &[Variable],
    remaining: &mut SortedMap<VarId, usize>,
    merged: &mut SortedMap<VarId, VarId>,
) {
    if let Expr::Variable(variable) = expr {
        remaining.entry(*variable).and_modify(|count| *count -= 1);
        *variable = *merged.get(variable).unwrap_or(variable);
    }
    expr.operands_mut(&mut |operand| rename(operand, variables, remaining, merged));
    expr.blocks_mut(&mut |block| merge_in(block, variables, remaining, merged));
}
