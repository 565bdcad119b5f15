//! Writes `if a != b { panic!("…") }` as `assert!(a == b, "…")`, where that takes one line.

use crate::rust::tidy::edit::take;
use crate::rust::tidy::effects::{is_constant, size};
use crate::rust::tree::{BinaryOp, Block, Expr, Stmt};

/// In characters, and in nodes of the tree.
const LONGEST_MESSAGE: usize = 24;
const LARGEST_SUBJECT: usize = 3;

pub fn introduce(body: &mut Block) {
    body.rewrite_blocks(&mut |block| {
        for statement in &mut block.statements {
            if let Stmt::Expr(Expr::If(test, then, None)) = statement
                && let [Stmt::Expr(Expr::Macro("panic", message))] = &mut then.statements[..]
                && let [Expr::Str(text)] = &message[..]
                && let Expr::Binary(operator, subject, value) = &mut **test
                && text.len() <= LONGEST_MESSAGE
                && (is_constant(value) && size(subject) <= LARGEST_SUBJECT)
                && subject.any(&mut |it| matches!(it, Expr::Variable(_)))
            {
                *operator = match operator {
                    BinaryOp::Equal => BinaryOp::NotEqual,
                    BinaryOp::NotEqual => BinaryOp::Equal,
                    _ => continue,
                };
                let arguments = vec![take(test), take(&mut message[0])];
                *statement = Stmt::Expr(Expr::Macro("assert", arguments));
            }
        }
    });
}
