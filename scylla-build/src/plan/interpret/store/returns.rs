//! Both sides of a return: what a variant gives, and what its caller makes of the summary.

use super::Store;
use crate::analysis::{Holder, Uses};
use crate::minic::LocalId;
use crate::plan::interpret::loans::{Group, Link};
use crate::plan::{Exit, Loan, Location, Object, Reason, Slots, Summary, Target, Value};

impl Store<'_> {
    /// The pointer of a `return`, with what it owns moved to `Object::Result`.
    pub fn give(&mut self, value: Value) -> Value {
        let home = value
            .target()
            .and_then(|target| self.premises.key.box_at(target));
        let home = home.filter(|memory| !self.premises.outlives_call(memory));
        match (&value, home) {
            (Value::InHeap, _) => self
                .demoter
                .demote_object(Object::Result, Reason::ResultInHeap),
            (Value::Either(_), _) => self
                .demoter
                .demote_object(Object::Result, Reason::SeveralResults),
            _ if self.demoter.is_in_heap(Object::Result) => {}
            (Value::At(target), Some(old)) => {
                let new = Location::of(Object::Result, old.ty());
                self.transfer(target, &old, &new);
                // A public signature may not depend on our knowing that allocation never fails.
                let uses = self
                    .premises
                    .analysis
                    .uses(&Holder::Result(self.premises.key.function));
                let promised = self.premises.function.item.public && uses.any(Uses::GIVEN_NULL);
                return Value::At(Target {
                    marked: target.may_be_null() || promised,
                    ..Target::start(new.start())
                });
            }
            (Value::At(target), None) if !self.premises.outlives_call(&target.location) => {
                self.demoter
                    .demote_object(Object::Result, Reason::InteriorResult);
            }
            _ => return value,
        }
        self.demoter
            .demote_targets(&value, Reason::ReturnedWithOthers);
        Value::InHeap
    }

    /// Returns to the caller, who sees only its own memory and the result.
    pub fn leave(&mut self, result: Value) {
        let Some(state) = self.suspend() else {
            return;
        };
        let mut slots = Slots::default();
        for (slot, value) in state.slots.0 {
            if self.premises.outlives_call(&slot) && !matches!(slot.object(), Object::Global(_)) {
                let dangles = value
                    .targets()
                    .any(|it| !self.premises.outlives_call(&it.location));
                slots.set(slot, if dangles { Value::Lost } else { value });
            }
        }
        Exit::merge(&mut self.exit, Exit { result, slots });
        if self
            .exit
            .as_ref()
            .is_some_and(|exit| exit.result == Value::Lost)
        {
            self.demoter
                .demote_object(Object::Result, Reason::SeveralResults);
        }
    }

    /// `in_use` is what the statement has pointed at, apart from the call's own arguments.
    pub fn apply_effects(
        &mut self,
        summary: &Summary,
        groups: &[Group],
        links: &[Link],
        in_use: &[Location],
    ) {
        for (index, (group, link)) in groups.iter().zip(links).enumerate() {
            if let Loan::Given(memory) = &group.loan {
                self.forbid_move(memory, in_use);
                self.give_up(memory);
            } else if summary.written.contains(&index) {
                self.write(&link.caller);
            }
            for memory in link.replaced(summary) {
                self.forbid_move(&memory, in_use);
                self.note_replaced(&memory);
                self.state.lose_pointers_into(&memory);
            }
        }
    }

    /// Takes over the pointers that the callee left behind, and gives its result.
    pub fn come_back(
        &mut self,
        summary: &Summary,
        mut links: Vec<Link>,
        told: &Slots,
        destination: Option<LocalId>,
    ) -> Value {
        let Some(exit) = &summary.exit else {
            self.reached = false;
            return Value::Null;
        };
        let (mut result, roots) = (exit.result.clone(), links.len());
        // New memory is set aside first, as it may hold pointers into the memory that it replaces.
        let mut fresh = None;
        if let (Some(shape), Some(local), Value::At(target)) =
            (exit.fresh(), destination, &mut result)
        {
            let aside = Location::shaped(Object::Result, shape.clone());
            links.push(Link {
                caller: aside.clone(),
                callee: target.location.top().clone(),
            });
            target.absent = std::mem::take(&mut target.marked);
            fresh = Some((aside, Location::shaped(Object::Block(local), shape)));
        }
        let outside_value = |mut value: Value| {
            for target in value.targets_mut() {
                if destination.is_none() && target.location.object() == Object::Result {
                    return Value::Lost;
                }
                target.location = outside(&links, &target.location);
            }
            value
        };
        for (index, link) in links.iter().enumerate() {
            if index < roots && !summary.written.contains(&index) {
                continue;
            }
            for slot in told.0.keys() {
                if let Some(slot) = slot.rebase(&link.caller, &link.callee) {
                    let value = outside_value(exit.slots.get(&slot));
                    self.state.slots.update(outside(&links, &slot), value);
                }
            }
            for (slot, value) in exit.slots.within(&link.callee) {
                self.state
                    .slots
                    .update(outside(&links, &slot), outside_value(value));
            }
        }
        if fresh.is_none() && destination.is_some() {
            for (slot, value) in &exit.slots.0 {
                if slot.object() == Object::Result {
                    self.state
                        .slots
                        .set(slot.clone(), outside_value(value.clone()));
                }
            }
        }
        let result = outside_value(result);
        let Some((aside, home)) = fresh else {
            return result;
        };
        self.vacate(&home);
        self.state.relocate(&aside, &home, true);
        self.state.filled.insert(home.clone());
        result.rebased(&aside, &home)
    }
}

/// The caller's name for a location of the callee.
fn outside(links: &[Link], location: &Location) -> Location {
    let in_root = |link: &Link| location.rebase(&link.callee, &link.caller);
    links
        .iter()
        .find_map(in_root)
        .unwrap_or_else(|| location.clone())
}
