//! What does this function do with this pointer? An escape analysis in the manner of Whaley and
//! Rinard's, which tells fields apart but not the order of stores. Each function gets a summary,
//! which flows from callee to caller and nowhere else.
//!
//! It asks `points_to` one thing, because no function can tell it alone: whether a number that is
//! made of a pointer is ever made a pointer again.

mod constraints;
mod flags;
mod origins;
mod slots;
mod solver;
#[cfg(test)]
mod tests;
mod versions;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::calls::CallGraph;
use super::points_to::PointsTo;
use crate::minic::{
    ExprKind, Function, FunctionId, GlobalId, LocalId, PlaceKind, Program, walk_expressions,
};
use constraints::{Constraints, Surroundings};
use flags::Flags;
use origins::{Origin, Route, Summary};
use slots::Slots;

/// More functions than this that all call each other are solved without regard to fields.
const LARGEST_CYCLE: usize = 16;

/// What a call may do with a pointer, or with one that is derived from it.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Effect {
    pub reads: bool,
    pub writes: bool,
    /// It is written without having been in memory or a result, so no other is mistaken for it.
    pub plainly_writes: bool,
    pub frees: bool,
    pub plainly_frees: bool,
    /// It is itself tested, as it came or after a cast.
    pub tests_null: bool,
    /// With another pointer, or the distance of two numbers is taken.
    pub compares: bool,
    /// How many bytes it is used for as an array. 0 if it is not, and `u64::MAX` if that varies.
    pub reach: u64,
    /// It is left in memory that outlasts the call.
    pub keeps: bool,
    /// It is the result, or a part of that.
    pub returns: bool,
}

impl Effect {
    fn write(&mut self) {
        (self.writes, self.plainly_writes) = (true, true);
    }

    fn free(&mut self) {
        (self.frees, self.plainly_frees) = (true, true);
    }

    /// What this effect on a pointer means for the one that it came from.
    fn against(mut self, route: Route) -> Effect {
        self.plainly_writes &= !route.has(Route::RELAYED);
        self.plainly_frees &= !route.has(Route::RELAYED);
        self.tests_null &= !route.has(Route::MOVED.then(Route::RELAYED));
        if route.has(Route::PART) {
            self.reach = 0;
        }
        self
    }

    fn add(&mut self, more: Effect) {
        self.plainly_writes |= more.plainly_writes;
        self.plainly_frees |= more.plainly_frees;
        self.compares |= more.compares;
        self.reach = self.reach.max(more.reach);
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
            (self.reach > 0, "indexes"),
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
        let slots = Slots::of(program);
        let mut all = Surroundings {
            program,
            points_to,
            slots: &slots,
            flags: vec![Vec::new(); summaries.len()],
            with_flags: BTreeMap::new(),
        };
        for component in calls.components() {
            for &id in &component {
                summarise_calls_with_flags(&mut all, program.function(id), &mut summaries);
            }
            let collect = |id| (id, all.collect(id, &Flags::default()));
            let members: BTreeMap<_, _> = component.into_iter().map(collect).collect();
            let is_small = members.len() <= LARGEST_CYCLE;
            if !(is_small && settle(&members, calls, Some(&slots), &mut summaries)) {
                settle(&members, calls, None, &mut summaries);
            }
            for &id in members.keys() {
                let (function, summary) = (program.function(id), &summaries[id.index()]);
                let keeps = |it| summary.effect(Origin::argument(it)).keeps;
                if (0..function.parameter_count).any(keeps) {
                    all.flags[id.index()] = flags::candidates(function);
                }
            }
        }
        summaries.truncate(program.functions.len());
        for (function, summary) in program.functions.iter().zip(&mut summaries) {
            forget_borrowed(function, summary);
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
        self.summaries[function.index()].effect(Origin::argument(position))
    }

    /// On the pointers in the memory that the argument leads to, at any depth.
    pub fn behind_argument(&self, function: FunctionId, position: usize) -> Effect {
        let mut all = Effect::default();
        for (origin, &effect) in &self.summaries[function.index()].effects {
            if matches!(*origin, Origin::Behind(of, ..) if of == position) {
                all.add(effect);
            }
        }
        all
    }

    /// Whether it writes through any pointer that it finds behind an argument or a global.
    pub fn writes_through_memory(&self, function: FunctionId) -> bool {
        let mut effects = self.summaries[function.index()].effects.iter();
        effects.any(|(origin, effect)| effect.writes && !matches!(origin, Origin::Argument(..)))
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
            let is_resized = matches!(origin, Origin::Argument(_, route) if !route.has(Route::MOVED))
                && effect.frees;
            (origin == Origin::New || is_resized) && !effect.keeps
        };
        summary.result.contains(&Origin::New) && summary.result.iter().all(is_given_away)
    }

    /// Whether the result may be memory that the function allocates or carves out, and so may have a
    /// header. One that only looks a pointer up does neither.
    pub fn may_give_own_memory(&self, function: FunctionId) -> bool {
        let summary = &self.summaries[function.index()];
        let writes = summary.effects.values().any(|it| it.writes);
        let is_own = |it: &Origin| match it {
            Origin::Argument(..) => false,
            Origin::Behind(..) => writes,
            _ => true,
        };
        summary.result.iter().any(is_own)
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

/// Adds a summary for each way in which `caller` passes flags. It differs from the callee's own only in
/// what is left in memory, so no other part of a signature depends on a flag.
fn summarise_calls_with_flags(
    all: &mut Surroundings,
    caller: &Function,
    summaries: &mut Vec<Summary>,
) {
    walk_expressions(&caller.body, &mut |value| {
        if let ExprKind::Call(callee, ref arguments) = value.kind
            && let Some(flags) = all.flags_of(callee, arguments)
            && !all.with_flags.contains_key(&(callee, flags.clone()))
        {
            let mut summary = summaries[callee.index()].clone();
            let constraints = all.collect(callee, &flags);
            if let Some(narrower) = solver::solve(&constraints, summaries, Some(all.slots)) {
                summary.contents = narrower.contents;
                summary.loads.extend(narrower.loads);
            }
            let number = FunctionId(summaries.len() as u32);
            all.with_flags.insert((callee, flags), number);
            summaries.push(summary);
        }
    });
}

/// Solves functions that call each other. With `slots` it may give up, and says whether it did not.
fn settle(
    members: &BTreeMap<FunctionId, Constraints>,
    calls: &CallGraph,
    slots: Option<&Slots>,
    summaries: &mut [Summary],
) -> bool {
    let mut pending: BTreeSet<_> = members.keys().copied().collect();
    for id in &pending {
        summaries[id.index()] = Summary::default();
    }
    while let Some(id) = pending.pop_first() {
        let Some(summary) = solver::solve(&members[&id], summaries, slots) else {
            return false;
        };
        if summary != summaries[id.index()] {
            summaries[id.index()] = summary;
            pending.extend(calls.callers(id).filter(|it| members.contains_key(it)));
        }
    }
    true
}

/// The user vouches that a pointer which is chosen to be borrowed is not used after the call.
fn forget_borrowed(function: &Function, summary: &mut Summary) {
    for (position, parameter) in function.parameters().iter().enumerate() {
        if (parameter.choice.as_ref()).is_some_and(|it| it.is_owned == Some(false))
            && let Some(effect) = summary.effects.get_mut(&Origin::argument(position))
        {
            effect.keeps = false;
        }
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
