//! Where `break` and `continue` go, and which of C's stack memory is freed on the way out of a scope.

use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

#[derive(Default)]
pub struct Scopes {
    /// The variable-length arrays in scope.
    arrays: Vec<Place>,
    /// What `alloca` gave, which is freed on return.
    allocas: Vec<Place>,
    /// The innermost comes last.
    exits: Vec<Exit>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Keyword {
    Break,
    Continue,
}

pub struct Exit {
    keyword: Keyword,
    jump: StmtKind,
    /// How many variable-length arrays are in scope there.
    arrays: usize,
    is_used: bool,
}

impl Scopes {
    pub fn add_array(&mut self, pointer: Place) {
        self.arrays.push(pointer);
    }

    pub fn add_alloca(&mut self, pointer: Place) {
        self.allocas.push(pointer);
    }

    pub fn array_count(&self) -> usize {
        self.arrays.len()
    }

    /// Ends the scope of all arrays but the first `kept`, and gives the code that frees them.
    pub fn close(&mut self, kept: usize, span: Span) -> Block {
        self.arrays
            .drain(kept..)
            .rev()
            .map(|it| free(&it, span))
            .collect()
    }

    pub fn frees_on_return(&self, span: Span) -> Block {
        let pointers = self.arrays.iter().rev().chain(&self.allocas);
        pointers.map(|it| free(it, span)).collect()
    }

    /// Makes `keyword` stand for `jump`, until `pop_exit`.
    pub fn push_exit(&mut self, keyword: Keyword, jump: StmtKind) {
        self.exits.push(Exit {
            keyword,
            jump,
            arrays: self.arrays.len(),
            is_used: false,
        });
    }

    /// Says whether anything took it.
    pub fn pop_exit(&mut self) -> bool {
        self.exits.pop().is_some_and(|exit| exit.is_used)
    }

    /// Gives the exits that there were.
    pub fn replace_exits(&mut self, exits: Vec<Exit>) -> Vec<Exit> {
        std::mem::replace(&mut self.exits, exits)
    }

    /// The code for a `break` or `continue`, if it has somewhere to go.
    pub fn leave(&mut self, keyword: Keyword, span: Span) -> Option<Block> {
        let exit = self.exits.iter_mut().rfind(|it| it.keyword == keyword)?;
        exit.is_used = true;
        let frees = self.arrays[exit.arrays..]
            .iter()
            .rev()
            .map(|it| free(it, span));
        Some(frees.chain([stmt(exit.jump.clone(), span)]).collect())
    }
}

fn free(pointer: &Place, span: Span) -> Stmt {
    let pointer = Place::new(pointer.kind.clone(), pointer.ty.clone(), span);
    memory_statement(MemoryOp::Free, vec![Expr::read(pointer)], span)
}
