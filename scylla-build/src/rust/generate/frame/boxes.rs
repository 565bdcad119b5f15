//! Moving, resizing and freeing memory that has one owner.

use super::Frame;
use super::comparisons::is_marked;
use super::offsets::Offset;
use super::pointers::Pointer;
use super::positions::{Position, held_offset};
use crate::minic as c;
use crate::plan::{Location, Shape, Target};
use crate::rust::generate::code::Emit;
use crate::rust::syntax::*;

impl Frame<'_, '_> {
    /// Whether the borrow checker will let the variable be moved from.
    fn is_movable(&self, memory: &Location) -> bool {
        memory.parent().is_none() && !self.variant.facts.refilled.contains(memory)
    }

    /// Moves the contents out, as a `Box` that is optional or not as wanted.
    pub(super) fn move_out(&mut self, memory: &Location, optional: bool) -> Expr {
        let shape = memory.shape();
        let home = self.home(memory, true);
        let taken = if self.is_movable(memory) {
            home
        } else if shape.optional || shape.is_slice() {
            generic_call("core::mem::take", vec![borrow(home, true)]).impure()
        } else {
            let empty = self.generator.empty_box(shape);
            generic_call("boxes::replace", vec![borrow(home, true), empty]).impure()
        };
        match (shape.optional, optional) {
            (true, false) if shape.is_slice() => unwrap_or_default(taken),
            (true, false) => unwrap(taken),
            (false, true) => some(taken),
            _ => taken,
        }
    }

    /// Moves what a test has shown to be there out of its `Option`.
    pub fn unwrap_tested(&mut self, memory: &Location) {
        let contents = unwrap(self.move_out(memory, true));
        let home = self.home(&memory.without_option(), true);
        self.assign(home, contents);
    }

    pub(super) fn take_box(&mut self, target: &Target, position: Position, wanted: &Shape) -> Expr {
        let Some(memory) = self.variant.key.box_at(target) else {
            unreachable!("only the start of a box is given to an owner");
        };
        let taken = self.move_out(&memory, wanted.optional);
        if target.marked {
            choose(
                is_marked(&position),
                self.generator.empty_box(wanted),
                taken,
            )
        } else {
            taken
        }
    }

    pub fn free(&mut self, pointer: Pointer, freed: &c::Expr) {
        match pointer {
            Pointer::InHeap(pointer) => self.emit(pointer.free(self.types, freed)),
            Pointer::At(target, _) if !target.marked => {
                if let Some(memory) = self.variant.key.box_at(target) {
                    let home = self.home(&memory, true);
                    if self.is_movable(&memory) {
                        self.emit(generic_call("drop", vec![home]).impure());
                    } else {
                        let empty = self.generator.empty_box(memory.shape());
                        self.assign(home, empty);
                    }
                }
            }
            _ => {}
        }
    }

    /// Gives the offset of the result.
    pub fn resize(
        &mut self,
        result: &Target,
        may_fail: bool,
        mut count: Expr,
        zero: Expr,
    ) -> Offset {
        let memory = result.location.run();
        let home = self.home(memory, true);
        if count.conflicts_with(&home) {
            count = self.hoist("length", named("usize"), count);
        }
        let (function, home) = match (may_fail, memory.shape().optional) {
            (true, true) => ("boxes::try_resize_optional", borrow(home, true)),
            (true, false) => ("boxes::try_resize", borrow(home, true)),
            (false, true) => (
                "boxes::resize",
                place_method(home, true, "get_or_insert_default", Vec::new()).impure(),
            ),
            (false, false) => ("boxes::resize", borrow(home, true)),
        };
        let resized = generic_call(function, vec![home, count, zero]).impure();
        if !may_fail {
            self.emit(resized);
            return Offset::default();
        }
        let offset = choose(resized, usize_literal(0), path("NULL"));
        held_offset(offset, result)
    }
}
