//! What C counts on of its globals: one thread at a time, and calls in the right order.

use std::collections::{BTreeMap, BTreeSet};

use crate::clang::ast::*;
use crate::clang::survey::{Home, Symbol};
use crate::ffi::cut::Cut;
use crate::ffi::facts::Facts;
use crate::ffi::reading::syntax::{Node, bare, is_null, step_of};
use crate::ffi::reading::{Effect, Origin, system};
use crate::minic::BinaryOp;

pub enum Disorder {
    /// It follows a pointer that only an earlier call sets.
    Unset(GlobalRef),
    /// It frees a pointer, and leaves it for C to use.
    Dangling(GlobalRef),
    /// Each call moves a position that nothing tests.
    Creeping(GlobalRef),
}

/// What one function's body does with globals that are numbers or pointers.
#[derive(Default)]
struct Uses {
    tested: BTreeSet<GlobalRef>,
    /// With the sign of the step, which is 0 for any other assignment.
    assigned: BTreeSet<(GlobalRef, i128)>,
    /// They say where in memory to go.
    positions: BTreeSet<GlobalRef>,
}

pub struct Globals<'a> {
    facts: Facts<'a>,
    cut: &'a Cut,
    uses: BTreeMap<Symbol, Uses>,
    /// What C does, in any function.
    by_c: BTreeMap<Origin, Effect>,
    /// The state that two threads must not be in at once.
    guarded: BTreeSet<Symbol>,
}

impl<'a> Globals<'a> {
    pub fn new(facts: Facts<'a>, cut: &'a Cut) -> Self {
        let symbols = &cut.c | &cut.rust;
        let body = |symbol| match symbol {
            Symbol::Function(function) => Some((symbol, Uses::of(facts.readable_body(function)?))),
            Symbol::Global(_) => None,
        };
        let mut globals = Self {
            facts,
            cut,
            uses: symbols.iter().copied().filter_map(body).collect(),
            by_c: facts.effects().within(&cut.c),
            guarded: BTreeSet::new(),
        };
        globals.guard(&symbols);
        globals
    }

    /// Translated code may race on its own numbers, unless it goes on to call C.
    fn guard(&mut self, symbols: &BTreeSet<Symbol>) {
        let (facts, cut) = (self.facts, self.cut);
        let effects = facts.effects().within(symbols);
        let mut near_c = cut.c.clone();
        for &function in &facts.ast.api.functions {
            let closure = facts.closure(Symbol::Function(function));
            if cut
                .untranslated
                .iter()
                .any(|&it| cut.is_only_c(facts, it) && closure.contains(&Symbol::Function(it)))
            {
                near_c.extend(closure);
            }
        }
        let in_initialisers: BTreeSet<_> = (symbols.iter())
            .filter(|it| matches!(it, Symbol::Global(_)))
            .flat_map(|&it| &facts.surveyed(it).uses)
            .collect();
        for &symbol in symbols {
            let (home, name) = (facts.surveyed(symbol).home, &facts.declaration(symbol).name);
            let is_state = match symbol {
                Symbol::Function(function) => {
                    cut.c.contains(&symbol)
                        && !facts.is_defined(symbol)
                        && (system::has_state(name)
                            || home == Home::Nowhere && facts.known(function).is_none())
                }
                Symbol::Global(global) => {
                    let it = &facts.ast.globals[global];
                    let effect = |depth| {
                        effects
                            .get(&Origin::Global(global, depth))
                            .copied()
                            .unwrap_or_default()
                    };
                    let holds_pointer = facts.holds_pointer(&it.ty);
                    let is_assigned =
                        effect(0).any(Effect::WRITTEN) || in_initialisers.contains(&symbol);
                    let changes = !it.is_const && is_assigned
                        || holds_pointer
                            && effect(1).any(Effect::WRITTEN)
                            && !effect(1).any(Effect::LOST);
                    changes
                        && !it.is_thread_local
                        && home != Home::System
                        && (holds_pointer || near_c.contains(&symbol))
                }
            };
            self.guarded.extend(is_state.then_some(symbol));
        }
    }

    /// Some state that a call has to have to itself.
    pub fn guarded_in(&self, closure: &BTreeSet<Symbol>) -> Option<Symbol> {
        self.guarded.intersection(closure).next().copied()
    }

