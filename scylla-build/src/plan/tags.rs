//! The tags that tell the roots of a choice apart.

use std::collections::{BTreeMap, BTreeSet};

use super::contexts::Context;
use super::{Tag, Value, Variant};
use crate::analysis::FieldId;
use crate::minic::{FunctionId, LocalId, NodeId, RecordId};

/// What may give a holder of choices a pointer with a single root.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Chooser {
    /// The expression that is stored.
    Store(NodeId),
    Parameter(FunctionId, LocalId),
    /// A Rust caller that sets this field to its own buffer.
    Caller(FieldId),
}

#[derive(Default)]
pub struct Tags {
    of_choosers: BTreeMap<Chooser, Tag>,
    numbers: BTreeMap<Tag, u32>,
}

impl Tags {
    pub(super) fn of(&mut self, chooser: Chooser) -> Tag {
        let next = Tag(self.of_choosers.len() as u32 + 1);
        *self.of_choosers.entry(chooser).or_insert(next)
    }

    pub fn get(&self, chooser: Chooser) -> Tag {
        self.of_choosers[&chooser]
    }

    /// What stands for `tag` at run time. Null is 0.
    pub fn number(&self, tag: Tag) -> u32 {
        self.numbers.get(&tag).copied().unwrap_or(0)
    }

    /// Gives one number to tags that no use tells apart, so that most `match`es are one comparison.
    pub fn assign_numbers(&mut self, variants: &[Variant], contexts: &BTreeMap<RecordId, Context>) {
        // For each tag, those that some use has to tell it from.
        let mut rivals = vec![BTreeSet::new(); self.of_choosers.len() + 1];
        let used = variants.iter().flat_map(|it| it.facts.values.facts());
        // The getters of a buffer are uses too.
        for value in used.chain(contexts.values().flat_map(Context::cursors)) {
            let Value::Either(cases) = value else {
                continue;
            };
            for (tag, case) in cases {
                let others = cases.iter().filter(|it| it.1 != case);
                rivals[tag.0 as usize].extend(others.map(|it| *it.0));
            }
        }
        for tag in 1..rivals.len() as u32 {
            let mut taken = BTreeSet::new();
            for &rival in &rivals[tag as usize] {
                taken.insert(self.number(rival));
            }
            let mut free = 1;
            while taken.contains(&free) {
                free += 1;
            }
            self.numbers.insert(Tag(tag), free);
        }
    }
}
