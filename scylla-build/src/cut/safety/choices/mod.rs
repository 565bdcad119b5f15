//! Whether a number that the caller chooses can become a position or a length in C.
//!
//! This is a taint analysis with intervals, run from each public function down through both halves.
//! A number is the caller's until the C limits it, by a comparison, a mask or a remainder. C that
//! sets the wrong limit is wrong by itself.

mod calls;
mod conditions;
mod library;
mod loops;
mod state;
mod statements;
mod sway;
mod values;

pub use sway::Input;

use std::collections::{BTreeMap, BTreeSet};

use super::Passage;
use crate::clang::ast::{Body, FunctionRef, VariableRef};
use crate::cut::{Cut, Dossier};
use state::State;
use sway::{Limit, Slot, Sway, WIDE};

/// C in this function counts on an input that nothing has limited.
#[derive(Clone, Copy)]
pub struct Reliance {
    pub function: FunctionRef,
    pub input: Input,
}

/// A function, whether it runs as C, and its arguments.
type Case = (FunctionRef, bool, Vec<Sway>);

#[derive(Clone, Default)]
struct Outcome {
    result: Sway,
    /// For a result that is zero and for one that is not: the parameters that still hold their
    /// arguments. `None` if it never returns so.
    exits: [Option<BTreeMap<usize, Sway>>; 2],
    reliance: Option<Reliance>,
    /// It rests on a recursive call that was still under way.
    is_provisional: bool,
}

struct Search<'a> {
    dossier: Dossier<'a>,
    cut: &'a Cut,
    checked: &'a mut BTreeSet<Passage>,
    slots: BTreeMap<Slot, Sway>,
    has_grown: bool,
    /// `None` while it is under way.
    outcomes: BTreeMap<Case, Option<Outcome>>,
    /// How many cases of each function the current public one has led to.
    cases: BTreeMap<FunctionRef, usize>,
}

/// One case of one function.
struct Run<'s, 'a> {
    search: &'s mut Search<'a>,
    function: FunctionRef,
    body: &'a Body,
    is_c: bool,
    state: State,
    jumps: statements::Jumps,
    assigned: BTreeSet<VariableRef>,
    exits: [State; 2],
    outcome: Outcome,
    /// The value of the latest statement, which may be that of a statement expression.
    latest: Sway,
}

/// Adds to `checked` the pointers whose check would vouch for a number.
pub fn reliances(
    dossier: Dossier,
    cut: &Cut,
    checked: &mut BTreeSet<Passage>,
) -> BTreeMap<FunctionRef, Reliance> {
    let mut search = Search {
        dossier,
        cut,
        checked,
        slots: BTreeMap::new(),
        has_grown: true,
        outcomes: BTreeMap::new(),
        cases: BTreeMap::new(),
    };
    let mut found = BTreeMap::new();
    while std::mem::take(&mut search.has_grown) {
        search.outcomes.clear();
        for &function in &dossier.ast.api.functions {
            let parameters = dossier.signature(function).parameters.iter().enumerate();
            let any =
                |(position, ty)| Sway::any(dossier.ast, ty, Input::Argument((function, position)));
            let outcome = search.call((function, false), function, parameters.map(any).collect());
            if let Some(reliance) = outcome.reliance {
                found.entry(function).or_insert(reliance);
            }
            search.cases.clear();
            (search.outcomes).retain(|_, it| it.as_ref().is_some_and(|it| !it.is_provisional));
        }
    }
    found
}

impl Search<'_> {
    fn store(&mut self, slot: Slot, value: &Sway) {
        let mut value = value.clone().outline(false);
        let memory = &mut value.memory;
        (memory.variable, memory.least_bytes, memory.is_checked) = (None, None, false);
        let known = self.slots.entry(slot).or_default();
        let both = known.widen(&value);
        self.has_grown |= *known != both;
        *known = both;
    }

    fn load(&self, slot: Slot) -> Sway {
        self.slots.get(&slot).cloned().unwrap_or_default()
    }
}

/// The input that can take an access of so many bytes outside its memory.
fn overrun(pointer: &Sway, bytes: &Sway) -> Option<Input> {
    let memory = &pointer.memory;
    if memory.is_checked {
        return None;
    }
    let nearest_end = -(pointer.down.value + bytes.down.value);
    if memory.least_bytes.is_some_and(|it| it < nearest_end) {
        return memory.measured_by.first().copied();
    }
    if !pointer.is_chosen() && !bytes.is_chosen() {
        return None;
    }
    let is_measured = |it: &Limit| it.is_measured_by(&memory.measured_by);
    let end = pointer.clone().plus(bytes).up;
    let slack = if memory.is_lent { 0 } else { WIDE };
    let is_past = end.value > memory.bytes.unwrap_or(slack) && !is_measured(&end);
    // `p[n - 1 - i]` seems to go far back, and does not. `p[n - 1]` goes a little way back, and does.
    let is_before = match is_measured(&pointer.down) {
        true => (1..WIDE).contains(&pointer.down.value),
        false => pointer.down.value > memory.bytes.map_or(slack, |_| 0),
    };
    let is_negative = bytes.down.value > 0 && !is_measured(&bytes.down);
    let limits = [
        (is_past, &end),
        (is_before, &pointer.down),
        (is_negative, &bytes.down),
    ];
    let mut inputs = limits.into_iter().filter(|it| it.0).flat_map(|it| &it.1.by);
    let unmeasured = inputs.clone().find(|it| !memory.measured_by.contains(it));
    unmeasured.or(inputs.next()).copied()
}

impl Run<'_, '_> {
    fn rely_on(&mut self, input: Option<Input>) {
        if let Some(input) = input.filter(|_| self.is_c && self.state.is_reached) {
            let function = self.function;
            self.outcome
                .reliance
                .get_or_insert(Reliance { function, input });
        }
    }
}
