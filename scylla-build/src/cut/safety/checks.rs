//! The lengths that are checked on the way into C although the manifest states none.

use std::collections::{BTreeMap, BTreeSet};

use crate::clang::ast::FunctionRef;
use crate::cut::Dossier;
use crate::cut::reading::{Reach, reach};

/// A function in C, and the position of one of its pointers.
pub type Passage = (FunctionRef, usize);

pub struct Checks<'a> {
    dossier: Dossier<'a>,
    reaches: BTreeMap<Passage, Reach>,
    /// Only these can be swayed by a caller, so the others cost nothing.
    required: BTreeSet<Passage>,
}

impl<'a> Checks<'a> {
    pub fn new(dossier: Dossier<'a>) -> Self {
        Self {
            dossier,
            reaches: BTreeMap::new(),
            required: BTreeSet::new(),
        }
    }

    pub fn reach(&mut self, function: FunctionRef, position: usize) -> &Reach {
        (self.reaches.entry((function, position)))
            .or_insert_with(|| reach(self.dossier, function, position))
    }

    /// Says whether C then stays inside the memory.
    pub fn require(&mut self, function: FunctionRef, position: usize) -> bool {
        self.required.insert((function, position));
        self.reach(function, position).is_whole
    }

    pub fn into_required(mut self) -> BTreeMap<Passage, Reach> {
        self.reaches.retain(|it, _| self.required.contains(it));
        self.reaches
    }
}
