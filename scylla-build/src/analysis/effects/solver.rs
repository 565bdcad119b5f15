//! Goes through one function's constraints until its summary stops growing.

use std::collections::BTreeMap;

use super::Effect;
use super::constraints::{Action, Constraints, Pointers, Term};
use super::origins::{Origin, Origins, Summary};
use crate::minic::LocalId;

struct Solver {
    /// Each local is a piece of memory in it.
    summary: Summary,
    has_grown: bool,
}

/// `callees` has what is known so far of every function.
pub fn solve(constraints: &Constraints, callees: &[Summary]) -> Summary {
    let mut solver = Solver {
        summary: Summary::default(),
        has_grown: true,
    };
    // What each term was last worked out to be.
    let mut values = Vec::new();
    while std::mem::take(&mut solver.has_grown) {
        values.clear();
        for &action in &constraints.actions {
            // In the order of the code, so that most values are complete in the first pass.
            solver.evaluate(constraints, callees, &mut values, action.last_term() + 1);
            solver.act(action, &values);
        }
        solver.evaluate(constraints, callees, &mut values, constraints.terms.len());
    }
    for ((_, effect), origins) in constraints.terms.iter().zip(&values) {
        solver.note(origins, *effect);
    }
    solver.summary.close();
    solver.summary
}

fn moved(origins: &Origins) -> Origins {
    origins.iter().map(|it| it.moved()).collect()
}

impl Solver {
    /// Works out the terms before `end`.
    fn evaluate(
        &mut self,
        constraints: &Constraints,
        callees: &[Summary],
        values: &mut Vec<Origins>,
        end: usize,
    ) {
        while values.len() < end {
            let value = match constraints.terms[values.len()].0 {
                Term::Only(origin) => [origin].into(),
                Term::Value(local) => {
                    let mut value = self.load(&[Origin::Local(local)].into());
                    value.insert(Origin::Variable(local));
                    value
                }
                Term::Moved(from) => moved(&values[from.0]),
                Term::Loaded(address) => self.load(&values[address.0]),
                Term::Behind(address) => self.behind(&values[address.0]),
                Term::Either(one, other) => &values[one.0] | &values[other.0],
                Term::Call(callee, ref arguments) => {
                    self.call(&callees[callee.index()], arguments, values)
                }
            };
            values.push(value);
        }
    }

    fn act(&mut self, action: Action, values: &[Origins]) {
        match action {
            Action::Assign(local, value) => {
                self.put(Origin::Local(local), values[value.0].iter().copied())
            }
            Action::Store { address, value } => {
                let nowhere = Origins::new();
                self.store(
                    address.map_or(&nowhere, |it| &values[it.0]),
                    &values[value.0],
                );
            }
            Action::Return(value) => self.summary.result.extend(&values[value.0]),
        }
    }

    fn note(&mut self, origins: &Origins, effect: Effect) {
        if effect != Effect::default() {
            for &origin in origins.iter().filter(|it| it.is_from_caller()) {
                self.summary.effects.entry(origin).or_default().add(effect);
            }
        }
    }

    fn store(&mut self, address: &Origins, value: &Origins) {
        for memory in address.iter().filter_map(|it| it.memory()) {
            self.put(memory, value.iter().filter_map(|it| it.once_stored()));
        }
        self.summary.stored.extend(value);
    }

    fn put(&mut self, memory: Origin, value: impl Iterator<Item = Origin>) {
        let content = self.summary.contents.entry(memory).or_default();
        for origin in value {
            self.has_grown |= content.insert(origin);
        }
    }

    fn load(&self, address: &Origins) -> Origins {
        let mut value = Origins::new();
        for memory in address.iter().filter_map(|it| it.memory()) {
            value.extend(memory.first_content());
            value.extend(self.summary.contents.get(&memory).into_iter().flatten());
        }
        value
    }

    /// The pointers that can be reached from `address`, through any number of others.
    fn behind(&self, address: &Origins) -> Origins {
        let (mut all, mut next) = (Origins::new(), self.load(address));
        while !next.is_empty() {
            all.extend(&next);
            next = &self.load(&next) - &all;
        }
        all
    }

    /// Does to the arguments what the callee's summary says of its parameters, and gives the result.
    fn call(&mut self, callee: &Summary, arguments: &[Pointers], values: &[Origins]) -> Origins {
        let nothing = Origins::new();
        let argument = |position: usize| arguments[position].map_or(&nothing, |it| &values[it.0]);
        let mut here = BTreeMap::new();
        for origin in callee.origins() {
            here.entry(origin).or_insert_with(|| match origin {
                Origin::Argument(position) => argument(position).clone(),
                Origin::Within(position) => moved(argument(position)),
                Origin::Behind(position) => self.behind(argument(position)),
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
        for (memory, content) in &callee.contents {
            self.store(&here[memory], &all_here(content));
        }
        for position in 0..arguments.len() {
            if callee
                .stored
                .contains(&Origin::Variable(LocalId(position as u32)))
            {
                self.summary.stored.extend(argument(position));
            }
        }
        all_here(&callee.result)
    }
}
