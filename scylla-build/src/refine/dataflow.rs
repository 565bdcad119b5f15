//! Forward data flow over structured code, with one abstract value for each local.

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::minic::*;

const CHUNK: usize = 32;

/// The value of every local at one point. Copies share what they have not changed, which keeps a
/// branch cheap in a function with thousands of locals.
#[derive(Clone)]
pub struct State<T> {
    chunks: Rc<Vec<Rc<Vec<T>>>>,
}

impl<T: Copy + PartialEq> State<T> {
    pub fn new(values: &[T]) -> Self {
        let mut chunks = Vec::new();
        for chunk in values.chunks(CHUNK) {
            chunks.push(Rc::new(chunk.to_vec()));
        }
        State {
            chunks: Rc::new(chunks),
        }
    }

    pub fn get(&self, local: LocalId) -> T {
        self.chunks[local.index() / CHUNK][local.index() % CHUNK]
    }

    pub fn set(&mut self, local: LocalId, value: T) {
        if self.get(local) != value {
            let chunk = &mut Rc::make_mut(&mut self.chunks)[local.index() / CHUNK];
            Rc::make_mut(chunk)[local.index() % CHUNK] = value;
        }
    }

    fn differences(&self, other: &Self, visit: &mut dyn FnMut(LocalId)) {
        if Rc::ptr_eq(&self.chunks, &other.chunks) {
            return;
        }
        for index in 0..self.chunks.len() {
            let (ours, theirs) = (&self.chunks[index], &other.chunks[index]);
            if Rc::ptr_eq(ours, theirs) {
                continue;
            }
            let (ours, theirs) = (ours.as_slice(), theirs.as_slice());
            // Unoptimised, this is much quicker than an iterator.
            let mut offset = 0;
            while offset < ours.len() {
                if ours[offset] != theirs[offset] {
                    visit(LocalId((index * CHUNK + offset) as u32));
                }
                offset += 1;
            }
        }
    }
}

/// The states that have reached one point so far.
pub struct Merge<T> {
    joined: State<T>,
    /// Only what differs from this has to be joined when the next one arrives.
    latest: State<T>,
}

/// The states that have jumped to each open label.
pub struct Jumps<T> {
    breaks: BTreeMap<Label, Merge<T>>,
    continues: BTreeMap<Label, Merge<T>>,
}

impl<T> Default for Jumps<T> {
    fn default() -> Self {
        Jumps {
            breaks: BTreeMap::new(),
            continues: BTreeMap::new(),
        }
    }
}

/// A state, or `None` where control cannot be.
pub type Reached<T> = Option<State<T>>;

pub trait Forward {
    type Value: Copy + PartialEq;

    fn jumps(&mut self) -> &mut Jumps<Self::Value>;

    fn join(&mut self, first: Self::Value, second: Self::Value) -> Self::Value;

    /// An expression whose value goes to no local and decides no branch.
    fn evaluate(&mut self, expr: &mut Expr, state: &State<Self::Value>);

    fn assign(&mut self, place: &mut Place, value: &mut Expr, state: &mut State<Self::Value>);

    /// The states in which a condition is true and false.
    fn branch(&mut self, test: &mut Expr, state: State<Self::Value>) -> [Reached<Self::Value>; 2];

    /// A whole loop: finds the state at its head, and calls `iteration`.
    fn repeat(&mut self, stmt: &mut Stmt, entry: State<Self::Value>) -> Reached<Self::Value>;

    fn block(&mut self, block: &mut Block, entry: Reached<Self::Value>) -> Reached<Self::Value> {
        let mut state = entry?;
        for stmt in block {
            state = self.statement(stmt, state)?;
        }
        Some(state)
    }

    fn statement(
        &mut self,
        stmt: &mut Stmt,
        mut state: State<Self::Value>,
    ) -> Reached<Self::Value> {
        match &mut stmt.kind {
            StmtKind::Assign(place, value) => {
                self.assign(place, value, &mut state);
                Some(state)
            }
            StmtKind::If(condition, then, otherwise) => {
                let [if_true, if_false] = self.branch(condition, state);
                let mut ends = [self.block(then, if_true), self.block(otherwise, if_false)];
                self.merged(None, &mut ends)
            }
            StmtKind::Loop(..) => self.repeat(stmt, state),
            StmtKind::Labelled(label, body) => {
                let end = self.block(body, Some(state));
                let breaks = self.jumps().breaks.remove(label);
                self.merged(breaks, &mut [end])
            }
            StmtKind::Match { value, .. } => {
                self.evaluate(value, &state);
                let mut ends = Vec::new();
                stmt.blocks_mut(&mut |arm| ends.push(self.block(arm, Some(state.clone()))));
                self.merged(None, &mut ends)
            }
            StmtKind::Break(label) => {
                let earlier = self.jumps().breaks.remove(label);
                let all = self.merge(earlier, state);
                self.jumps().breaks.insert(*label, all);
                None
            }
            StmtKind::Continue(label) => {
                let earlier = self.jumps().continues.remove(label);
                let all = self.merge(earlier, state);
                self.jumps().continues.insert(*label, all);
                None
            }
            _ => {
                stmt.expressions_mut(&mut |expr| self.evaluate(expr, &state));
                (!stmt.is_jump()).then_some(state)
            }
        }
    }

    /// Runs a loop once from its head. Returns the states that go round again and that leave.
    fn iteration(
        &mut self,
        stmt: &mut Stmt,
        head: State<Self::Value>,
    ) -> [Reached<Self::Value>; 2] {
        let StmtKind::Loop(label, kind, body) = &mut stmt.kind else {
            unreachable!("only called on loops");
        };
        let [inside, finished] = match kind {
            LoopKind::Forever => [Some(head), None],
            LoopKind::While(condition) => self.branch(condition, head),
            LoopKind::Range(_) => [Some(head.clone()), Some(head)],
        };
        let end = self.block(body, inside);
        let continues = self.jumps().continues.remove(label);
        let breaks = self.jumps().breaks.remove(label);
        [
            self.merged(continues, &mut [end]),
            self.merged(breaks, &mut [finished]),
        ]
    }

    fn merge(
        &mut self,
        earlier: Option<Merge<Self::Value>>,
        state: State<Self::Value>,
    ) -> Merge<Self::Value> {
        let joined = match earlier {
            None => state.clone(),
            Some(Merge { mut joined, latest }) => {
                state.differences(&latest, &mut |local| {
                    joined.set(local, self.join(joined.get(local), state.get(local)));
                });
                joined
            }
        };
        Merge {
            joined,
            latest: state,
        }
    }

    fn merged(
        &mut self,
        mut all: Option<Merge<Self::Value>>,
        states: &mut [Reached<Self::Value>],
    ) -> Reached<Self::Value> {
        for state in states {
            if let Some(state) = state.take() {
                all = Some(self.merge(all, state));
            }
        }
        Some(all?.joined)
    }
}
