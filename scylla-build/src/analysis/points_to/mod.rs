//! Which objects may this pointer reach? Steensgaard's points-to analysis by unification, with the
//! fields of a struct kept apart until the program reaches them in another way, as in Lattner's DSA.
//!
//! It follows a pointer through casts, `void *`, unions, `memcpy` and numbers. It takes three things
//! for granted: a pointer into an array that is a member leaves it only by a conversion to a struct,
//! no address is rebuilt by branching on its bits or through a table, and a Rust caller passes a pointer back at the
//! type that it was given.

mod classes;
mod constraints;
mod helpers;
mod outside;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::calls::CallGraph;
use crate::minic::{Expr, FunctionId, GlobalId, LocalId, Node, NodeId, NodeMap, Program, StringId};
pub use classes::Class;
use classes::Containment;

/// All the memory that one declaration or one call makes, however often it runs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Allocation {
    Local(FunctionId, LocalId),
    Global(GlobalId),
    String(StringId),
    /// A call of `malloc`, or of the outermost wrapper or hook around it.
    Heap(NodeId),
    /// What a Rust caller or untranslated code made.
    Outside,
}

pub struct PointsTo {
    containment: Containment,
    /// What each pointer points at. Inside a helper there is a class for each call.
    pointers: NodeMap<Expr, Vec<Class>>,
    /// What the contents of each global point at.
    globals: Vec<Vec<Class>>,
    callers_numbers: Class,
    /// Those to which a pointer is also read as a number, or as bytes.
    seen_as_numbers: BTreeSet<Class>,
    smugglers: FxHashSet<NodeId>,
    /// Whether any `Address` is one of those.
    pub exposes_any: bool,
    made_and_followed: FxHashSet<NodeId>,
    made_outside: FxHashSet<NodeId>,
}

impl PointsTo {
    /// The program's nodes must be numbered.
    pub fn of(program: &Program, calls: &CallGraph) -> PointsTo {
        constraints::solve(program, &helpers::find(program, calls))
    }

    /// Every allocation that `pointer` may point into.
    pub fn allocations(&self, pointer: &Expr) -> BTreeSet<Allocation> {
        let classes = self.pointers.get(pointer);
        classes.map_or_else(BTreeSet::new, |it| self.containment.allocations(it))
    }

    /// The classes of the places that `pointer` may point at. Only inside a helper can there be several.
    pub fn classes(&self, pointer: &Expr) -> impl Iterator<Item = Class> {
        let all = self.pointers.get(pointer).into_iter().flatten();
        all.map(|&it| self.containment.representative(it))
    }

    /// Whether its places are what `malloc` gave and no part of anything else, and no bit of their
    /// addresses is ever seen.
    pub fn has_only_whole_allocations(&self, class: Class) -> bool {
        let is_allocated = |it: &Allocation| matches!(it, Allocation::Heap(_));
        let own = self.containment.unless_contained(class);
        own.is_some_and(|it| it.iter().all(is_allocated)) && !self.seen_as_numbers.contains(&class)
    }

    /// Every allocation that anything in the global may point into, whatever its type.
    pub fn behind_global(&self, global: GlobalId) -> BTreeSet<Allocation> {
        self.containment.allocations(&self.globals[global.index()])
    }

    /// Every allocation whose address a Rust caller may hold as a number, and pass back.
    pub fn behind_callers_numbers(&self) -> BTreeSet<Allocation> {
        self.containment.allocations(&[self.callers_numbers])
    }

    /// For a `FromAddress`, whether memory may be read or written through it.
    pub fn may_be_followed(&self, pointer: &Expr) -> bool {
        self.made_and_followed.contains(&pointer.id())
    }

    /// For a `FromAddress`, whether a caller or untranslated code may have had a part in its number.
    pub fn may_come_from_outside(&self, pointer: &Expr) -> bool {
        self.made_outside.contains(&pointer.id())
            || self.allocations(pointer).contains(&Allocation::Outside)
    }

    /// Whether the numbers that `expr` reads, copies or gives may be used as a pointer.
    pub fn may_smuggle_pointer(&self, expr: &Expr) -> bool {
        self.smugglers.contains(&expr.id())
    }
}