    /// Whether a call may wait for another thread, which a lock would then keep out for ever.
    pub fn waits(&self, closure: &BTreeSet<Symbol>) -> bool {
        self.facts.calls_system(closure, &system::waits)
            || self.facts.any_habit(closure, &|it| it.spins)
    }

    pub fn disorder(&self, closure: &BTreeSet<Symbol>) -> Option<Disorder> {
        let effects = self.facts.effects().within(closure);
        let in_c = self.facts.effects().within(&(closure & &self.cut.c));
        let has = |all: &BTreeMap<Origin, Effect>, global, depth, effect| {
            all.get(&Origin::Global(global, depth))
                .is_some_and(|it| it.any(effect))
        };
        let uses = || closure.iter().filter_map(|it| self.uses.get(it));
        let is_state = |it: &GlobalRef| {
            self.guarded.contains(&Symbol::Global(*it))
                || self.facts.ast.globals[*it].is_thread_local
        };
        let tests_any = uses().flat_map(|it| &it.tested).any(is_state);
        let globals = closure.iter().filter_map(|it| match it {
            Symbol::Global(global) => Some(*global).filter(is_state),
            Symbol::Function(_) => None,
        });
        let writes_any = globals
            .clone()
            .any(|it| has(&effects, it, 0, Effect::WRITTEN));
        globals.clone().find_map(|global| {
            let source = &self.facts.ast.globals[global];
            let is_pointer = source.ty.is_data_pointer() && !source.ty.is_array();
            let starts_null = is_pointer && source.initialiser.as_ref().is_none_or(is_null);
            let is_used_by_c = has(&self.by_c, global, 1, Effect::FOLLOWED | Effect::FREED);
            let steps: BTreeSet<_> = uses()
                .flat_map(|it| &it.assigned)
                .filter(|it| it.0 == global)
                .map(|it| it.1)
                .collect();
            let is_position = |it| {
                self.cut.c.contains(it)
                    && self
                        .uses
                        .get(it)
                        .is_some_and(|it| it.positions.contains(&global))
            };
            if starts_null
                && !tests_any
                && has(&in_c, global, 1, Effect::FOLLOWED)
                && !has(&effects, global, 0, Effect::WRITTEN)
            {
                Some(Disorder::Unset(global))
            } else if is_used_by_c && !writes_any && has(&effects, global, 1, Effect::FREED) {
                Some(Disorder::Dangling(global))
            } else {
                let creeps = steps.len() == 1
                    && !steps.contains(&0)
                    && !uses().any(|it| it.tested.contains(&global));
                (creeps && closure.iter().any(is_position)).then_some(Disorder::Creeping(global))
            }
        })
    }
}

impl Uses {
    fn of(body: &Body) -> Uses {
        let mut uses = Uses::default();
        body.block.walk(&mut |node| match node {
            Node::Stmt(stmt) => match &stmt.kind {
                StmtKind::If(condition, ..)
                | StmtKind::DoWhile(_, condition)
                | StmtKind::Switch(condition, _)
                | StmtKind::For {
                    condition: Some(condition),
                    ..
                } => uses.test(condition),
                _ => {}
            },
            Node::Expr(value) => match &value.kind {
                ExprKind::Conditional(condition, ..) | ExprKind::Logical(_, condition, _) => {
                    uses.test(condition)
                }
                ExprKind::Index(_, position) | ExprKind::Deref(position) => uses.position(position),
                ExprKind::Assign(it) if let ExprKind::Global(global) = it.target.kind => {
                    uses.assigned
                        .insert((global, step_of(it).map_or(0, |it| it.0)));
                }
                _ => {}
            },
        });
        uses
    }

    fn test(&mut self, condition: &Expr) {
        condition.walk(&mut |node| {
            if let Some(&ExprKind::Global(global)) = node.expression().map(|it| &it.kind) {
                self.tested.insert(global);
            }
        });
    }

    fn position(&mut self, value: &Expr) {
        match &bare(value).kind {
            ExprKind::Global(global) => drop(self.positions.insert(*global)),
            ExprKind::Assign(assignment) => self.position(&assignment.target),
            ExprKind::Binary(
                BinaryOp::Add(_) | BinaryOp::Subtract(_) | BinaryOp::Multiply(_),
                left,
                right,
            ) => {
                self.position(left);
                self.position(right);
            }
            _ => {}
        }
    }
}
