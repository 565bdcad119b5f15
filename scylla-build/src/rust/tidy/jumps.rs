//! Removes the jumps that lead where control would go anyway.

use crate::rust::syntax::block_of;
use crate::rust::tree::{Block, Expr, Label, Stmt};
use std::mem;

/// How many early exits of a labelled block may become nested `else` blocks.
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
            | Expr::For(label, _, _, body) => {
                if exits.iter().any(|exit| matches!(exit, Expr::Break(_))) {
                    body.rewrite(&mut |inner| {
                        if matches!(inner, Expr::Break(_)) && exits.contains(inner) {
                            *inner = Expr::Break(label.clone());
                            self.changed = true;
                        }
                    });
                }
                self.block(body, &[Expr::Continue(label.clone())]);
            }
            Expr::Block(label @ Some(_), body) => {
                self.changed |= nest_exits(label, body);
                self.block(body, &[exits, &[Expr::Break(label.clone())]].concat());
            }
            _ => expr.blocks_mut(&mut |block| self.block(block, exits)),
        }
    }
}

/// Whether a loop ends by leaving, and never starts again, as `do … while (0)` does.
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
    let is_exit = |statement: &Stmt| matches!(statement, Stmt::Expr(Expr::If(_, then, None)) if ends_by_leaving(label, then));
    let exits: Vec<usize> = (0..body.statements.len())
        .filter(|&position| is_exit(&body.statements[position]))
        .collect();
    if !(1..=MOST_NESTED_EXITS).contains(&exits.len()) || body.tail.is_some() {
        return false;
    }
    let mut breaks = 0;
    body.walk(&mut |expr| {
        breaks += usize::from(matches!(expr, Expr::Break(target) if target == label));
    });
    if breaks > exits.len() {
        return false;
    }
    for &position in exits.iter().rev() {
        let rest = body.statements.split_off(position + 1);
        if let Stmt::Expr(Expr::If(_, _, otherwise)) = &mut body.statements[position] {
            *otherwise = Some(block_of(rest));
        }
    }
    true
}
