//! What a tag is known to be.

use std::collections::BTreeSet;

#[derive(Clone, PartialEq)]
pub enum TagSet {
    Among(BTreeSet<i128>),
    Except(BTreeSet<i128>),
}

impl TagSet {
    pub const ANY: TagSet = TagSet::Except(BTreeSet::new());

    pub fn only(tag: i128) -> TagSet {
        TagSet::Among([tag].into())
    }

    pub fn allows(&self, tag: i128) -> bool {
        match self {
            TagSet::Among(tags) => tags.contains(&tag),
            TagSet::Except(tags) => !tags.contains(&tag),
        }
    }

    pub fn complement(&self) -> TagSet {
        match self.clone() {
            TagSet::Among(tags) => TagSet::Except(tags),
            TagSet::Except(tags) => TagSet::Among(tags),
        }
    }

    pub fn and(&self, other: &TagSet) -> TagSet {
        match (self, other) {
            (TagSet::Except(one), TagSet::Except(other)) => TagSet::Except(one | other),
            (TagSet::Among(tags), other) | (other, TagSet::Among(tags)) => {
                let mut tags = tags.clone();
                tags.retain(|&tag| other.allows(tag));
                TagSet::Among(tags)
            }
        }
    }

    pub fn or(&self, other: &TagSet) -> TagSet {
        self.complement().and(&other.complement()).complement()
    }
}
