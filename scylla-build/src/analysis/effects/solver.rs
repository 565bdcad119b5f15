//! Goes through one function's constraints until its summary stops growing.

use std::collections::BTreeMap;

use super::Effect;
use super::constraints::{Action, Constraints, Pointers, Term};
use super::origins::{Origin, Origins, Route, Summary};
use super::slots::{Slot, Slots};
use crate::minic::LocalId;

/// Every call goes through its callee's summary, so past this many pointers in memory it is too
/// dear to tell their fields apart.
const MOST_STORED: usize = 400;

struct Solver<'a> {
    /// `None` takes all the fields of an object for one.
    slots: Option<&'a Slots>,
    /// Each local is a piece of memory in it.
    summary: Summary,
    has_grown: bool,
    stored: usize,
}

/// `callees` has what is known so far of every function. It can fail only with `slots`.
pub fn solve(
    constraints: &Constraints,
    callees: &[Summary],
    slots: Option<&Slots>,
) -> Option<Summary> {
    let mut solver = Solver {
        slots,
        summary: Summary::default(),
        has_grown: true,
        stored: 0,
    };
    // What each term was last worked out to be.
    let mut values = Vec::new();
    while std::mem::take(&mut solver.has_grown) {
        values.clear();
        for &action in &constraints.actions {
            // In the order of the code, so that most values are complete in the first pass.
            solver.evaluate(constraints, callees, &mut values, action.last_term() + 1)?;
            solver.act(action, &values);
        }
        solver.evaluate(constraints, callees, &mut values, constraints.terms.len())?;
    }
    for ((_, effect), origins) in constraints.terms.iter().zip(&values) {
        solver.note(origins, *effect);
    }
    solver.summary.close();
    Some(solver.summary)
}

fn along(origins: &Origins, route: Route) -> Origins {
    origins.iter().map(|it| it.along(route)).collect()
}

