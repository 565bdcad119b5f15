//! What a tag is known to be.

use std::collections::BTreeSet;

#[derive(Clone, PartialEq)]
pub enum Tags {
    Among(BTreeSet<i128>),
    Except(BTreeSet<i128>),
}

impl Tags {
    pub const ANY: Tags = Tags::Except(BTreeSet::new());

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
