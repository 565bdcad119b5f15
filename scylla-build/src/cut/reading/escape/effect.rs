//! What can happen to a pointer, and the pointers that the escape analysis tells apart.

use std::collections::BTreeMap;
use std::ops::BitOr;

use crate::clang::ast::{GlobalRef, RecordRef, VariableRef};

/// Stands for every greater depth too.
pub const DEEPEST: u8 = 2;

/// Where a pointer may have come from. A depth counts the pointers that were followed to load it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    /// The position after the last parameter stands for all of `...`.
    Argument(usize, u8),
    /// At depth 0 it is the global's address.
    Global(GlobalRef, u8),
    /// The address of a variable.
    Local(VariableRef),
    /// It was loaded from this field, of any struct.
    Field(RecordRef, usize),
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Effect(u8);

impl Effect {
    pub const NONE: Effect = Effect(0);
    pub const FOLLOWED: Effect = Effect(1);
    pub const WRITTEN: Effect = Effect(1 << 1);
    /// Stored or freed.
    pub const KEPT: Effect = Effect(1 << 2);
    /// It is seen to be passed to `free` or `realloc`.
    pub const FREED: Effect = Effect(1 << 3);
    /// It goes where the reading cannot follow it.
    pub const LOST: Effect = Effect(1 << 4);
    /// It is taken for a pointer to a struct, which may be the one around what it points at.
    pub const ENCLOSED: Effect = Effect(1 << 5);
    /// It is compared with another pointer, or one is subtracted from the other.
    pub const MEASURED: Effect = Effect(1 << 6);
    pub const ANYTHING: Effect = Effect(Self::WRITTEN.0 | Self::KEPT.0 | Self::LOST.0);

    pub fn any(self, of: Effect) -> bool {
        self.0 & of.0 != 0
    }

    pub fn without(self, other: Effect) -> Effect {
        Effect(self.0 & !other.0)
    }
}

impl BitOr for Effect {
    type Output = Effect;

    fn bitor(self, other: Effect) -> Effect {
        Effect(self.0 | other.0)
    }
}

/// What may happen to the pointers of each origin.
#[derive(Default, PartialEq)]
pub struct OriginEffects(BTreeMap<Origin, Effect>);

impl OriginEffects {
    pub fn on(&self, origin: Origin) -> Effect {
        self.0.get(&origin).copied().unwrap_or_default()
    }

    pub fn add(&mut self, origin: Origin, effect: Effect) {
        if effect != Effect::NONE {
            let known = self.0.entry(origin).or_default();
            *known = *known | effect;
        }
    }

    /// Only the origins to which something happens.
    pub fn iter(&self) -> impl Iterator<Item = (Origin, Effect)> {
        self.0.iter().map(|(&origin, &effect)| (origin, effect))
    }
}