impl Solver<'_> {
    /// Works out the terms before `end`.
    fn evaluate(
        &mut self,
        constraints: &Constraints,
        callees: &[Summary],
        values: &mut Vec<Origins>,
        end: usize,
    ) -> Option<()> {
        while values.len() < end {
            if self.slots.is_some() && self.stored > MOST_STORED {
                return None;
            }
            let value = match constraints.terms[values.len()].0 {
                Term::Only(origin) => [origin].into(),
                Term::Value { variable, version } => {
                    let mut value = self.load(&[Origin::Local(version)].into(), Slot::ANY);
                    value.insert(Origin::Variable(variable));
                    value
                }
                Term::Derived(from, route) => along(&values[from.0], route),
                Term::Loaded(address, slot) => self.load(&values[address.0], slot),
                Term::Behind(address) => self.behind(&values[address.0]),
                Term::Either(one, other) => &values[one.0] | &values[other.0],
                Term::Call(callee, ref arguments) => {
                    self.call(&callees[callee.index()], arguments, values)
                }
            };
            values.push(value);
        }
        Some(())
    }

    fn act(&mut self, action: Action, values: &[Origins]) {
        match action {
            Action::Assign(version, value) => {
                let value = values[value.0].iter().copied();
                self.put(Origin::Local(version), Slot::ANY, value);
            }
            Action::Store {
                address,
                slot,
                value,
            } => {
                let nowhere = Origins::new();
                let address = address.map_or(&nowhere, |it| &values[it.0]);
                self.store(address, slot, &values[value.0]);
            }
            Action::Return(value) => self.summary.result.extend(&values[value.0]),
        }
    }

    fn note(&mut self, origins: &Origins, effect: Effect) {
        if effect != Effect::default() {
            for &origin in origins.iter().filter(|it| it.is_from_caller()) {
                let (origin, route) = origin.split();
                let effects = self.summary.effects.entry(origin);
                effects.or_default().add(effect.against(route));
            }
        }
    }

    fn told_apart(&self, slot: Slot) -> Slot {
        self.slots.map_or(Slot::ANY, |_| slot)
    }

    fn store(&mut self, address: &Origins, slot: Slot, value: &Origins) {
        for memory in address.iter().filter_map(|it| it.memory()) {
            let value = value.iter().filter_map(|it| it.once_stored());
            self.stored += self.put(memory, self.told_apart(slot), value);
        }
        self.summary.stored.extend(value);
    }

    /// Gives the number of pointers that were not there yet.
    fn put(&mut self, memory: Origin, slot: Slot, value: impl Iterator<Item = Origin>) -> usize {
        let content = self.summary.contents.entry((memory, slot)).or_default();
        let added = value.filter(|&origin| content.insert(origin)).count();
        self.has_grown |= added > 0;
        added
    }

    fn load(&mut self, address: &Origins, slot: Slot) -> Origins {
        let (slot, mut value, mut last) = (self.told_apart(slot), Origins::new(), None);
        for memory in address.iter().filter_map(|it| it.memory()) {
            let first = memory.first_content(slot);
            if let Some(Origin::Behind(..)) = first {
                self.summary.loads.insert((memory, slot));
            }
            value.extend(first);
            // Two slots behind one argument may lead to the same memory.
            let memory = memory.without_slot();
            if last.replace(memory) == Some(memory) {
                continue;
            }
            let cells = self.summary.contents.range((memory, Slot::ANY)..);
            for (&(_, filled), content) in cells.take_while(|(it, _)| it.0.without_slot() == memory)
            {
                if self.slots.is_none_or(|it| it.may_meet(slot, filled)) {
                    value.extend(content);
                }
            }
        }
        value
    }

    /// The pointers that can be reached from `address`, through any number of others.
    fn behind(&mut self, address: &Origins) -> Origins {
        let (mut all, mut next) = (Origins::new(), self.load(address, Slot::ANY));
        while !next.is_empty() {
            all.extend(&next);
            next = &self.load(&next, Slot::ANY) - &all;
        }
        all
    }

    /// Repeats the callee's loads on this function's memory, and gives what each slot yields.
    fn follow(&mut self, callee: &Summary, arguments: &[&Origins]) -> BTreeMap<Origin, Origins> {
        let mut found = BTreeMap::<Origin, Origins>::new();
        let pointers = arguments.iter().enumerate();
        let mut pending =
            Vec::from_iter(pointers.map(|(at, &it)| (Origin::argument(at), it.clone())));
        while let Some((memory, address)) = pending.pop() {
            let loads = callee.loads.range((memory, Slot::ANY)..);
            for &(_, slot) in loads.take_while(|it| it.0 == memory) {
                let Some(content) = memory.first_content(slot) else {
                    continue;
                };
                let known = found.entry(content).or_default();
                let mut new = self.load(&address, slot);
                new.retain(|&it| known.insert(it));
                if !new.is_empty() {
                    pending.push((content, new));
                }
            }
        }
        found
    }

    /// Does to the arguments what the callee's summary says of its parameters, and gives the result.
    fn call(&mut self, callee: &Summary, arguments: &[Pointers], values: &[Origins]) -> Origins {
        let nothing = Origins::new();
        let argument = |position: usize| arguments[position].map_or(&nothing, |it| &values[it.0]);
        let found = self.follow(callee, &Vec::from_iter((0..arguments.len()).map(argument)));
        let mut here = BTreeMap::new();
        for origin in callee.origins() {
            here.entry(origin).or_insert_with(|| match origin {
                Origin::Argument(position, route) => along(argument(position), route),
                Origin::Behind(.., route) => {
                    along(found.get(&origin.split().0).unwrap_or(&nothing), route)
                }
                Origin::Static => self.behind(&[origin].into()),
                shared => [shared].into(),
            });
        }
        let all_here =
            |origins: &Origins| origins.iter().flat_map(|it| &here[it]).copied().collect();
        for (origin, &effect) in &callee.effects {
            // Whether it outlasts this function too is known when this one's summary is closed.
            let effect = Effect {
                keeps: false,
                returns: false,
                ..effect
            };
            self.note(&here[origin], effect);
        }
        for ((memory, slot), content) in &callee.contents {
            self.store(&here[memory], *slot, &all_here(content));
        }
        for position in 0..arguments.len() {
            if callee
                .stored
                .contains(&Origin::Variable(LocalId(position as u32)))
            {
                self.summary.stored.extend(argument(position));
            }
        }
        along(&all_here(&callee.result), Route::RELAYED)
    }
}
