//! Names planned locations as Rust places, and borrows them.

use std::collections::BTreeSet;

use super::Frame;
use crate::analysis::FieldId;
use crate::plan::{Location, Object, Step};
use crate::rust::generate::code::Emit;
use crate::rust::syntax::*;

impl Frame<'_, '_> {
    /// The variable, or the field that owns it, for memory that may be behind an `Option` or a `Box`.
    pub fn home(&mut self, memory: &Location, mutable: bool) -> Expr {
        match (memory.parent(), memory.object()) {
            (Some(owner), _) => {
                let place = self.whole(owner, mutable);
                self.types
                    .owner_of(place, &self.form(owner), memory.shape())
            }
            (_, Object::Root(index)) => Expr::Variable(self.roots[index]),
            (_, Object::Block(local)) => Expr::Variable(self.block_variable(memory, local)),
            (_, Object::Local(local)) => Expr::Variable(self.local(local)),
            (_, Object::Global(global)) => path(&self.types.names.globals[global.index()]),
            (_, Object::String(string)) => {
                Expr::Bytes(self.types.program.strings[string.index()].clone())
            }
            (_, Object::Argument(_) | Object::Result) => {
                unreachable!("values in flight are never named")
            }
        }
    }

    /// `Option<&T>` or `Option<&mut T>` for optional memory.
    pub(super) fn lent_option(&mut self, memory: &Location, mutable: bool) -> Expr {
        let home = self.home(memory, mutable);
        let content = self.content(memory);
        let ty = self.types.pointee_ty_in(memory.shape(), &content);
        self.options.note(&home, self.code.variables(), ty);
        match memory.step() {
            Step::Object(Object::Root(index)) if self.is_shared_root(index) => home,
            _ => exact_method(home, mutable, &flavoured("as_deref", mutable)),
        }
    }

    fn is_shared_root(&self, index: usize) -> bool {
        !self.variant.key.roots[index].given && !self.variant.summary.written.contains(&index)
    }

    /// The Rust place for a location that needs no index.
    pub fn whole(&mut self, location: &Location, mutable: bool) -> Expr {
        self.memory(location, &mut std::iter::empty(), mutable)
    }

    /// The Rust place for `location`, given an index for each of its levels, innermost first.
    pub(super) fn memory(
        &mut self,
        location: &Location,
        indices: &mut dyn Iterator<Item = Expr>,
        mutable: bool,
    ) -> Expr {
        if let Some((_, contents)) = self.opened.iter().find(|(memory, _)| memory == location) {
            return deref(Expr::Variable(*contents));
        }
        match (location.step(), location.parent()) {
            (Step::Field(id), Some(parent)) => {
                let base = self.memory(parent, indices, mutable);
                self.member(base, location, id, mutable)
            }
            (Step::Element(_) | Step::View(_), Some(parent)) => {
                let at = indices.next().unwrap_or(usize_literal(0));
                let array = self.memory(parent, indices, mutable);
                self.index(array, at, mutable)
            }
            _ if location.shape().optional => deref(unwrap(self.lent_option(location, mutable))),
            (Step::Object(Object::Local(_) | Object::Global(_)), _) => self.home(location, mutable),
            _ => deref(self.home(location, mutable)),
        }
    }

    /// The Rust place for a field, given that of its struct or enum.
    fn member(&mut self, base: Expr, location: &Location, id: FieldId, mutable: bool) -> Expr {
        if let Some(bound) = self.bound.iter_mut().rfind(|it| it.payload == *location) {
            bound.is_used = true;
            return bound.place.clone();
        }
        self.generator.member(base, id, mutable)
    }

    /// Rust borrows the array first, unless both it and the index are as plain as they can be.
    pub(super) fn index(&mut self, array: Expr, mut at: Expr, mutable: bool) -> Expr {
        let through_call =
            |array: &Expr| array.any(&mut |it| matches!(it, Expr::Call(_) | Expr::Method(..)));
        if let Expr::Range { start, end, .. } = &mut at {
            for bound in [start, end].into_iter().flatten() {
                if mutable && bound.conflicts_with(&array) {
                    self.hoist_index(bound);
                }
            }
        } else if mutable && through_call(&array) && at.conflicts_with(&array) {
            self.hoist_index(&mut at);
        }
        index(array, at)
    }

    /// `&place` or `&mut place` where a reference is expected, so that Rust reborrows and coerces.
    pub fn lend(&self, place: Expr, mutable: bool) -> Expr {
        let Expr::Unary(UnaryOp::Deref, pointer) = place else {
            return borrow(place, mutable);
        };
        match *pointer {
            Expr::Variable(id) if matches!(self.code[id].ty, Ty::Reference { .. }) => *pointer,
            Expr::Call(_) | Expr::Method(..) | Expr::Bytes(_) => *pointer,
            boxed if boxed.is_path() => borrow(boxed, mutable),
            boxed => borrow(deref(boxed), mutable),
        }
    }

    /// As `lend`, where no type is expected: a reference to a `Box` would stay one.
    pub(super) fn lend_exactly(&self, place: Expr, mutable: bool) -> Expr {
        match self.lend(place.clone(), mutable) {
            Expr::Borrow { .. } => borrow(place, mutable),
            reference => reference,
        }
    }

    /// Lets two parts of what an `Option` holds be borrowed at once, until `close_options`.
    pub fn open_shared_options(&mut self, borrowed: &[(&Location, bool)]) {
        let mut shared = BTreeSet::new();
        for (index, &(one, mutable)) in borrowed.iter().enumerate() {
            for &(other, _) in borrowed[..index]
                .iter()
                .filter(|(_, other)| mutable || *other)
            {
                let common = one
                    .common_ancestor(other)
                    .into_iter()
                    .flat_map(Location::ancestors);
                shared.extend(common.filter(|it| it.shape().optional).cloned());
            }
        }
        for memory in shared {
            let place = self.whole(&memory, true);
            self.open(memory, self.lend(place, true));
        }
    }

    /// Reaches optional memory through `contents`, a mutable reference, until `close_options`.
    pub fn open(&mut self, memory: Location, contents: Expr) {
        let ty = self.types.pointee_ty(memory.shape());
        let variable = self.variable("contents", reference(ty, true), Start::Unset);
        self.assign(Expr::Variable(variable), contents);
        self.opened.push((memory, variable));
    }

    pub fn close_options(&mut self) {
        self.opened.clear();
    }
}
