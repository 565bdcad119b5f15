//! One numbering for the locals of all functions, for analyses that keep their facts in one table.

use std::ops::Range;

use super::{FunctionId, LocalId, Program};

pub struct LocalNumbers {
    /// That of each function's first local, and then the count.
    firsts: Vec<usize>,
}

impl LocalNumbers {
    pub fn of(program: &Program) -> Self {
        let mut firsts = vec![0];
        for (index, function) in program.functions.iter().enumerate() {
            firsts.push(firsts[index] + function.locals.len());
        }
        Self { firsts }
    }

    pub fn count(&self) -> usize {
        self.firsts[self.firsts.len() - 1]
    }

    pub fn number(&self, function: FunctionId, local: LocalId) -> usize {
        self.firsts[function.index()] + local.index()
    }

    pub fn range(&self, function: FunctionId) -> Range<usize> {
        self.firsts[function.index()]..self.firsts[function.index() + 1]
    }
}
