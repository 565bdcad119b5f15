//! Forward substitution of the variables that only pass a number on to the next statement.
//!
//! `refine` has removed those of lowering. These are the generator's, or only become single-use
//! once `declare` has split their variable into webs.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::edit::{keep, take};
use super::effects::{is_pure, mention_counts, size};
use super::scalars::{is_scalar, name_of};
use super::types::{Route, Types};
use crate::rust::tree::{Block, Expr, Receiver, Role, Stmt, Ty, VarId, Variable};

/// In nodes. A larger operand reads better on a line of its own.
const LARGEST_OPERAND: usize = 7;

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

/// Puts back an index or an argument that the generator evaluated early, for fear of a borrow that
/// Rust turns out to make late enough.
pub fn inline_operands(body: &mut Block, types: &Types) {
    let mentions = mention_counts(body);
    body.rewrite_blocks(&mut |block| {
        block.replace_each(|statement, list| {
            while let Some(Stmt::Let {
                variable,
                value: Some(value),
                ..
            }) = list.last_mut()
                && types.variable(*variable).role == Role::EarlyOperand
                && mentions.get(variable) == Some(&1)
                && is_scalar(types.declared(*variable))
                && (size(value) <= LARGEST_OPERAND && only_reads(value))
                && let Some(operand) = early_operand(statement, *variable, value, types)
            {
                *operand = take(value);
                list.pop();
            }
            keep(statement, list);
        });
    });
}

fn only_reads(expr: &Expr) -> bool {
    is_pure(expr)
        && !expr.any(&mut |it| match it {
            Expr::Method(_, how, _) => *how == Receiver::Mutable,
            _ => it.is_block_like() || matches!(it, Expr::Call(_) | Expr::Borrow { .. }),
        })
}

/// Where the statement uses `variable` before it has changed or finally borrowed anything.
fn early_operand<'s>(
    statement: &'s mut Stmt,
    variable: VarId,
    early: &Expr,
    types: &Types,
) -> Option<&'s mut Expr> {
    let variable = Expr::Variable(variable);
    match statement {
        Stmt::Assign(place, value) if is_pure(value) => {
            let (_, route) = types.route(place)?;
            let is_scalar = is_scalar(types.of(place)?);
            let Expr::Index(array, index) = place else {
                return None;
            };
            let is_built_in = is_scalar && route != Route::Overloaded && array.is_path();
            (is_built_in && **index == variable).then_some(index)
        }
        // A `&mut` that is passed on as it is can still be read by the other arguments.
        Stmt::Expr(Expr::Call(call)) if types.declarations.is_plain_function(&call.name) => {
            let is_harmless = |argument: &Expr| match types.of(argument) {
                Some(Ty::Reference { to, .. }) => {
                    let fields = name_of(to).and_then(|it| types.declarations.fields(it));
                    matches!(argument, Expr::Variable(_)) && fields.is_some()
                }
                ty => ty.is_some_and(is_scalar) && only_reads(argument),
            };
            // Any other reference might be borrowed from one that is passed.
            let mut is_foreign = |it: &Expr| {
                matches!(it, Expr::Variable(other) if !is_scalar(types.declared(*other)))
                    && !call.arguments.contains(it)
            };
            let is_harmless = call.arguments.iter().all(is_harmless) && !early.any(&mut is_foreign);
            (call.arguments.iter_mut()).find(|it| is_harmless && **it == variable)
        }
        _ => None,
    }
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
    let mut merged = BTreeMap::new();
    merge_in(body, variables, &mut remaining, &mut merged);
}

fn merge_in(
    block: &mut Block,
    variables: &[Variable],
    remaining: &mut FxHashMap<VarId, usize>,
    merged: &mut BTreeMap<VarId, VarId>,
) {
    let mut declared = BTreeSet::new();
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
    remaining: &mut FxHashMap<VarId, usize>,
    merged: &mut BTreeMap<VarId, VarId>,
) {
    if let Expr::Variable(variable) = expr {
        remaining.entry(*variable).and_modify(|count| *count -= 1);
        *variable = *merged.get(variable).unwrap_or(variable);
    }
    expr.operands_mut(&mut |operand| rename(operand, variables, remaining, merged));
    expr.blocks_mut(&mut |block| merge_in(block, variables, remaining, merged));
}
