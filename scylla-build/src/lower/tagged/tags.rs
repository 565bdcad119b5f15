//! What a tag is known to be.

use crate::collections::SortedSet;

#[derive(Clone, PartialEq)]
pub enum Tags {
    Among(SortedSet<i128>),
    Except(SortedSet<i128>),
}

impl Tags {
    pub const ANY: Tags = Tags::Except(SortedSet::new());

    pub fn only(tag: i128) -> Tags {
        Tags::Among([tag].into())
    }

    pub fn allows(&self, tag: i128) -> bool {
        match self {
            Tags::Among(tags) => tags.contains(&tag),
            Tags::Except(tags) => !tags.contains(&tag),
        }
    }

    pub fn complement(&self) -> Tags {
        match self.clone() {
            Tags::Among(tags) => Tags::Except(tags),
            Tags::Except(tags) => Tags::Among(tags),
        }
    }

    pub fn and(&self, other: &Tags) -> Tags {
        match (self, other) {
            (Tags::Except(one), Tags::Except(other)) => Tags::Except(one | other),
            (Tags::Among(tags), other) | (other, Tags::Among(tags)) => {
                let mut tags = tags.clone();
                tags.retain(|&tag| other.allows(tag));
                Tags::Among(tags)
            }
        }
    }

    pub fn or(&self, other: &Tags) -> Tags {
        self.complement().and(&other.complement()).complement()
    }
}
