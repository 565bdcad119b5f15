//! What does this function do with this pointer? An escape analysis in the manner of Whaley and
//! Rinard's, without regard to fields or to the order of statements. Each function gets a summary,
//! which flows from callee to caller and nowhere else.
//!
//! It asks `points_to` one thing, because no function can tell it alone: whether a number that is
//! made of a pointer is ever made a pointer again.

mod constraints;
mod origins;
mod solver;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::calls::CallGraph;
use super::points_to::PointsTo;
use crate::minic::{ExprKind, FunctionId, GlobalId, LocalId, PlaceKind, Program};
use origins::{Origin, Summary};

/// What a call may do with a pointer, or with one that is derived from it.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Effect {
    pub reads: bool,
    pub writes: bool,
    pub frees: bool,
    pub tests_null: bool,
    /// It is left in memory that outlasts the call.
    pub keeps: bool,
    /// It is the result, or a part of that.
    pub returns: bool,
}

impl Effect {
    fn add(&mut self, more: Effect) {
        self.reads |= more.reads;
        self.writes |= more.writes;
        self.frees |= more.frees;
        self.tests_null |= more.tests_null;
        self.keeps |= more.keeps;
        self.returns |= more.returns;
    }
}

impl fmt::Display for Effect {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all = [
            (self.reads, "reads"),
            (self.writes, "writes"),
            (self.frees, "frees"),
            (self.tests_null, "tests for null"),
            (self.keeps, "keeps"),
            (self.returns, "returns"),
        ];
        let done: Vec<_> = all.iter().filter(|it| it.0).map(|it| it.1).collect();
        match done.is_empty() {
            true => write!(out, "nothing"),
            false => write!(out, "{}", done.join(", ")),
        }
    }
}

pub struct Effects {
    summaries: Vec<Summary>,
    stored_globals: BTreeSet<GlobalId>,
}

impl Effects {
    /// For the stages that need no other analysis. It numbers the nodes.
    pub fn of(program: &mut Program) -> Effects {
        program.number_nodes();
        let calls = CallGraph::of(program);
        Effects::solve(program, &calls, &PointsTo::of(program, &calls))
    }

    pub(super) fn solve(program: &Program, calls: &CallGraph, points_to: &PointsTo) -> Effects {
        let mut summaries = vec![Summary::default(); program.functions.len()];
        for component in calls.components() {
            let collect = |id| {
                (
                    id,
                    constraints::collect(program, points_to, program.function(id)),
                )
            };
            let members: BTreeMap<_, _> = component.into_iter().map(collect).collect();
            let mut pending: BTreeSet<_> = members.keys().copied().collect();
            while let Some(id) = pending.pop_first() {
                let summary = solver::solve(&members[&id], &summaries);
                if summary != summaries[id.index()] {
                    summaries[id.index()] = summary;
                    pending.extend(calls.callers(id).filter(|it| members.contains_key(it)));
                }
            }
        }
        let mut stored_globals = globals_in_initialisers(program);
        for origin in summaries.iter().flat_map(|it| &it.stored) {
            if let Origin::Global(id) = origin {
                stored_globals.insert(*id);
            }
        }
        Effects {
            summaries,
            stored_globals,
        }
    }

    /// On the pointer that is passed at `position`, or on those in a struct that is passed by value.
    pub fn on_argument(&self, function: FunctionId, position: usize) -> Effect {
        let summary = &self.summaries[function.index()];
        let mut effect = summary.effect(Origin::Within(position));
        effect.tests_null = false;
        effect.add(summary.effect(Origin::Argument(position)));
        effect
    }

    /// On the pointers in the memory that the argument leads to, at any depth.
    pub fn behind_argument(&self, function: FunctionId, position: usize) -> Effect {
        self.summaries[function.index()].effect(Origin::Behind(position))
    }

    /// Whether any pointer that the function handles is kept or returned.
    pub fn lets_any_pointer_escape(&self, function: FunctionId) -> bool {
        let mut effects = self.summaries[function.index()].effects.values();
        effects.any(|it| it.keeps || it.returns)
    }

    /// Whether the result is new memory, or an argument that the call may reallocate, and the function
    /// keeps no other pointer to it.
    pub fn gives_new_memory(&self, function: FunctionId) -> bool {
        let summary = &self.summaries[function.index()];
        let is_given_away = |&origin: &Origin| {
            let effect = summary.effect(origin);
            let is_resized = matches!(origin, Origin::Argument(_)) && effect.frees;
            (origin == Origin::New || is_resized) && !effect.keeps
        };
        summary.result.contains(&Origin::New) && summary.result.iter().all(is_given_away)
    }

    /// Whether a pointer goes from this variable into memory, if only for a while.
    pub fn is_stored(&self, function: FunctionId, local: LocalId) -> bool {
        (self.summaries[function.index()].stored).contains(&Origin::Variable(local))
    }

    /// Whether the global's address is put in memory anywhere.
    pub fn is_address_stored(&self, global: GlobalId) -> bool {
        self.stored_globals.contains(&global)
    }
}

fn globals_in_initialisers(program: &Program) -> BTreeSet<GlobalId> {
    let mut globals = BTreeSet::new();
    for global in &program.globals {
        global.value.walk(&mut |expr| {
            if let ExprKind::AddressOf(place) = &expr.kind
                && let PlaceKind::Global(id) = place.base().kind
            {
                globals.insert(id);
            }
        });
    }
    globals
}
