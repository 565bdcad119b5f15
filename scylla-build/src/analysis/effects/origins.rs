//! Where a function's pointers come from, in terms that hold for every call of it.

use std::collections::{BTreeMap, BTreeSet};

use super::Effect;
use super::slots::Slot;
use crate::minic::{GlobalId, LocalId};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Origin {
    /// The argument at this position.
    Argument(usize, Route),
    /// Read from such a slot of the memory that it leads to, at any depth.
    Behind(usize, Slot, Route),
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

/// What has become of a pointer since its origin: a set of the constants below.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Route(u8);

impl Route {
    pub const AS_IT_CAME: Route = Route(0);
    pub const MOVED: Route = Route(1);
    /// It has been in memory, or the result of a call.
    pub const RELAYED: Route = Route(2);
    /// It points at a part of a struct, so that indexing it does not make the struct an array.
    pub const PART: Route = Route(4);

    pub const fn then(self, next: Route) -> Route {
        Route(self.0 | next.0)
    }

    pub fn has(self, any_of: Route) -> bool {
        self.0 & any_of.0 != 0
    }
}

impl Origin {
    pub fn argument(position: usize) -> Origin {
        Origin::Argument(position, Route::AS_IT_CAME)
    }

    /// The pointer as it came, and what has become of it.
    pub fn split(self) -> (Origin, Route) {
        match self {
            Origin::Argument(position, route) => (Origin::argument(position), route),
            Origin::Behind(position, slot, route) => {
                (Origin::Behind(position, slot, Route::AS_IT_CAME), route)
            }
            other => (other, Route::AS_IT_CAME),
        }
    }

    pub fn along(self, next: Route) -> Origin {
        match self {
            Origin::Argument(position, route) => Origin::Argument(position, route.then(next)),
            // No more is asked of these, and each route would be one more member of every set.
            Origin::Behind(position, slot, _) if next.has(Route::PART) => {
                Origin::Behind(position, slot, Route::PART)
            }
            other => other,
        }
    }

    /// The one name for all the memory that such a pointer points into.
    pub fn memory(self) -> Option<Origin> {
        match self {
            Origin::Global(_) => Some(Origin::Static),
            Origin::Variable(_) => None,
            other => Some(other.split().0),
        }
    }

    /// What was in a slot of that memory before the call.
    pub fn first_content(self, slot: Slot) -> Option<Origin> {
        match self.memory()? {
            Origin::Argument(position, _) | Origin::Behind(position, ..) => {
                Some(Origin::Behind(position, slot, Route::AS_IT_CAME))
            }
            Origin::Static => Some(Origin::Static),
            _ => None,
        }
    }

    /// The same, whichever slot it was read from.
    pub fn without_slot(self) -> Origin {
        match self {
            Origin::Behind(position, _, route) => Origin::Behind(position, Slot::ANY, route),
            other => other,
        }
    }

    /// What is worth knowing of it in memory, once it has been noted as stored.
    pub fn once_stored(self) -> Option<Origin> {
        match self {
            Origin::Variable(_) => None,
            Origin::Global(_) => Some(Origin::Static),
            other => Some(other.along(Route::RELAYED)),
        }
    }

    /// Whether a caller may have another name for it.
    pub fn is_from_caller(self) -> bool {
        matches!(
            self,
            Origin::Argument(..) | Origin::Behind(..) | Origin::Static
        )
    }

    fn is_in_frame(self) -> bool {
        matches!(self, Origin::Local(_) | Origin::Variable(_))
    }
}

/// A slot of a piece of memory.
pub type Cell = (Origin, Slot);

/// What a function has done so far, and in the end all that its callers need to know.
#[derive(Clone, Default, PartialEq)]
pub struct Summary {
    /// By each pointer as it came.
    pub effects: BTreeMap<Origin, Effect>,
    /// The pointers that it puts into memory.
    pub contents: BTreeMap<Cell, Origins>,
    /// Where it reads pointers from an argument's memory, so that a caller follows only those.
    pub loads: BTreeSet<Cell>,
    pub result: Origins,
    /// The pointers that it puts into any memory, even its own.
    pub stored: Origins,
}

impl Summary {
    pub fn effect(&self, origin: Origin) -> Effect {
        let effect = self.effects.get(&origin.split().0);
        effect.copied().unwrap_or_default()
    }

    /// All that a caller has to find its own names for, some of them several times.
    pub fn origins(&self) -> impl Iterator<Item = Origin> {
        let memory = self.contents.keys().map(|(memory, _)| memory);
        (self.effects.keys().chain(memory))
            .chain(self.contents.values().flatten())
            .chain(&self.result)
            .copied()
    }

    /// Forgets the function's own frame, and notes what is left in the memory that remains.
    pub fn close(&mut self) {
        self.contents.retain(|(memory, _), _| !memory.is_in_frame());
        for origins in self.contents.values_mut().chain([&mut self.result]) {
            origins.retain(|origin| !origin.is_in_frame());
        }
        let held_by = |is_new: bool| {
            let cells = self.contents.iter();
            let cells = cells.filter(|((memory, _), _)| (*memory == Origin::New) == is_new);
            Origins::from_iter(cells.flat_map(|(_, content)| content).copied())
        };
        let (mut kept, mut in_new_memory) = (held_by(false), held_by(true));
        if kept.contains(&Origin::New) || self.result.contains(&Origin::New) {
            in_new_memory.remove(&Origin::New);
            kept.append(&mut in_new_memory);
        } else {
            self.contents
                .retain(|&(memory, _), _| memory != Origin::New);
        }
        for origin in kept {
            self.effects.entry(origin.split().0).or_default().keeps = true;
        }
        for origin in &self.result {
            self.effects.entry(origin.split().0).or_default().returns = true;
        }
    }
}
