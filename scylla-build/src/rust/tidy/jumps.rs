//! Removes the jumps that lead where control would go anyway, and writes a labelled block as `if`
//! and `else` where a few early exits are all that it is for.

use super::effects::block_diverges;
use crate::rust::tree::{Block, Expr, Label, Stmt};
use std::mem;

/// Each exit costs a level of indentation, so a block with more reads better as it is.
const MOST_NESTED_EXITS: usize = 3;

/// Returns whether anything changed.
pub fn simplify(body: &mut Block) -> bool {
    let mut jumps = Jumps { changed: false };
    jumps.block(body, &[Expr::Return(None)]);
    jumps.changed
}

struct Jumps {
    changed: bool,
}

impl Jumps {
    /// Each of `exits` has the same effect as reaching the end of the block.
    fn block(&mut self, block: &mut Block, exits: &[Expr]) {
        while let Some(position) = block.last_code()
            && matches!(&block.statements[position], Stmt::Expr(last) if exits.contains(last))
        {
            block.remove(position);
            self.changed = true;
        }
        let last = block.last_code();
        for (position, statement) in block.statements.iter_mut().enumerate() {
            match statement {
                Stmt::Expr(expr) if Some(position) == last => self.expr(expr, exits),
                _ => statement.operands_mut(&mut |operand| self.expr(operand, &[])),
            }
        }
        if let Some(tail) = &mut block.tail {
            self.expr(tail, &[]);
        }
    }

    fn expr(&mut self, expr: &mut Expr, exits: &[Expr]) {
        expr.operands_mut(&mut |operand| self.expr(operand, &[]));
        if let Expr::Loop(label, body) = expr
            && runs_once(label, body)
        {
            *expr = Expr::Block(label.take(), mem::take(body));
            self.changed = true;
        }
        match expr {
            Expr::Loop(label, body)
            | Expr::While(label, _, body)
            | Expr::For(label, _, _, body) => self.block(body, &[Expr::Continue(label.clone())]),
            Expr::Block(label @ Some(_), body) => {
                self.changed |= nest_exits(label, body);
                self.block(body, &[exits, &[Expr::Break(label.clone())]].concat());
            }
            _ => expr.blocks_mut(&mut |block| self.block(block, exits)),
        }
    }
}

/// Whether a loop ends by leaving, and never starts again, as one does whose test the plan has
/// decided. Clippy refuses such a loop.
fn runs_once(label: &Label, body: &Block) -> bool {
    let mut repeats = !ends_by_leaving(label, body);
    if !repeats {
        body.walk(&mut |expr| repeats |= matches!(expr, Expr::Continue(target) if target == label));
    }
    !repeats
}

fn ends_by_leaving(label: &Label, block: &Block) -> bool {
    matches!(block.last_statement(), Some(Stmt::Expr(Expr::Break(target))) if target == label)
}

/// Turns `'a: { if c { x; break 'a } y }` into `if c { x } else { y }`, if that frees the label.
fn nest_exits(label: &Label, body: &mut Block) -> bool {
    let nestable = nestable_exits(label, &body.statements);
    if !(1..=MOST_NESTED_EXITS).contains(&nestable) || body.tail.is_some() {
        return false;
    }
    let mut breaks = 0;
    body.walk(&mut |expr| {
        breaks += usize::from(matches!(expr, Expr::Break(target) if target == label));
    });
    if breaks == nestable {
        nest(label, body);
    }
    breaks == nestable
}

/// The branches of an `if` whose first ends by leaving the labelled block, and whose second goes on.
fn as_exit<'s>(label: &Label, statement: &'s Stmt) -> Option<(&'s Block, Option<&'s Block>)> {
    let Stmt::Expr(Expr::If(_, then, otherwise)) = statement else {
        return None;
    };
    let otherwise = otherwise.as_ref();
    (ends_by_leaving(label, then) && !otherwise.is_some_and(block_diverges))
        .then_some((then, otherwise))
}

/// How many breaks `nest` would put last on their paths.
fn nestable_exits(label: &Label, statements: &[Stmt]) -> usize {
    let inside = |block: &Block| nestable_exits(label, &block.statements);
    (statements.iter().filter_map(|it| as_exit(label, it)))
        .map(|(then, otherwise)| 1 + inside(then) + otherwise.map_or(0, inside))
        .sum()
}

/// Moves what follows each exit into the other branch, which leaves the breaks with nothing to do.
fn nest(label: &Label, block: &mut Block) {
    let is_exit = |statement: &Stmt| as_exit(label, statement).is_some();
    let Some(position) = block.statements.iter().position(is_exit) else {
        return;
    };
    let mut rest = block.statements.split_off(position + 1);
    if let Stmt::Expr(Expr::If(_, then, otherwise)) = &mut block.statements[position] {
        let otherwise = otherwise.get_or_insert_default();
        otherwise.statements.append(&mut rest);
        nest(label, then);
        nest(label, otherwise);
    }
}
