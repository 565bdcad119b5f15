//! Names planned locations as Rust places, and borrows them.

use super::body::Body;
use super::*;
use crate::plan::{Form, Location, Step};

impl Body<'_, '_> {
    /// The variable, or the field that owns it, for memory that may be behind an `Option` or a `Box`.
    pub fn holder(&mut self, memory: &Location, mutable: bool) -> Expr {
        match (memory.parent(), memory.object()) {
            (Some(owner), _) => {
                let place = self.whole(owner, mutable);
                match self.form(owner) {
                    Form::Owners(shapes) => {
                        let which = shapes
                            .iter()
                            .take_while(|shape| *shape != memory.shape())
                            .count();
                        field(place, &which.to_string())
                    }
                    _ => place,
                }
            }
            (_, Object::Root(index)) => Expr::Variable(self.roots[index]),
            (_, Object::Block(local)) => Expr::Variable(self.block_variable(memory, local)),
            (_, Object::Local(local)) => Expr::Variable(self.local(local)),
            (_, Object::Global(global)) => path(&self.generator.names.globals[global.index()]),
            (_, Object::String(string)) => {
                Expr::Bytes(self.program.strings[string.index()].clone())
            }
            (_, Object::Argument(_) | Object::Result) => {
                unreachable!("values in flight are never named")
            }
        }
    }

    /// `Option<&T>` or `Option<&mut T>` for optional memory.
    pub fn lent_option(&mut self, memory: &Location, mutable: bool) -> Expr {
        let holder = self.holder(memory, mutable);
        let ty = Some(
            self.generator
                .pointee_ty(memory.shape(), &self.form(&memory.innermost())),
        );
        let known = self
            .options
            .entry(reborrowing::name_of(&holder, &self.variables))
            .or_insert(ty.clone());
        if *known != ty {
            *known = None;
        }
        match memory.step() {
            Step::Object(Object::Root(index)) if self.is_shared_root(index) => holder,
            _ => exact_method(holder, mutable, &flavoured("as_deref", mutable)),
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
    pub fn memory(
        &mut self,
        location: &Location,
        indices: &mut dyn Iterator<Item = Expr>,
        mutable: bool,
    ) -> Expr {
        if let Some((_, pin)) = self.pins.iter().find(|(pinned, _)| pinned == location) {
            return deref(Expr::Variable(*pin));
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
            (Step::Object(Object::Local(_) | Object::Global(_)), _) => {
                self.holder(location, mutable)
            }
            _ => deref(self.holder(location, mutable)),
        }
    }

    /// Rust borrows the array first, unless both it and the index are as plain as they can be.
    pub fn index(&mut self, array: Expr, mut at: Expr, mutable: bool) -> Expr {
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
            Expr::Variable(id)
                if matches!(self.variables[id.0 as usize].ty, Ty::Reference { .. }) =>
            {
                *pointer
            }
            Expr::Call(_) | Expr::Method(..) | Expr::Bytes(_) => *pointer,
            boxed if boxed.is_path() => borrow(boxed, mutable),
            boxed => borrow(deref(boxed), mutable),
        }
    }

    /// As `lend`, where no type is expected: a reference to a `Box` would stay one.
    pub fn lend_exactly(&self, place: Expr, mutable: bool) -> Expr {
        match self.lend(place.clone(), mutable) {
            Expr::Borrow { .. } => borrow(place, mutable),
            reference => reference,
        }
    }

    /// Lets two parts of what an `Option` holds be borrowed at once, until `pins` is cleared.
    pub fn pin_shared_options(&mut self, borrowed: &[(&Location, bool)]) {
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
            self.pin(memory, self.lend(place, true));
        }
    }

    /// Reaches optional memory through `contents`, a mutable reference, until `pins` is cleared.
    pub fn pin(&mut self, memory: Location, contents: Expr) {
        let ty = self.generator.pointee_ty(memory.shape(), &Form::Counted);
        let pin = self.variable("contents", reference(ty, true), Start::Unset);
        self.assign(Expr::Variable(pin), contents);
        self.pins.push((memory, pin));
    }
}
