//! Finds and removes the statements of a block, with due regard to the comments between them.

use crate::minic::build::is_code;
use crate::minic::*;

/// Moves a comment that trailed a removed statement to a line of its own.
pub fn detach_comment(stmt: &mut Stmt) {
    if let StmtKind::TrailingComment(text) = &mut stmt.kind {
        stmt.kind = StmtKind::Comment(vec![std::mem::take(text)]);
    }
}

pub fn remove_statement(block: &mut Block, index: usize) {
    block.remove(index);
    if let Some(next) = block.get_mut(index) {
        detach_comment(next);
    }
}

pub fn first_code(block: &[Stmt]) -> Option<usize> {
    block.iter().position(is_code)
}

pub fn last_code(block: &[Stmt]) -> Option<usize> {
    block.iter().rposition(is_code)
}

/// Whether a statement has no blocks and no jump.
pub fn is_straight(stmt: &Stmt) -> bool {
    !is_code(stmt) || matches!(stmt.kind, StmtKind::Assign(..) | StmtKind::Eval(_))
}
