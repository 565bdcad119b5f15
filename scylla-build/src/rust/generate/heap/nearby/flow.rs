//! Finds the reads through one pointer that no change to the heap or to that pointer can come before.
//!
//! It follows jumps, so a loop may store or call on its way out. It has to see every path that the
//! borrow checker does.

use super::super::demands::{Demand, Takers};
use super::heap;
use super::origins::{Origin, Source, is_read, may_go_back, stepped_from};
use crate::rust::syntax::*;

/// The greater of two holds where paths meet.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum State {
    Unreachable,
    Unchanged,
    Changed,
}

pub struct Read<'c> {
    pub call: &'c mut Call,
    /// How many loops may repeat it.
    loops: usize,
}

struct Jump {
    /// A position in `targets`.
    target: usize,
    repeats: bool,
    state: State,
}

pub struct Flow<'c, 'o> {
    takers: &'o Takers,
    origin: Option<&'o Origin>,
    /// The variables that have been declared as a step from the origin's.
    aliases: Vec<VarId>,
    state: State,
    /// The loops and labelled blocks around this point, and whether each is a loop.
    targets: Vec<(Label, bool)>,
    jumps: Vec<Jump>,
    pub reads: Vec<Read<'c>>,
    /// Some read may be before where the pointer was at first.
    pub goes_back: bool,
    /// Some loop may go round again after a change.
    repeats_change: bool,
}

impl<'c, 'o> Flow<'c, 'o> {
    pub fn through(
        statements: impl Iterator<Item = &'c mut Stmt>,
        origin: Option<&'o Origin>,
        takers: &'o Takers,
    ) -> Self {
        let mut flow = Flow {
            takers,
            origin,
            aliases: Vec::new(),
            state: State::Unchanged,
            targets: Vec::new(),
            jumps: Vec::new(),
            reads: Vec::new(),
            goes_back: origin.is_some_and(|it| matches!(it.source, Source::Member(_))),
            repeats_change: false,
        };
        for statement in statements {
            if flow.state != State::Unchanged {
                break;
            }
            flow.statement(statement);
        }
        flow
    }

    /// Whether a loop may go round again after it has changed the heap.
    pub fn writes_as_it_goes(statement: &'c mut Stmt, takers: &'o Takers) -> bool {
        Flow::through([statement].into_iter(), None, takers).repeats_change
    }

    pub fn has_repeated_read(&self) -> bool {
        self.reads.iter().any(|it| it.loops > 0)
    }

    fn change(&mut self) {
        if self.state == State::Unchanged {
            self.state = State::Changed;
        }
    }

    fn is_own(&self, variable: VarId) -> bool {
        self.origin.is_some_and(|it| it.variable == variable)
    }

    /// Whether the value is in the same object as the origin's variable.
    fn is_step(&self, value: &Expr) -> bool {
        self.origin
            .is_some_and(|it| matches!(it.source, Source::Variable | Source::Pooled))
            && stepped_from(value).is_some_and(|it| self.is_own(it) || self.aliases.contains(&it))
    }

    fn statement(&mut self, statement: &'c mut Stmt) {
        let replaces = match &*statement {
            Stmt::Let {
                variable, value, ..
            } => {
                let is_alias = value.as_ref().is_some_and(|it| self.is_step(it));
                self.aliases.extend(is_alias.then_some(variable));
                self.is_own(*variable)
            }
            Stmt::LetTuple(variables, _) => variables.iter().any(|&it| self.is_own(it)),
            Stmt::Assign(Expr::Variable(variable), value) => {
                let is_step = self.is_step(value);
                self.aliases.retain(|it| is_step || it != variable);
                self.goes_back |= is_step && self.is_own(*variable);
                !is_step && self.is_own(*variable)
            }
            Stmt::Assign(place, value) => self
                .origin
                .is_some_and(|it| it.is_replaced_by(place, value)),
            _ => false,
        };
        statement.operands_mut(&mut |it| self.expression(it));
        if replaces {
            self.change();
        }
    }

    fn block(&mut self, block: &'c mut Block) {
        let (reads, jumps) = (self.reads.len(), self.jumps.len());
        block
            .statements
            .iter_mut()
            .for_each(|it| self.statement(it));
        block.tail.iter_mut().for_each(|it| self.expression(it));
        let innermost = self.targets.iter().rposition(|(_, is_loop)| *is_loop);
        let stays = |it: &Jump| it.repeats || Some(it.target) > innermost;
        if self.state == State::Unreachable && !self.jumps[jumps..].iter().any(stays) {
            for read in &mut self.reads[reads..] {
                read.loops = read.loops.saturating_sub(1);
            }
        }
    }

