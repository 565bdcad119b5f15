//! A function's control-flow graph, with every mention of a variable as an event in it.
//!
//! The paths are those that rustc's own checks follow, so that both agree on what is assigned
//! where.

mod recorder;

use crate::rust::tree::{Block, Expr, VarId};
use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    /// The start of the function. Event `n` is this, for variable `n`.
    Entry,
    /// `let x;`
    Declare,
    /// A pattern, a loop counter, or a `let` with a value.
    Bind,
    /// Of the whole variable.
    Assign,
    Use {
        /// It needs `mut`.
        mutates: bool,
        /// Its own storage is borrowed.
        lends: bool,
    },
}

/// A statement of a scope. The tail counts as one more.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub scope: usize,
    pub statement: usize,
}

pub struct Event {
    pub variable: VarId,
    pub action: Action,
    pub position: Position,
    /// The store whose removal would take this event with it.
    pub owner: Option<usize>,
    basic_block: usize,
}

/// A block. Scopes are numbered in the order in which they start, so 0 is the function's body.
pub struct Scope {
    pub parent: Option<Position>,
    pub depth: usize,
    pub in_loop: bool,
    /// The first event of each statement, and then of the tail.
    pub starts: Vec<usize>,
    /// The first event after the block.
    pub end: usize,
}

/// An assignment that changes nothing but (part of) one variable.
pub struct Store {
    /// The events of its operands, which the event of the variable itself follows.
    pub operands: Range<usize>,
}

/// Events that follow one another without a branch.
struct BasicBlock {
    first_event: usize,
    predecessors: Vec<usize>,
}

pub struct FlowGraph {
    pub events: Vec<Event>,
    /// The events of each variable, in order.
    pub by_variable: Vec<Vec<usize>>,
    pub scopes: Vec<Scope>,
    pub stores: Vec<Store>,
    basic_blocks: Vec<BasicBlock>,
}

impl FlowGraph {
    pub fn basic_block_count(&self) -> usize {
        self.basic_blocks.len()
    }

    /// Finds the events of the same variable that can come directly before `event`. The search goes
    /// back into a basic block only if `enters` agrees, which it must do at most once for each.
    pub fn preceding(
        &self,
        event: usize,
        enters: &mut dyn FnMut(usize) -> bool,
        found: &mut Vec<usize>,
    ) {
        let Event {
            variable,
            basic_block,
            ..
        } = self.events[event];
        let own = &self.by_variable[variable.0 as usize];
        // Most basic blocks of one search lie between the same two events of the variable.
        let mut gap = 0..0;
        let mut last_in = |basic_block: usize, end: usize| {
            if end <= gap.start || gap.end < end {
                let count = own.partition_point(|&other| other < end);
                gap = *own[..count].last()?..own.get(count).copied().unwrap_or(usize::MAX);
            }
            (gap.start >= self.basic_blocks[basic_block].first_event).then_some(gap.start)
        };
        if let Some(previous) = last_in(basic_block, event) {
            return found.push(previous);
        }
        let mut pending = self.basic_blocks[basic_block].predecessors.clone();
        while let Some(basic_block) = pending.pop() {
            if enters(basic_block) {
                let next = self.basic_blocks.get(basic_block + 1);
                match last_in(
                    basic_block,
                    next.map_or(usize::MAX, |next| next.first_event),
                ) {
                    Some(previous) => found.push(previous),
                    None => pending.extend_from_slice(&self.basic_blocks[basic_block].predecessors),
                }
            }
        }
    }

    /// The statement that holds `position`, in the innermost scope that also holds `other`.
    pub fn widen(&self, mut position: Position, mut other: usize) -> Position {
        while position.scope != other {
            let (own, theirs) = (&self.scopes[position.scope], &self.scopes[other]);
            match (own.parent, theirs.parent) {
                (Some(parent), _) if own.depth >= theirs.depth => position = parent,
                (_, Some(parent)) => other = parent.scope,
                _ => break,
            }
        }
        position
    }

    /// Visits each block of the body that was recorded, innermost first, with the number of its
    /// scope.
    pub fn edit_scopes(&self, body: &mut Block, edit: &mut dyn FnMut(usize, &mut Block)) {
        let mut editor = ScopeEditor {
            scopes: &self.scopes,
            started: 0,
            edit,
        };
        editor.block(body);
        assert!(editor.started == self.scopes.len(), "{OUTDATED}");
    }

    /// The first event after the block that holds an event, and so after what it binds.
    pub fn scope_end(&self, event: usize) -> usize {
        self.scopes[self.events[event].position.scope].end
    }

    /// The events that a variable declared at `position` is in scope for.
    pub fn extent(&self, position: Position) -> Range<usize> {
        let scope = &self.scopes[position.scope];
        scope.starts[position.statement]..scope.end
    }
}

const OUTDATED: &str = "the body has changed since its flow was recorded";

struct ScopeEditor<'a> {
    scopes: &'a [Scope],
    started: usize,
    edit: &'a mut dyn FnMut(usize, &mut Block),
}

impl ScopeEditor<'_> {
    fn block(&mut self, block: &mut Block) {
        let scope = self.started;
        self.started += 1;
        let points = self.scopes[scope].starts.len();
        assert!(points == block.statements.len() + 1, "{OUTDATED}");
        block.operands_mut(&mut |operand| self.expr(operand));
        (self.edit)(scope, block);
    }

    fn expr(&mut self, expr: &mut Expr) {
        expr.operands_mut(&mut |operand| self.expr(operand));
        expr.blocks_mut(&mut |block| self.block(block));
    }
}
