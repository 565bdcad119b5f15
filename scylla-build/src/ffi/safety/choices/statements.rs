//! Control flow.

use std::collections::BTreeMap;

use super::Run;
use super::state::{Path, State, Step, path};
use super::sway::{Limit, Memory, Slot, Sway};
use crate::clang::ast::*;
use crate::ffi::reading::syntax::{Node, bare, step_of};

/// Widening settles nearly every loop in two.
const MOST_PASSES: usize = 3;

/// The states that are on their way somewhere.
#[derive(Default)]
pub struct Jumps {
    broken: State,
    continued: State,
    /// Into a `case`, and into `default`.
    switched: [State; 2],
    has_default: bool,
    labels: BTreeMap<String, State>,
}

impl Run<'_, '_, '_> {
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
                self.rely_on(
                    length
                        .up
                        .by
                        .first()
                        .copied()
                        .filter(|_| length.up.is_wide()),
                );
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

    fn repeat(
        &mut self,
        heading @ [condition, step]: [Option<&Expr>; 2],
        body: &Stmt,
        tests_first: bool,
    ) {
        self.count_turns(heading, body);
        let broken = std::mem::take(&mut self.jumps.broken);
        let continued = std::mem::take(&mut self.jumps.continued);
        let test = |run: &mut Self| {
            if let Some(condition) = condition {
                let [no, yes] = run.fork(condition).1;
                run.jumps.broken.join(&no);
                run.state = yes;
            }
        };
        let mut start = self.state.clone();
        for _ in 0..MOST_PASSES {
            if tests_first {
                test(self);
            }
            self.stmt(body);
            self.state.join(&std::mem::take(&mut self.jumps.continued));
            step.into_iter().for_each(|it| _ = self.value(it));
            if !tests_first {
                test(self);
            }
            let end = std::mem::replace(&mut self.state, start.clone());
            self.state.merge(&end, Sway::widen);
            if self.state == start {
                break;
            }
            start = self.state.clone();
        }
        self.state = std::mem::replace(&mut self.jumps.broken, broken);
        self.jumps.continued = continued;
    }

    /// Who chooses the number of turns chooses how far everything goes that moves on each. What the
    /// body compares or sets anew, it is taken to keep in bounds.
    fn count_turns(&mut self, heading: [Option<&Expr>; 2], body: &Stmt) {
        let ast = self.search.facts.ast;
        let (mut steps, mut tended) = (Vec::new(), Vec::<Path>::new());
        for part in heading.into_iter().flatten() {
            part.walk(&mut |node| steps.extend(node.assignment()));
        }
        body.walk(&mut |node| match node {
            Node::Expr(Expr {
                kind: ExprKind::Compare(_, left, _),
                ..
            }) => {
                let tested = Node::Expr(bare(left))
                    .assignment()
                    .map_or(bare(left), |it| &it.target);
                tended.extend(path(ast, tested));
            }
            Node::Stmt(Stmt {
                kind: StmtKind::Declare(variable, _),
                ..
            }) => tended.push(vec![Step::Variable(*variable)]),
            _ => match node.assignment() {
                Some(it) if step_of(it).is_some() => steps.push(it),
                Some(it) => tended.extend(path(ast, &it.target)),
                None => {}
            },
        });
        let stepped = steps.iter().filter(|it| step_of(it).is_some());
        let stepped: Vec<_> = stepped.filter_map(|it| path(ast, &it.target)).collect();
        let turns = heading[0].and_then(|it| self.turns(it, &stepped));
        let Some(turns) = turns.filter(|it| it.is_chosen() && it.value > 0) else {
            return;
        };
        let mut tested = Vec::new();
        if let Some(condition) = heading[0] {
            condition
                .walk(&mut |node| tested.extend(node.expression().and_then(|it| path(ast, it))));
        }
        for assignment in steps {
            let (target, Some((sign, _))) = (&assignment.target, step_of(assignment)) else {
                continue;
            };
            let is_tested = |path| tested.contains(&path);
            let Some(path) =
                path(ast, target).filter(|it| is_tested(it.clone()) || !tended.contains(it))
            else {
                continue;
            };
            // What counts down is stopped by the condition, and what counts up is one short of it.
            if sign > 0 || !is_tested(path.clone()) {
                let each = target.ty.element().map_or(1, |it| self.size(it));
                let last = Limit {
                    value: turns.value - 1,
                    ..turns.clone()
                };
                let moved = Sway::number(last, Limit::default()).times(sign * each);
                let value = self.peek(target).plus(&moved);
                self.state.refine(path, value);
            }
            // It has been moved by all its steps at once.
            tested.retain(|it| Some(it) != super::state::path(ast, target).as_ref());
            tended.extend(super::state::path(ast, target));
        }
    }
}
