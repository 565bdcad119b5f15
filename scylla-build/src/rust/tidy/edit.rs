//! Small edits that several passes share. None of them loses a comment.

use crate::rust::tree::{Block, Expr, Stmt};
use std::mem;

/// Moves an expression out of a tree that is about to be overwritten or dropped.
pub fn take(expr: &mut Expr) -> Expr {
    mem::replace(expr, Expr::Wildcard)
}

impl Expr {
    pub fn replace(&mut self, old: &Expr, new: &Expr) {
        self.rewrite(&mut |part| {
            if part == old {
                *part = new.clone();
            }
        });
    }
}

impl Block {
    pub fn has_code(&self) -> bool {
        self.tail.is_some() || self.statements.iter().any(Stmt::is_code)
    }

    /// The position of the last statement that is code, if no tail follows it.
    pub fn last_code(&self) -> Option<usize> {
        let position = self.statements.iter().rposition(Stmt::is_code);
        position.filter(|_| self.tail.is_none())
    }

    pub fn last_statement(&self) -> Option<&Stmt> {
        Some(&self.statements[self.last_code()?])
    }

    /// A comment that trailed the statement gets a line of its own.
    pub fn remove(&mut self, position: usize) -> Stmt {
        if let Some(next) = self.statements.get_mut(position + 1) {
            detach(next);
        }
        self.statements.remove(position)
    }

    /// Replaces each statement by those that `replace` adds to the list.
    pub fn replace_each(&mut self, mut replace: impl FnMut(&mut Stmt, &mut Vec<Stmt>)) {
        let mut replaced = Vec::with_capacity(self.statements.len());
        let mut was_removed = false;
        for statement in &mut self.statements {
            if was_removed {
                detach(statement);
            }
            let length = replaced.len();
            replace(statement, &mut replaced);
            was_removed = replaced.len() == length;
        }
        self.statements = replaced;
    }
}

/// Moves a statement to the list that `replace_each` is building.
pub fn keep(statement: &mut Stmt, list: &mut Vec<Stmt>) {
    list.push(mem::replace(statement, Stmt::BlankLine));
}

/// Adds the statements of a block that has no tail to the list.
pub fn splice(block: &mut Block, list: &mut Vec<Stmt>) {
    if let Some(first) = block.statements.first_mut() {
        detach(first);
    }
    list.append(&mut block.statements);
}

fn detach(statement: &mut Stmt) {
    if let Stmt::TrailingComment(text) = statement {
        *statement = Stmt::Comment(vec![mem::take(text)]);
    }
}
