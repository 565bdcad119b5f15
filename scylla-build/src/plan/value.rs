//! What is known of a pointer at one point of a function, and of all pointers together.

use super::Location;
use crate::collections::{SortedMap, SortedSet};
use crate::minic::LocalId;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    Null,
    At(Target),
    /// `Null` or `At`, according to a tag that it carries.
    Either(SortedMap<Tag, Value>),
    /// A counted pointer, which can point anywhere in counted memory.
    Dynamic,
    /// It has no one root, or its root is gone. That is harmless until it is used.
    Lost,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Tag(pub u32);

impl Tag {
    pub const NULL: Tag = Tag(0);
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Target {
    pub location: Location,
    pub position: Position,
    /// It is null when its offset is the `NULL` marker.
    pub marked: bool,
    /// It is null when the innermost `Option` on its path is `None`.
    pub absent: bool,
    /// It is in a field that never moves from the start, which is worth remembering.
    pub stays: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Position {
    Exactly(u64),
    /// It has only ever moved away from the start.
    Forward,
    /// It may be before the start, so its arithmetic wraps.
    Any,
}

impl Position {
    pub const START: Position = Position::Exactly(0);

    pub fn join(self, other: Position) -> Position {
        match self == other {
            true => self,
            false => self.max(other).max(Position::Forward),
        }
    }

    pub fn scaled(self, factor: u64) -> Position {
        match self {
            Position::Exactly(at) => Position::at(i128::from(at) * i128::from(factor)),
            other => other,
        }
    }

    /// `None` is an unknown distance forwards.
    pub fn moved(self, distance: Option<i128>) -> Position {
        match (self, distance) {
            (Position::Exactly(at), Some(by)) => Position::at(i128::from(at).saturating_add(by)),
            (_, Some(by)) if by < 0 => Position::Any,
            (position, _) => position.max(Position::Forward),
        }
    }

    fn at(offset: i128) -> Position {
        match i32::try_from(offset) {
            Ok(offset @ 0..) => Position::Exactly(offset as u64),
            _ => Position::Any,
        }
    }
}

impl Target {
    pub fn start(location: Location) -> Target {
        Target {
            location,
            position: Position::START,
            marked: false,
            absent: false,
            stays: false,
        }
    }

    pub fn may_be_null(&self) -> bool {
        self.marked || self.absent
    }

    /// The offset, when no variable has to be read for it.
    pub fn fixed(&self) -> Option<u64> {
        match self.position {
            Position::Exactly(at) if !self.marked => Some(at),
            _ => None,
        }
    }

    pub fn not_null(self) -> Target {
        Target {
            marked: false,
            absent: false,
            ..self
        }
    }

    /// Forgets an exact position, which would only multiply variants and rounds.
    pub fn blurred(mut self) -> Target {
        if self.location.levels() > 0 && !self.stays {
            self.position = self.position.max(Position::Forward);
        }
        self
    }
}

impl Value {
    pub fn target(&self) -> Option<&Target> {
        match self {
            Value::At(target) => Some(target),
            _ => None,
        }
    }

    /// Every place that it may point at.
    pub fn targets(&self) -> impl Iterator<Item = &Target> {
        self.cases().filter_map(|(_, value)| value.target())
    }

    /// What it may be, and under which tag if it has one.
    pub fn cases(&self) -> impl Iterator<Item = (Option<Tag>, &Value)> {
        let (cases, only) = match self {
            Value::Either(cases) => (Some(cases), None),
            only => (None, Some((None, only))),
        };
        cases
            .into_iter()
            .flatten()
            .map(|(&tag, value)| (Some(tag), value))
            .chain(only)
    }

    pub fn targets_mut(&mut self) -> Vec<&mut Target> {
        match self {
            Value::At(target) => vec![target],
            Value::Either(cases) => cases.values_mut().flat_map(Value::targets_mut).collect(),
            _ => Vec::new(),
        }
    }

    pub fn blurred(mut self) -> Value {
        for target in self.targets_mut() {
            *target = target.clone().blurred();
        }
        self
    }

    /// Without its tag, if that would not tell which root it has.
    pub fn untagged(self) -> Value {
        let only = self
            .cases()
            .map(|(_, value)| value.clone())
            .reduce(|one, other| one.join(&other));
        only.filter(|only| *only != Value::Lost).unwrap_or(self)
    }

    pub fn join(&self, other: &Value) -> Value {
        match (self, other) {
            _ if self == other => self.clone(),
            (Value::Dynamic, _) | (_, Value::Dynamic) => Value::Dynamic,
            (Value::Null, Value::At(target)) | (Value::At(target), Value::Null) => {
                Value::At(Target {
                    marked: true,
                    ..target.clone()
                })
            }
            (Value::At(one), Value::At(other)) if one.location == other.location => {
                Value::At(Target {
                    location: one.location.clone(),
                    position: one.position.join(other.position),
                    marked: one.marked || other.marked,
                    absent: one.absent || other.absent,
                    stays: one.stays && other.stays,
                })
            }
            (Value::Null, Value::Either(_)) => other.join(self),
            (Value::Either(_), Value::Null) => {
                self.join(&Value::Either(SortedMap::from([(Tag::NULL, Value::Null)])))
            }
            (Value::Either(mine), Value::Either(theirs)) => {
                let mut cases = mine.clone();
                for (&tag, value) in theirs {
                    let case = cases.entry(tag).or_insert(value.clone());
                    *case = case.join(value);
                    if *case == Value::Lost {
                        return Value::Lost;
                    }
                }
                Value::Either(cases)
            }
            _ => Value::Lost,
        }
    }

    pub fn points_into(&self, memory: &Location) -> bool {
        self.targets()
            .any(|target| target.location.is_within(memory))
    }
}

/// The pointers in memory. An offset that is not listed is null. An owner is listed only while it
/// is `Lost`, after its memory has moved elsewhere.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slots(pub SortedMap<Location, Value>);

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

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct State {
    /// The pointer variables whose address is never taken, once they have been assigned.
    pub locals: SortedMap<LocalId, Value>,
    pub slots: Slots,
    /// The `Box` variables that hold their memory on every path to here.
    pub filled: SortedSet<Location>,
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
        for value in self.values().filter(|value| value.points_into(memory)) {
            *value = Value::Lost;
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
        self.slots.0 = std::mem::take(&mut self.slots.0)
            .into_iter()
            .map(|(slot, value)| (slot.rebase(old, new).unwrap_or(slot), value))
            .collect();
    }
}
