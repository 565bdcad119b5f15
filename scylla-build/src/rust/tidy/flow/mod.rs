//! Every access to a function's variables, in order, with the paths that control takes between them.
//!
//! The paths are those that rustc's own checks follow, so that both agree on what is assigned where.
//! Events point back into the tree by address, so a pass applies its findings innermost block first.

mod recorder;

use crate::rust::tree::{Block, Stmt, VarId};
use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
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
    pub access: Access,
    pub site: *const VarId,
    pub position: Position,
    /// The store whose removal would take this event with it.
    pub owner: Option<usize>,
    run: usize,
}

/// A block. Scope 0 is the function's body.
pub struct Scope {
    pub block: *const Block,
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
    pub statement: *const Stmt,
    /// The events of its operands, which the event of the variable itself follows.
    pub operands: Range<usize>,
}

/// Events that follow one another without a branch.
struct Run {
    first_event: usize,
    predecessors: Vec<usize>,
}

pub struct Flow {
    pub events: Vec<Event>,
    /// The events of each variable, in order.
    pub by_variable: Vec<Vec<usize>>,
    pub scopes: Vec<Scope>,
    pub stores: Vec<Store>,
    runs: Vec<Run>,
}

impl Flow {
    pub fn run_count(&self) -> usize {
        self.runs.len()
    }

    /// Finds the events of the same variable that can come directly before `event`. The search goes
    /// back into a run only if `enters` agrees, which it must do at most once for each.
    pub fn preceding(
        &self,
        event: usize,
        enters: &mut dyn FnMut(usize) -> bool,
        found: &mut Vec<usize>,
    ) {
        let Event { variable, run, .. } = self.events[event];
        let own = &self.by_variable[variable.0 as usize];
        // Most runs of one search lie between the same two events of the variable.
        let mut gap = 0..0;
        let mut last_in = |run: usize, end: usize| {
            if end <= gap.start || gap.end < end {
                let count = own.partition_point(|&other| other < end);
                gap = *own[..count].last()?..own.get(count).copied().unwrap_or(usize::MAX);
            }
            (gap.start >= self.runs[run].first_event).then_some(gap.start)
        };
        if let Some(previous) = last_in(run, event) {
            return found.push(previous);
        }
        let mut pending = self.runs[run].predecessors.clone();
        while let Some(run) = pending.pop() {
            if enters(run) {
                let next = self.runs.get(run + 1);
                match last_in(run, next.map_or(usize::MAX, |next| next.first_event)) {
                    Some(previous) => found.push(previous),
                    None => pending.extend_from_slice(&self.runs[run].predecessors),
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
