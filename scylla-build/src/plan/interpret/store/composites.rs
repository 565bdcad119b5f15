//! Structs and arrays that hold pointers, as whole values.

use std::collections::BTreeMap;

use super::Store;
use crate::minic::Type;
use crate::plan::{Form, Location, Object, Reason, Site, Target, Value};

/// The pointers inside a value, at paths from `at`. A path that is listed twice is in an array.
pub struct Composite {
    pub at: Location,
    pub slots: Vec<(Location, Value)>,
}

impl Store<'_> {
    fn slot_forms(&mut self, memory: &Location) -> Vec<(Location, Form)> {
        let mut forms = Vec::new();
        for slot in memory.slots(self.premises.program) {
            let form = self.demoter.usable_form(&slot);
            forms.push((slot, form));
        }
        forms
    }

    /// Copies the offsets of `source`, and moves its boxes out.
    pub fn gather_from(
        &mut self,
        source: &Location,
        at: &Location,
        slots: &mut Vec<(Location, Value)>,
        in_use: &[Location],
    ) {
        let (mut found, mut owners) = (Vec::new(), Vec::new());
        for (slot, form) in self.slot_forms(source) {
            match form {
                Form::Owner(shape) => owners.push((slot.owned(shape), slot.clone())),
                Form::Owners(_) => self.demoter.demote_slot(&slot, Reason::OwnersCopied),
                _ => {}
            }
            let value = self.state.slots.get(&slot);
            found.push((slot, value));
        }
        for (memory, _) in &owners {
            found.append(&mut self.state.slots.within(memory));
        }
        for (slot, mut value) in found {
            if owners.iter().any(|(memory, _)| value.points_into(memory)) {
                value = value.rebased(source, at);
            }
            slots.extend(slot.rebase(source, at).map(|slot| (slot, value)));
        }
        for (memory, slot) in owners {
            self.forbid_move(&memory, in_use);
            self.vacate(&memory);
            self.state.slots.set(slot, Value::Lost);
        }
    }

    /// A call leaves a struct's pointers in the state, under `Object::Result`.
    pub fn take_result(&mut self, ty: &Type) -> Composite {
        let at = Location::of(Object::Result, ty);
        let mut slots = Vec::new();
        for slot in at.slots(self.premises.program) {
            let value = self.state.slots.get(&slot);
            slots.push((slot, value));
        }
        slots.append(&mut self.state.slots.within(&at));
        self.state.slots.clear_within(&at);
        Composite { at, slots }
    }

    /// If it cannot, the slot moves to a form that can.
    pub fn can_hold(&mut self, slot: &Location, value: &Value) -> bool {
        match value {
            Value::InHeap => self.demoter.demote_slot(slot, Reason::GivenHeapPointer),
            Value::Either(_) if self.demoter.form(slot) != Form::Choice => {
                drop(self.widen(&Site::At(Target::start(slot.clone()))))
            }
            _ => return true,
        }
        false
    }

    pub fn install(&mut self, mut composite: Composite, destination: &Location) {
        self.write(destination);
        for (slot, form) in self.slot_forms(destination) {
            for shape in form.boxes() {
                let memory = slot.owned(shape.clone());
                self.vacate(&memory);
                self.state.slots.set(slot.clone(), Value::Null);
                for (_, value) in &mut composite.slots {
                    if value.points_into(&memory) {
                        *value = Value::Lost;
                    }
                }
            }
        }
        for (slot, value) in composite.settled(destination) {
            if !self.can_hold(&slot, &value) {
                continue;
            }
            if destination.levels() == 0 {
                self.state.slots.set(slot, value);
            } else {
                self.state.slots.update(slot, value);
            }
        }
        self.state.relocate(&composite.at, destination, true);
    }
}

impl Composite {
    /// One value for each slot, as they are once the composite is at `destination`.
    pub fn settled(&self, destination: &Location) -> BTreeMap<Location, Value> {
        let mut settled: BTreeMap<Location, Value> = BTreeMap::new();
        for (slot, value) in &self.slots {
            let value = value.clone().rebased(&self.at, destination);
            if let Some(slot) = slot.rebase(&self.at, destination) {
                let known = settled.entry(slot).or_insert(value.clone());
                *known = known.join(&value);
            }
        }
        settled
    }
}
