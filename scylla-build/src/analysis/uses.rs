//! What is done with each pointer, and with every pointer derived from it.

use std::ops::{BitOr, BitOrAssign};

use super::flow::Derivation;

/// A set of things that may happen to a pointer.
#[derive(Clone, Copy, PartialEq)]
pub struct Uses(u32);

impl Uses {
    pub const NONE: Uses = Uses(0);
    pub const WRITTEN_BY_LIBRARY: Uses = Uses(1);
    /// A closure is shown where it is kept, and so can make a handle of it.
    pub const OPEN_TO_CLOSURE: Uses = Uses(1 << 5);
    pub const WRITTEN: Uses = Self::WRITTEN_BY_LIBRARY.with(Self::OPEN_TO_CLOSURE);
    /// The C treats it as an array, if only in `p[0]`.
    pub const SUBSCRIPTED: Uses = Uses(1 << 1);
    /// It may reach more than one object.
    pub const STRAYS: Uses = Uses(1 << 2);
    /// Either of those two, which makes it a slice in the API.
    pub const INDEXED: Uses = Uses(Self::SUBSCRIPTED.0 | Self::STRAYS.0);
    /// It may move, or be indexed, backwards.
    pub const REWOUND: Uses = Uses(1 << 3);
    pub const COMPARED: Uses = Uses(1 << 4);
    pub const RETURNED: Uses = Uses(1 << 6);
    /// It shares a variable with a pointer from somewhere else.
    pub const MIXED: Uses = Uses(1 << 7);
    pub const FREED: Uses = Uses(1 << 8);
    /// The program can tell null from a pointer to nothing.
    pub const NULL_MATTERS: Uses = Uses(1 << 9);
    /// It is itself tested against null, here or in a callee.
    pub const OPTIONAL: Uses = Uses(1 << 10);
    pub const RESIZED: Uses = Uses(1 << 11);
    /// Pointers are stored in what it points at, whatever type that has.
    pub const HIDES_POINTERS: Uses = Uses(1 << 12);
    /// Translated code reads or writes through it.
    pub const FOLLOWED: Uses = Uses(1 << 13);
    /// Numbers are read through this very holder.
    pub const READ_AS_NUMBERS: Uses = Uses(1 << 14);
    /// It is itself moved backwards, as a pointer to just after a header is.
    pub const STEPPED_BACK: Uses = Uses(1 << 15);

    // These say where a pointer came from, so they travel with it rather than against it.
    pub const FRESH: Uses = Uses(1 << 16);
    pub const GIVEN_NULL: Uses = Uses(1 << 17);
    /// It may have been moved from the start of its array.
    pub const DISPLACED: Uses = Uses(1 << 18);
    /// The bytes that it points at may be those of pointers.
    pub const SHOWS_POINTERS: Uses = Uses(1 << 19);
    /// It may point into the heap or the caller's memory.
    pub const NOT_STATIC: Uses = Uses(1 << 20);
    /// It may be the null of an allocation that failed.
    pub const REFUSED: Uses = Uses(1 << 25);

    // These travel against it again.
    /// It becomes a number.
    pub const ADDRESSED: Uses = Uses(1 << 21);
    /// That number may be stored, to be recognised later.
    pub const IDENTIFIED: Uses = Uses(1 << 22);
    /// Its distance from another may be taken in bytes, and it is not only of a part of its object.
    pub const MEASURED: Uses = Uses(1 << 23);
    /// What it points at may be wiped.
    pub const OBSERVED: Uses = Uses(1 << 24);

    pub fn any(self, of: Uses) -> bool {
        self.0 & of.0 != 0
    }

    pub const fn with(self, more: Uses) -> Uses {
        Uses(self.0 | more.0)
    }

    pub(super) fn without(self, these: Uses) -> Uses {
        Uses(self.0 & !these.0)
    }

    pub(super) fn only(self, of: Uses) -> Uses {
        Uses(self.0 & of.0)
    }

    /// What these uses of a derived pointer mean for the one that it came from.
    pub(super) fn against(self, derivation: Derivation) -> Uses {
        let interior =
            Self::WRITTEN | Self::HIDES_POINTERS | Self::RETURNED | Self::COMPARED | Self::MIXED;
        let interior =
            interior | Self::FOLLOWED | Self::ADDRESSED | Self::IDENTIFIED | Self::OBSERVED;
        let moved = interior | Self::MEASURED | Self::INDEXED | Self::REWOUND | Self::NULL_MATTERS;
        self.only(match derivation {
            Derivation::Copied => {
                moved | Self::FREED | Self::RESIZED | Self::OPTIONAL | Self::STEPPED_BACK
            }
            Derivation::Stored => moved | Self::FREED | Self::RESIZED,
            Derivation::Returned | Derivation::Moved => moved,
            Derivation::Converted => interior | Self::MEASURED | Self::REWOUND | Self::NULL_MATTERS,
            Derivation::Interior => interior,
        })
    }

    /// What a derived pointer inherits of these facts about where a pointer came from.
    pub(super) fn along(self, derivation: Derivation) -> Uses {
        self.only(
            Self::NOT_STATIC
                | match derivation {
                    Derivation::Copied | Derivation::Returned => {
                        Self::FRESH | Self::GIVEN_NULL | Self::REFUSED | Self::SHOWS_POINTERS
                    }
                    Derivation::Stored => Self::FRESH | Self::SHOWS_POINTERS,
                    Derivation::Moved | Derivation::Converted | Derivation::Interior => {
                        Self::SHOWS_POINTERS
                    }
                },
        )
    }

    pub(super) fn gain(&mut self, more: Uses) -> bool {
        let before = *self;
        *self |= more;
        *self != before
    }
}

impl BitOr for Uses {
    type Output = Uses;

    fn bitor(self, other: Uses) -> Uses {
        Uses(self.0 | other.0)
    }
}

impl BitOrAssign for Uses {
    fn bitor_assign(&mut self, other: Uses) {
        self.0 |= other.0;
    }
}
