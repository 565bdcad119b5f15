//! What is known of all pointers together, at one point of a function.

use std::collections::{BTreeMap, BTreeSet};

use super::{Location, Value};
use crate::minic::LocalId;

/// The pointers in memory. An offset that is not listed is null. An owner is listed only while it
/// is `Lost`, after its memory has moved elsewhere.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slots(pub BTreeMap<Location, Value>);

impl Slots {
    pub fn get(&self, slot: &Location) -> Value {
        self.0.get(slot).cloned().unwrap_or(Value::Null)
    }

    pub fn set(&mut self, slot: Location, value: Value) {
        match value {
            Value::Null => self.0.remove(&slot),
            other => self.0.insert(slot, other.blurred()),
        };
    }

    /// Stores to one of the slots that `slot` stands for: inside an array the others keep their value.
    pub fn update(&mut self, slot: Location, value: Value) {
        let value = match slot.levels() {
            0 => value,
            _ => self.get(&slot).join(&value),
        };
        self.set(slot, value);
    }

    /// The listed slots that are `memory` or a part of it.
    pub fn within(&self, memory: &Location) -> Vec<(Location, Value)> {
        let mut inside = Vec::new();
        for (slot, value) in &self.0 {
            if slot.is_within(memory) {
                inside.push((slot.clone(), value.clone()));
            }
        }
        inside
    }

    pub fn clear_within(&mut self, memory: &Location) {
        self.0.retain(|slot, _| !slot.is_within(memory));
    }

    pub fn join(&mut self, other: &Slots) {
        for (slot, value) in self.0.iter_mut() {
            *value = value.join(other.0.get(slot).unwrap_or(&Value::Null));
        }
        for (slot, value) in &other.0 {
            if !self.0.contains_key(slot) {
                self.0.insert(slot.clone(), value.join(&Value::Null));
            }
        }
    }
}

#[derive(Clone, Default, PartialEq)]
pub struct State {
    /// The pointer variables whose address is never taken, once they have been assigned.
    pub locals: BTreeMap<LocalId, Value>,
    pub slots: Slots,
    /// The `Box` variables that hold their memory on every path to here.
    pub filled: BTreeSet<Location>,
}

impl State {
    /// `None` is the state of code that is never reached.
    pub fn merge(into: &mut Option<State>, other: Option<State>) {
        match (into.as_mut(), other) {
            (Some(into), Some(other)) => into.join(other),
            (None, other) => *into = other,
            (_, None) => {}
        }
    }

    fn join(&mut self, other: State) {
        for (local, value) in other.locals {
            match self.locals.get_mut(&local) {
                Some(known) if *known == value => {}
                Some(known) => *known = known.join(&value),
                None => drop(self.locals.insert(local, value)),
            }
        }
        self.slots.join(&other.slots);
        self.filled.retain(|home| other.filled.contains(home));
    }

    fn values(&mut self) -> impl Iterator<Item = &mut Value> {
        self.locals.values_mut().chain(self.slots.0.values_mut())
    }

    pub fn lose_pointers_into(&mut self, memory: &Location) {
        for value in self.values() {
            if value.points_into(memory) {
                *value = Value::Lost;
            }
        }
    }

    /// The memory at `old` now lives at `new`. Pointers into it follow, if `follow`.
    pub fn relocate(&mut self, old: &Location, new: &Location, follow: bool) {
        let option_changes = old.shape().optional != new.shape().optional;
        for value in self.values() {
            let mut lost = false;
            for target in value.targets_mut() {
                if let Some(location) = target.location.rebase(old, new) {
                    let tests_this =
                        target.absent && target.location.innermost_optional() == Some(old);
                    lost |= !follow || tests_this && option_changes;
                    target.location = location;
                }
            }
            if lost {
                *value = Value::Lost;
            }
        }
        for (slot, value) in std::mem::take(&mut self.slots.0) {
            self.slots
                .0
                .insert(slot.rebase(old, new).unwrap_or(slot), value);
        }
    }
}
