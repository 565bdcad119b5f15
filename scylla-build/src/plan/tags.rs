//! The tags that tell the roots of a choice apart.

use super::{Tag, Value, Variant};
use crate::collections::{SortedMap, SortedSet};

/// The tag of each expression or parameter that makes a choice, by its address.
#[derive(Debug, Default)]
pub struct Tags {
    of_nodes: SortedMap<*const (), Tag>,
    numbers: SortedMap<Tag, u32>,
}

impl Tags {
    pub fn of<Node>(&mut self, node: &Node) -> Tag {
        let next = Tag(self.of_nodes.len() as u32 + 1);
        let node = std::ptr::from_ref(node).cast();
        *self.of_nodes.entry(node).or_insert(next)
    }

    pub fn get<Node>(&self, node: &Node) -> Tag {
        self.of_nodes[&std::ptr::from_ref(node).cast()]
    }

    /// What stands for `tag` at run time. Null is 0.
    pub fn number(&self, tag: Tag) -> u32 {
        self.numbers.get(&tag).copied().unwrap_or(0)
    }

    /// Gives one number to tags that no use tells apart, so that most `match`es are one comparison.
    pub fn assign_numbers(&mut self, variants: &[Variant]) {
        let mut rivals: SortedMap<Tag, SortedSet<Tag>> = SortedMap::new();
        for value in variants.iter().flat_map(|it| it.facts.values.facts()) {
            let Value::Either(cases) = value else {
                continue;
            };
            for (&tag, case) in cases {
                let others = cases.iter().filter(|(_, other)| *other != case);
                rivals
                    .entry(tag)
                    .or_default()
                    .extend(others.map(|(&it, _)| it));
            }
        }
        for tag in (1..=self.of_nodes.len() as u32).map(Tag) {
            let rivals = rivals.remove(&tag).unwrap_or_default();
            let taken: SortedSet<_> = rivals.into_iter().map(|it| self.number(it)).collect();
            self.numbers
                .extend((1..).find(|it| !taken.contains(it)).map(|free| (tag, free)));
        }
    }
}
