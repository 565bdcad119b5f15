//! Gathers tests that follow one another into one condition, of an `if` or of a `while`.

use super::edit::{keep, take};
use super::effects::{block_diverges, has_statements, size};
use super::fold::negated;
use super::types::Types;
use crate::rust::tree::{BinaryOp, Block, Expr, Stmt};
use std::mem;

/// In nodes. A larger condition would not stay on one line.
const LARGEST_MERGED: usize = 13;

/// Turns `if a { if b { x } }` into `if a && b { x }`, and `if a { x } else if b { x }` into
/// `if a || b { x }`.
pub fn merge(body: &mut Block) {
    body.rewrite(&mut |expr| {
        let Expr::If(outer, then, otherwise) = expr else {
            return;
        };
        if otherwise.is_none()
            && let Some(Stmt::Expr(Expr::If(inner, innermost, None))) = only_statement(then)
            && is_plain(outer)
            && is_plain(inner)
        {
            **outer = joined(BinaryOp::And, take(outer), take(inner));
            *then = mem::take(innermost);
        } else if let Some(Block { statements, tail }) = otherwise
            && let ([Stmt::Expr(next)], None) | ([], Some(next)) =
                (statements.as_mut_slice(), tail.as_deref_mut())
            && let Expr::If(second, same, rest) = next
            && same == then
            && is_plain(outer)
            && is_plain(second)
        {
            **outer = joined(BinaryOp::Or, take(outer), take(second));
            *otherwise = rest.take();
        }
    });
}

/// Blank lines may be lost, but a comment may not.
fn only_statement(block: &mut Block) -> Option<&mut Stmt> {
    let mut statements = block.statements.iter_mut().filter(|it| !it.is_blank());
    let first = statements.next();
    first.filter(|_| statements.next().is_none() && block.tail.is_none())
}

/// Turns `if a { return x } if b { return x }` into `if a || b { return x }`.
pub fn merge_exits(body: &mut Block) {
    body.rewrite_blocks(&mut |block| {
        block.replace_each(|statement, list| {
            if let Some(Stmt::Expr(Expr::If(first, exit, None))) = list.last_mut()
                && let Stmt::Expr(Expr::If(second, same, None)) = statement
                && (size(first) + size(second) <= LARGEST_MERGED && same == exit)
                && (is_plain(first) && is_plain(second) && block_diverges(exit))
            {
                **first = joined(BinaryOp::Or, take(first), take(second));
            } else {
                keep(statement, list);
            }
        });
    });
}

fn is_plain(test: &Expr) -> bool {
    !matches!(test, Expr::Let(..)) && !test.any(&mut has_statements)
}

/// Groups to the left, which needs no parentheses.
pub fn joined(joint: BinaryOp, first: Expr, second: Expr) -> Expr {
    match second {
        Expr::Binary(inner, left, right) if inner == joint => {
            Expr::Binary(joint, Box::new(joined(joint, first, *left)), right)
        }
        _ => Expr::Binary(joint, Box::new(first), Box::new(second)),
    }
}

/// Turns `loop { if !c { break } … }` into `while c { … }`.
pub fn introduce_while(body: &mut Block, types: &Types) {
    body.rewrite(&mut |expr| {
        let Expr::Loop(label, body) = expr else {
            return;
        };
        let Some(first) = body.statements.iter().position(Stmt::is_code) else {
            return;
        };
        if let Stmt::Expr(Expr::If(condition, then, None)) = &mut body.statements[first]
            && then.statements == [Stmt::Expr(Expr::Break(label.clone()))]
            && is_plain(condition)
        {
            let condition = Box::new(negated(take(condition), types));
            body.remove(first);
            *expr = Expr::While(label.take(), condition, mem::take(body));
        }
    });
}
