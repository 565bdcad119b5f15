//! Forward substitution of the temporaries that lowering needs to put side effects in order.

use super::locals::{is_mentioned, locals_in, mention_counts, plain_locals};
use super::statements::is_straight;
use crate::minic::build::is_code;
use crate::minic::*;

/// How many statements after a temporary are searched for its use.
const WINDOW: usize = 12;

pub fn inline_temporaries(folder: Folder, function: &mut Function) {
    let mut has_temporary = false;
    walk_statements(&function.body, &mut |stmt| {
        has_temporary |= local_assignment(stmt)
            .is_some_and(|(local, value)| is_temporary(function.local(local), value));
    });
    if !has_temporary {
        return;
    }
    let inliner = Inliner {
        folder,
        plain: plain_locals(function),
        mentions: mention_counts(function),
        locals: &function.locals,
    };
    inliner.block(&mut function.body);
}

/// A local that lowering made up has no declaration, so it has the span of its value. So has one
/// that a macro declares, whose name is no great loss.
fn is_temporary(local: &Local, value: &Expr) -> bool {
    local.span == value.span
}

struct Inliner<'a> {
    folder: Folder<'a>,
    locals: &'a [Local],
    plain: Vec<bool>,
    mentions: Vec<u32>,
}

impl Inliner<'_> {
    fn block(&self, block: &mut Block) {
        // The statements after the current one, nearest last.
        let mut after = Vec::with_capacity(block.len());
        while let Some(mut stmt) = block.pop() {
            stmt.blocks_mut(&mut |inner| self.block(inner));
            let is_gone = local_assignment(&stmt).is_some_and(|(local, value)| {
                self.plain[local.index()]
                    && is_temporary(&self.locals[local.index()], value)
                    && (self.delay_step(local, value, &mut after).is_some()
                        || self.inline(local, value, &mut after).is_some())
            });
            if !is_gone {
                after.push(stmt);
            }
        }
        after.reverse();
        *block = after;
    }

    /// `t = i; i = i + 1; a[t] = v;` as `a[i] = v; i = i + 1;`.
    fn delay_step(&self, temporary: LocalId, old: &Expr, after: &mut Block) -> Option<()> {
        let local = local_read(old).filter(|local| self.plain[local.index()])?;
        let (stepped, new) = local_assignment(after.last()?)?;
        let (mut is_self_contained, mut reads_in_step) = (!new.contains_call(), 0);
        new.walk(&mut |inner| {
            if matches!(inner.kind, ExprKind::Read(_)) {
                let read = local_read(inner);
                reads_in_step += u32::from(read == Some(temporary));
                is_self_contained &= read == Some(temporary) || read == Some(local);
            }
        });
        let is_used_once = self.mentions[temporary.index()] == 2 + reads_in_step;
        if stepped != local || !is_self_contained || !is_used_once {
            return None;
        }
        let step_at = after.len() - 1;
        let user = (step_at.saturating_sub(WINDOW)..step_at)
            .rfind(|&at| !is_straight(&after[at]) || is_mentioned(&after[at..=at], temporary))?;
        let is_early_exit = matches!(&after[user].kind, StmtKind::If(_, then, otherwise)
            if otherwise.is_empty() && matches!(&then[..], [only] if only.is_jump()));
        let is_return = matches!(after[user].kind, StmtKind::Return(_));
        if !(is_straight(&after[user]) || is_early_exit || is_return)
            || !reads_directly(&after[user], temporary)
            || is_mentioned(&after[user..step_at], local)
        {
            return None;
        }
        let mut step = after.pop()?;
        self.substitute(&mut step, temporary, old);
        self.substitute(&mut after[user], temporary, old);
        if let StmtKind::If(_, then, _) = &mut after[user].kind {
            then.insert(0, step.clone());
        }
        let has_comment = user > 0 && matches!(after[user - 1].kind, StmtKind::TrailingComment(_));
        if !is_return {
            after.insert(user - usize::from(has_comment), step);
        }
        Some(())
    }

    /// Moves a value into the next statement, which is the only one to read it.
    fn inline(&self, temporary: LocalId, value: &Expr, after: &mut Block) -> Option<()> {
        let user = after.iter_mut().rfind(|stmt| is_code(stmt))?;
        let is_repeated = matches!(user.kind, StmtKind::Loop(..));
        if self.mentions[temporary.index()] != 2 || is_repeated || !reads_directly(user, temporary)
        {
            return None;
        }
        let (calls, loads) = (value.contains_call(), self.loads(value));
        // Calls that give pointers stand alone, and places hold no calls.
        let mut is_movable = !matches!(value.kind, ExprKind::Zero);
        if calls {
            is_movable &= !value.ty.is_pointer() && !matches!(user.kind, StmtKind::Stop(_));
            if let StmtKind::Assign(place, _) = &user.kind {
                place.operands(&mut |operand| is_movable &= !reads(operand, temporary));
            }
        }
        let commutes = |other: &Expr| match other.contains_call() {
            true => !calls && !loads,
            false => !calls || !self.loads(other),
        };
        user.expressions(&mut |expr| {
            let receives = can_receive(expr, temporary, calls, &commutes);
            is_movable &= receives.unwrap_or_else(|| commutes(expr));
        });
        is_movable.then(|| self.substitute(user, temporary, value))
    }

    /// Whether an expression reads anything that a call could change.
    fn loads(&self, expr: &Expr) -> bool {
        let mut loads = false;
        expr.walk(&mut |inner| {
            loads |= matches!(inner.kind, ExprKind::Read(_))
                && !local_read(inner).is_some_and(|local| self.plain[local.index()]);
        });
        loads
    }

    fn substitute(&self, stmt: &mut Stmt, temporary: LocalId, value: &Expr) {
        let replace = |expr: &mut Expr| {
            let is_read = local_read(expr) == Some(temporary);
            if is_read {
                *expr = value.clone();
            }
            is_read
        };
        stmt.expressions_mut(&mut |expr| {
            self.folder.change_parts(expr, &replace);
        });
    }
}

fn reads(expr: &Expr, local: LocalId) -> bool {
    let mut found = false;
    locals_in(expr, &mut |read| found |= read == local);
    found
}

/// Whether one of a statement's own expressions reads a local.
fn reads_directly(stmt: &Stmt, local: LocalId) -> bool {
    let mut found = false;
    stmt.expressions(&mut |expr| found |= reads(expr, local));
    found
}

/// Whether a value can replace the read of `temporary` inside `expr`: it commutes with every
/// operand beside the path to it and, if it `calls`, is sure to be evaluated. `None` if there is no
/// such read.
fn can_receive(
    expr: &Expr,
    temporary: LocalId,
    calls: bool,
    commutes: &dyn Fn(&Expr) -> bool,
) -> Option<bool> {
    if local_read(expr) == Some(temporary) {
        return Some(true);
    }
    let mut operands = Vec::new();
    expr.children(&mut |operand| operands.push(operand));
    let (position, receives) = (operands.iter().enumerate()).find_map(|(position, operand)| {
        Some((position, can_receive(operand, temporary, calls, commutes)?))
    })?;
    operands.remove(position);
    Some(match expr.kind {
        ExprKind::Logical(..) | ExprKind::Conditional(..) if position == 0 => receives,
        ExprKind::Logical(..) | ExprKind::Conditional(..) if calls => false,
        _ => receives && operands.into_iter().all(commutes),
    })
}
