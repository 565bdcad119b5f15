//! Control flow.

use std::collections::BTreeMap;

use super::Run;
use super::state::{State, Step};
use super::sway::{Memory, Slot, Sway};
use crate::clang::ast::*;

/// Widening settles nearly every loop in two.
pub const MOST_PASSES: usize = 3;

/// The states that are on their way somewhere.
#[derive(Default)]
pub struct Jumps {
    pub broken: State,
    pub continued: State,
    /// Into a `case`, and into `default`.
    switched: [State; 2],
    has_default: bool,
    labels: BTreeMap<String, State>,
}

impl Run<'_, '_> {
    pub(super) fn run(&mut self) {
        let (body, start) = (self.body, self.state.clone());
        for _ in 0..MOST_PASSES {
            let labels = self.jumps.labels.clone();
            self.state = start.clone();
            for stmt in body.prologue.iter().chain([&body.block]) {
                self.stmt(stmt);
            }
            for exit in &mut self.exits {
                exit.join(&self.state);
            }
            if self.jumps.labels == labels {
                break;
            }
        }
    }

    pub(super) fn stmt(&mut self, stmt: &Stmt) {
        if !self.state.is_reached && !stmt.has_label {
            return;
        }
        match &stmt.kind {
            StmtKind::Expr(value) => self.latest = self.value(value),
            StmtKind::Declare(variable, value) => self.declare(*variable, value.as_ref()),
            StmtKind::If(condition, then, otherwise) => {
                let [no, yes] = self.fork(condition).1;
                self.state = yes;
                self.stmt(then);
                let after_then = std::mem::replace(&mut self.state, no);
                otherwise.iter().for_each(|it| self.stmt(it));
                self.state.join(&after_then);
            }
            StmtKind::For {
                start,
                condition,
                step,
                body,
            } => {
                start.iter().for_each(|it| self.stmt(it));
                self.repeat([condition.as_ref(), step.as_ref()], body, true);
            }
            StmtKind::DoWhile(body, condition) => self.repeat([Some(condition), None], body, false),
            StmtKind::Switch(value, body) => self.switch(value, body),
            StmtKind::Labelled(targets, labelled) => {
                for target in targets {
                    let jumps = &mut self.jumps;
                    jumps.has_default |= matches!(target, Target::Default);
                    self.state.join(match target {
                        Target::Name(name) => jumps.labels.entry(name.clone()).or_default(),
                        Target::Case(..) => &jumps.switched[0],
                        Target::Default => &jumps.switched[1],
                    });
                }
                self.stmt(labelled);
            }
            StmtKind::Goto(label) => {
                let arriving = self.jumps.labels.entry(label.clone()).or_default();
                arriving.merge(&std::mem::take(&mut self.state), Sway::widen);
            }
            StmtKind::Break => self.jumps.broken.join(&std::mem::take(&mut self.state)),
            StmtKind::Continue => self.jumps.continued.join(&std::mem::take(&mut self.state)),
            StmtKind::Return(value) => {
                let (result, fork) = match value {
                    Some(value) => self.fork(value),
                    None => (
                        Sway::default(),
                        [self.state.clone(), std::mem::take(&mut self.state)],
                    ),
                };
                self.outcome.result = self.outcome.result.join(&result);
                for (exit, state) in self.exits.iter_mut().zip(&fork) {
                    exit.join(state);
                }
            }
            _ => stmt.statements(&mut |it| self.stmt(it)),
        }
    }

    fn declare(&mut self, variable: VariableRef, value: Option<&Expr>) {
        let mut held = value.map(|it| self.value(it)).unwrap_or_default();
        match self.body.variables[variable].ty {
            CType::VariableArray(_, Some(length)) => {
                let length = self
                    .state
                    .get(&[Step::Variable(length)])
                    .unwrap_or_default();
                // Nothing tells C that the stack has run out.
                self.rely_on(length.up.wide_input());
                held = Sway::start_of(Memory {
                    measured_by: length.up.by,
                    ..Memory::default()
                });
            }
            CType::Array(..) => self.search.store(
                Slot::Variable(self.function, variable),
                &std::mem::take(&mut held),
            ),
            _ => {}
        }
        self.state.forget(&[Step::Variable(variable)]);
        self.state.refine(vec![Step::Variable(variable)], held);
    }

    fn switch(&mut self, value: &Expr, body: &Stmt) {
        self.value(value);
        let any = std::mem::take(&mut self.state);
        let listed = self.limited(any.clone(), value, &|it| *it = Sway::default());
        let jumps = &mut self.jumps;
        let switched = std::mem::replace(&mut jumps.switched, [listed, any]);
        let (broken, had_default) = (
            std::mem::take(&mut jumps.broken),
            std::mem::take(&mut jumps.has_default),
        );
        match &body.kind {
            StmtKind::Block(parts) => parts.iter().for_each(|it| self.stmt(it)),
            _ => self.stmt(body),
        }
        let jumps = &mut self.jumps;
        let [_, any] = std::mem::replace(&mut jumps.switched, switched);
        if !std::mem::replace(&mut jumps.has_default, had_default) {
            self.state.join(&any);
        }
        self.state
            .join(&std::mem::replace(&mut jumps.broken, broken));
    }
}
