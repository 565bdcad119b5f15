//! What evaluating an expression does, apart from giving its value.

use rustc_hash::FxHashMap;

use super::edit::{splice, take};
use super::fold::not;
use crate::rust::syntax::block_of;
use crate::rust::tree::{BinaryOp, Block, Expr, Label, Stmt, VarId};

/// Whether it changes nothing and goes nowhere. It may still panic, but only where C is undefined.
pub fn is_pure(expr: &Expr) -> bool {
    !expr.any(&mut |inner| acts(inner) || has_statements(inner))
}

/// Whether this very node has an effect, whatever its operands do.
fn acts(expr: &Expr) -> bool {
    match expr {
        Expr::Call(call) | Expr::Method(_, _, call) => !call.pure,
        Expr::Macro(name, _) => !matches!(*name, "matches" | "format"),
        _ => expr.is_loop() || expr.is_jump(),
    }
}

pub fn has_statements(expr: &Expr) -> bool {
    let mut found = false;
    expr.blocks(&mut |block| found |= block.statements.iter().any(Stmt::is_code));
    found
}

/// Even a pure call may read a cell or a global that something else changes.
pub fn has_call(expr: &Expr) -> bool {
    expr.any(&mut |inner| matches!(inner, Expr::Call(_) | Expr::Method(..) | Expr::Macro(..)))
}

/// A literal that is not negative, or a named constant.
pub fn is_constant(expr: &Expr) -> bool {
    matches!(expr, Expr::Int { .. } | Expr::Byte(_) | Expr::Path(_))
}

/// How many nodes it has.
pub fn size(expr: &Expr) -> usize {
    let mut count = 0;
    expr.walk(&mut |_| count += 1);
    count
}

pub fn count_mentions(expr: &Expr, variable: VarId) -> usize {
    let mut count = 0;
    expr.walk(&mut |inner| count += usize::from(*inner == Expr::Variable(variable)));
    count
}

/// Has no entry for a variable that is only declared.
pub fn mention_counts(body: &Block) -> FxHashMap<VarId, usize> {
    let mut counts = FxHashMap::default();
    body.walk(&mut |expr| {
        if let Expr::Variable(variable) = expr {
            *counts.entry(*variable).or_default() += 1;
        }
    });
    counts
}

/// Whether discarding its value may leave this very node, and not just some of its operands.
pub fn outlasts_its_value(expr: &Expr) -> bool {
    let branches = matches!(expr, Expr::Binary(BinaryOp::And | BinaryOp::Or, ..));
    acts(expr) || (branches || expr.is_block_like()) && !is_pure(expr)
}

/// Adds statements that do what `expr` does, without computing its value.
pub fn keep_effects(mut expr: Expr, list: &mut Vec<Stmt>) {
    if expr.is_block_like() {
        if is_pure(&expr) {
            return expr.blocks_mut(&mut |comments| splice(comments, list));
        }
        expr.blocks_mut(&mut discard_tail);
        return list.push(Stmt::Expr(expr));
    }
    match &mut expr {
        Expr::Binary(operator @ (BinaryOp::And | BinaryOp::Or), left, right) if !is_pure(right) => {
            let condition = match operator {
                BinaryOp::And => take(left),
                _ => not(take(left)),
            };
            let mut then = Vec::new();
            keep_effects(take(right), &mut then);
            let branch = Expr::If(Box::new(condition), block_of(then), None);
            list.push(Stmt::Expr(branch));
        }
        acting if acts(acting) => list.push(Stmt::Expr(expr)),
        _ => expr.operands_mut(&mut |operand| keep_effects(take(operand), list)),
    }
}

pub fn discard_tail(block: &mut Block) {
    if let Some(tail) = block.tail.take() {
        keep_effects(*tail, &mut block.statements);
    }
}

/// Whether rustc sees that control never gets past it. Blocks must already end where they diverge.
pub fn diverges(expr: &Expr) -> bool {
    let by_itself = match expr {
        Expr::If(_, then, Some(otherwise)) => block_diverges(then) && block_diverges(otherwise),
        Expr::Match(_, arms) => arms.iter().all(|arm| block_diverges(&arm.body)),
        Expr::Block(label, body) => block_diverges(body) && !is_broken_out_of(label, body),
        Expr::Loop(label, body) => !is_broken_out_of(label, body),
        _ => expr.is_jump() || expr.stops(),
    };
    by_itself || operand_diverges(expr)
}

/// Whether one of the operands that are always evaluated diverges.
pub fn operand_diverges(expr: &Expr) -> bool {
    let mut found = false;
    match expr {
        Expr::Binary(BinaryOp::And | BinaryOp::Or, left, _) => found = diverges(left),
        Expr::While(..) => {}
        _ => expr.operands(&mut |operand| found = found || diverges(operand)),
    }
    found
}

pub fn block_diverges(block: &Block) -> bool {
    match (&block.tail, block.last_statement()) {
        (Some(tail), _) => diverges(tail),
        (None, Some(Stmt::Expr(last))) => diverges(last),
        _ => false,
    }
}

pub fn is_broken_out_of(label: &Label, body: &Block) -> bool {
    let mut leaves = |expr: &Expr| matches!(expr, Expr::Break(target) if target == label);
    let mut found = false;
    if label.is_some() {
        body.operands(&mut |expr| found = found || expr.any(&mut leaves));
    }
    found
}
