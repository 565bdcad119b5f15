//! Where a function's pointers come from, in terms that hold for every call of it.

use std::collections::{BTreeMap, BTreeSet};

use super::Effect;
use crate::minic::{GlobalId, LocalId};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Origin {
    /// The argument at this position, as it came.
    Argument(usize),
    /// Elsewhere in what that points at.
    Within(usize),
    /// Read from the memory that it leads to, at any depth.
    Behind(usize),
    /// The address of a global.
    Global(GlobalId),
    /// Anything that the globals lead to, or that untranslated code has.
    Static,
    /// Allocated during the call.
    New,
    /// The address of a local.
    Local(LocalId),
    /// Not memory, but a mark that the pointer has been in this variable.
    Variable(LocalId),
}

pub type Origins = BTreeSet<Origin>;

impl Origin {
    /// The one name for all the memory that such a pointer points into.
    pub fn memory(self) -> Option<Origin> {
        match self {
            Origin::Argument(position) => Some(Origin::Within(position)),
            Origin::Global(_) => Some(Origin::Static),
            Origin::Variable(_) => None,
            other => Some(other),
        }
    }

    /// What was in that memory before the call.
    pub fn first_content(self) -> Option<Origin> {
        match self.memory()? {
            Origin::Within(position) | Origin::Behind(position) => Some(Origin::Behind(position)),
            Origin::Static => Some(Origin::Static),
            _ => None,
        }
    }

    /// After the pointer has moved.
    pub fn moved(self) -> Origin {
        match self {
            Origin::Argument(position) => Origin::Within(position),
            other => other,
        }
    }

    /// What is worth knowing of it in memory, once it has been noted as stored.
    pub fn once_stored(self) -> Option<Origin> {
        match self {
            Origin::Variable(_) => None,
            Origin::Global(_) => Some(Origin::Static),
            other => Some(other),
        }
    }

    /// Whether a caller may have another name for it.
    pub fn is_from_caller(self) -> bool {
        use Origin::*;
        matches!(self, Argument(_) | Within(_) | Behind(_) | Static)
    }

    fn is_in_frame(self) -> bool {
        matches!(self, Origin::Local(_) | Origin::Variable(_))
    }
}

/// What a function has done so far, and in the end all that its callers need to know.
#[derive(Clone, Default, PartialEq)]
pub struct Summary {
    pub effects: BTreeMap<Origin, Effect>,
    /// The pointers that it puts into each piece of memory.
    pub contents: BTreeMap<Origin, Origins>,
    pub result: Origins,
    /// The pointers that it puts into any memory, even its own.
    pub stored: Origins,
}

impl Summary {
    pub fn effect(&self, origin: Origin) -> Effect {
        self.effects.get(&origin).copied().unwrap_or_default()
    }

    /// All that a caller has to find its own names for, some of them several times.
    pub fn origins(&self) -> impl Iterator<Item = Origin> {
        let memory = self.effects.keys().chain(self.contents.keys());
        (memory
            .chain(self.contents.values().flatten())
            .chain(&self.result))
        .copied()
    }

    /// Forgets the function's own frame, and notes what is left in the memory that remains.
    pub fn close(&mut self) {
        self.contents.retain(|memory, _| !memory.is_in_frame());
        for origins in self.contents.values_mut().chain([&mut self.result]) {
            origins.retain(|origin| !origin.is_in_frame());
        }
        let in_new_memory = self.contents.remove(&Origin::New).unwrap_or_default();
        let mut kept: Origins = self.contents.values().flatten().copied().collect();
        if kept.contains(&Origin::New) || self.result.contains(&Origin::New) {
            kept.extend(in_new_memory.iter().filter(|it| **it != Origin::New));
            self.contents.insert(Origin::New, in_new_memory);
        }
        for origin in kept {
            self.effects.entry(origin).or_default().keeps = true;
        }
        for &origin in &self.result {
            self.effects.entry(origin).or_default().returns = true;
        }
    }
}
