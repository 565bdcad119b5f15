//! Removes the code that rustc sees is never reached, and would warn of. Most of it is the
//! `unreachable!()` with which the generator ends each block that the plan knows never completes.

use super::edit::take;
use super::effects::{diverges, keep_effects, operand_diverges};
use crate::rust::tree::{Block, Expr, Stmt};

pub fn remove(body: &mut Block) {
    body.rewrite_blocks(&mut |block| {
        let end = block.statements.iter().position(|statement| {
            let mut found = false;
            statement.operands(&mut |operand| found = found || diverges(operand));
            found
        });
        let Some(end) = end else {
            return;
        };
        block.tail = None;
        let mut rest = block.statements.split_off(end);
        let mut operands = Vec::new();
        rest[0].operands_mut(&mut |operand| operands.push(take(operand)));
        keep_until_divergence(operands, &mut block.statements);
        // The comments that follow directly may be about the jump.
        let comments = rest.drain(1..).take_while(|statement| !statement.is_code());
        block.statements.extend(comments);
    });
}

fn keep_until_divergence(operands: Vec<Expr>, list: &mut Vec<Stmt>) {
    for mut operand in operands {
        if operand_diverges(&operand) {
            let mut inner = Vec::new();
            operand.operands_mut(&mut |operand| inner.push(take(operand)));
            return keep_until_divergence(inner, list);
        }
        let is_last = diverges(&operand);
        keep_effects(operand, list);
        if is_last {
            return;
        }
    }
}