    fn expression(&mut self, expr: &'c mut Expr) {
        let replaces = match &*expr {
            Expr::Binding(variable) => self.is_own(*variable),
            Expr::Borrow { place, .. } => matches!(**place, Expr::Variable(it) if self.is_own(it)),
            // A callee may change the member.
            Expr::Call(call)
                if let Some(
                    origin @ Origin {
                        source: Source::Member(_),
                        ..
                    },
                ) = self.origin =>
            {
                call.arguments.contains(&Expr::Variable(origin.variable))
            }
            other => *other == heap(),
        };
        if replaces {
            self.change();
        }
        if self.takers.demand_at(expr) == Some(Demand::Reads) {
            return self.reading(expr);
        }
        let ends = expr.stops() || matches!(expr, Expr::Return(_));
        match expr {
            Expr::If(condition, then, otherwise) => {
                self.expression(condition);
                let skipped = otherwise.is_none().then_some(self.state);
                self.branches([then].into_iter().chain(otherwise));
                self.state = self.state.max(skipped.unwrap_or(State::Unreachable));
            }
            Expr::Match(scrutinee, arms) => {
                self.expression(scrutinee);
                let mut bodies = Vec::new();
                for Arm { patterns, body } in arms {
                    patterns.iter_mut().for_each(|it| self.expression(it));
                    bodies.push(body);
                }
                self.branches(bodies.into_iter());
            }
            Expr::Binary(BinaryOp::And | BinaryOp::Or, left, right) => {
                self.expression(left);
                let skipped = self.state;
                self.expression(right);
                self.state = self.state.max(skipped);
            }
            Expr::Block(label, body) => {
                let jumps = self.jumps.len();
                self.targets.push((label.clone(), false));
                self.block(body);
                self.leave_target(jumps);
            }
            Expr::Loop(label, body) => self.repeating(label, None, false, body),
            Expr::While(label, condition, body) => {
                self.repeating(label, Some(condition), true, body)
            }
            Expr::For(label, _, range, body) => {
                self.expression(range);
                self.repeating(label, None, true, body);
            }
            Expr::Unsafe(_) | Expr::Closure(..) => self.change(),
            Expr::Break(label) => self.jump(label, false),
            Expr::Continue(label) => self.jump(label, true),
            other => other.operands_mut(&mut |it| self.expression(it)),
        }
        if ends {
            self.state = State::Unreachable;
        }
    }

    /// A call that is given the heap, and does not change it.
    fn reading(&mut self, expr: &'c mut Expr) {
        let is_own = matches!(&*expr, Expr::Method(pointer, _, call) if is_read(call) && self.follows(pointer));
        match expr {
            Expr::Method(pointer, _, call) => {
                let goes_back = may_go_back(pointer)
                    || stepped_from(pointer).is_some_and(|it| !self.is_own(it));
                self.unless_heap(pointer);
                if !is_own {
                    call.arguments
                        .iter_mut()
                        .for_each(|it| self.unless_heap(it));
                } else if self.state == State::Unchanged {
                    let loops = self.targets.iter().filter(|(_, is_loop)| *is_loop).count();
                    self.reads.push(Read { call, loops });
                    self.goes_back |= goes_back;
                }
            }
            other => other.operands_mut(&mut |it| self.unless_heap(it)),
        }
    }

    fn unless_heap(&mut self, operand: &'c mut Expr) {
        if *operand != heap() {
            self.expression(operand);
        }
    }

    fn follows(&self, pointer: &Expr) -> bool {
        self.origin.is_some_and(|origin| {
            let aliases = |it| {
                if self.aliases.contains(&it) {
                    origin.variable
                } else {
                    it
                }
            };
            Origin::of(pointer, &aliases).as_ref() == Some(origin)
        })
    }

    /// Exactly one of them runs.
    fn branches(&mut self, blocks: impl Iterator<Item = &'c mut Block>) {
        let (before, mut after) = (self.state, State::Unreachable);
        for block in blocks {
            self.state = before;
            self.block(block);
            after = after.max(self.state);
        }
        self.state = after;
    }

    fn repeating(
        &mut self,
        label: &Label,
        condition: Option<&'c mut Expr>,
        can_end: bool,
        body: &'c mut Block,
    ) {
        let (reads, jumps, target) = (self.reads.len(), self.jumps.len(), self.targets.len());
        self.targets.push((label.clone(), true));
        condition.into_iter().for_each(|it| self.expression(it));
        self.jumps.extend(can_end.then_some(Jump {
            target,
            repeats: false,
            state: self.state,
        }));
        self.block(body);
        let repeats = self.jumps[jumps..]
            .iter()
            .filter(|it| it.repeats && it.target == target);
        if repeats.map(|it| it.state).fold(self.state, State::max) == State::Changed {
            // The next round starts after the change.
            self.repeats_change = true;
            self.reads.truncate(reads);
            (self.jumps[jumps..].iter_mut()).for_each(|it| it.state = State::Changed);
        }
        self.state = State::Unreachable;
        self.leave_target(jumps);
    }

    /// The jumps from this position on are those inside it.
    fn leave_target(&mut self, first: usize) {
        self.targets.pop();
        for jump in self.jumps.split_off(first) {
            match jump.target == self.targets.len() {
                true if jump.repeats => {}
                true => self.state = self.state.max(jump.state),
                false => self.jumps.push(jump),
            }
        }
    }

    /// One that leaves these statements also leaves the scope of the look-up.
    fn jump(&mut self, label: &Label, repeats: bool) {
        let is_target = |(own, is_loop): &(Label, bool)| match label {
            Some(_) => own == label,
            None => *is_loop,
        };
        let state = std::mem::replace(&mut self.state, State::Unreachable);
        let target = self.targets.iter().rposition(is_target);
        self.jumps.extend(target.map(|target| Jump {
            target,
            repeats,
            state,
        }));
    }
}
