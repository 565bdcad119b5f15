//! Jump threading for `a && (step, b)`, which lowering computes into a flag. If the flag only decides
//! a jump, each operand can make that jump itself.

use super::locals::mention_counts;
use crate::minic::build::{if_then, negated};
use crate::minic::*;

pub fn jump_at_once(folder: Folder, function: &mut Function) {
    let mentions = mention_counts(function);
    thread(folder, &mentions, &mut function.body);
}

fn thread(folder: Folder, mentions: &[u32], block: &mut Block) {
    for stmt in block.iter_mut() {
        stmt.blocks_mut(&mut |inner| thread(folder, mentions, inner));
    }
    // The statements after the current one, nearest last. One chain's first jump may end another.
    let mut after = Vec::with_capacity(block.len());
    while let Some(stmt) = block.pop() {
        match chain(folder, mentions, &stmt, &after) {
            Some((statements, replaced)) => {
                after.truncate(after.len() - replaced);
                after.extend(statements.into_iter().rev());
            }
            None => after.push(stmt),
        }
    }
    after.reverse();
    *block = after;
}

/// Gives `if (!a) jump; step; if (!b) jump;` for the statements
/// `flag = a; if (flag) { step; flag = b; } if (!flag) jump;`, and how many of those are `after`.
fn chain(folder: Folder, mentions: &[u32], first: &Stmt, after: &[Stmt]) -> Option<(Block, usize)> {
    let (flag, mut value) = local_assignment(first).filter(|it| it.1.ty == Type::Bool)?;
    let links = Vec::from_iter(after.iter().rev().map_while(|it| link(it, flag)));
    let (&(decisive, ..), last) = (links.first()?, after.iter().nth_back(links.len())?);
    let StmtKind::If(test, then, otherwise) = &last.kind else {
        return None;
    };
    let is_plain_jump = matches!(&then[..], [only] if match &only.kind {
        StmtKind::Break(_) | StmtKind::Continue(_) | StmtKind::Return(None) => true,
        StmtKind::Return(Some(result)) => folder.value(result).is_some(),
        _ => false,
    });
    if !(is_plain_jump && otherwise.is_empty() && outcome(test, flag, decisive)?)
        || links.iter().any(|it| it.0 != decisive)
        || mentions[flag.index()] as usize != 2 * links.len() + 2
    {
        return None;
    }
    let mut statements = Vec::new();
    for &(_, steps, next) in &links {
        let decides = match decisive {
            true => value.clone(),
            false => negated(value.clone()),
        };
        statements.push(if_then(decides, then.clone(), value.span));
        statements.extend_from_slice(steps);
        value = next;
    }
    let mut last = last.clone();
    last.expressions_mut(&mut |test| {
        folder.change_parts(test, &|part| {
            let is_flag = local_read(part) == Some(flag);
            if is_flag {
                *part = value.clone();
            }
            is_flag
        });
    });
    statements.push(last);
    Some((statements, links.len() + 1))
}

/// The value of the flag that skips this statement, its steps, and the flag's next value.
fn link(stmt: &Stmt, flag: LocalId) -> Option<(bool, &[Stmt], &Expr)> {
    let StmtKind::If(test, then, otherwise) = &stmt.kind else {
        return None;
    };
    let (last, steps) = then.split_last().filter(|_| otherwise.is_empty())?;
    let (_, next) = local_assignment(last).filter(|it| it.0 == flag)?;
    let runs_if_set = outcome(test, flag, true)?;
    (outcome(test, flag, false)? != runs_if_set).then_some((!runs_if_set, steps, next))
}

/// The value of `test` for this value of the flag, if it evaluates nothing else.
fn outcome(test: &Expr, flag: LocalId, value: bool) -> Option<bool> {
    match &test.kind {
        ExprKind::Unary(UnaryOp::Not, operand) => Some(!outcome(operand, flag, value)?),
        ExprKind::Logical(op, first, _) => {
            outcome(first, flag, value).filter(|&first| first == (*op == LogicalOp::Or))
        }
        _ => (local_read(test) == Some(flag)).then_some(value),
    }
}
