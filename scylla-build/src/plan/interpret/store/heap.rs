//! Heap memory. It lives in one `Box` at a time, and pointers into it follow that `Box` when it moves.

use super::Store;
use crate::analysis::{FieldId, Uses, pointer_fields};
use crate::minic::{LocalId, Type};
use crate::plan::owners::boxed;
use crate::plan::{Form, Location, Object, Reason, Shape, Step, Target, Value, Wanted};

impl Store<'_> {
    /// What new memory for `local` is made of. `None` if it has to be demoted.
    pub fn block_shape(&mut self, local: LocalId) -> Option<Shape> {
        if self.demoter.variable_form(local) == Form::InHeap
            || self.demoter.is_in_heap(Object::Block(local))
            || self.demoter.is_in_heap(Object::Local(local))
        {
            return None;
        }
        let holder = self.premises.holder(local);
        let ty = self.premises.type_of(local);
        match &self.premises.key.wanted {
            Wanted::Shaped(shape)
                if ty.pointee() == Some(&Type::Void)
                    && self.premises.uses(local).any(Uses::RETURNED) =>
            {
                Some(shape.clone())
            }
            _ => boxed(
                self.premises.program,
                &self.premises.analysis.usage,
                &holder,
                ty,
            ),
        }
    }

    /// `malloc`, or `realloc` of `old`, whose result goes to `local`.
    pub fn allocate(&mut self, local: LocalId, old: Value, may_fail: bool) -> Value {
        match (old, self.block_shape(local)) {
            (Value::At(target), _) => match self.resize(&target) {
                Some(resized) => Value::At(Target {
                    marked: may_fail,
                    ..resized
                }),
                None => Value::InHeap,
            },
            (old @ Value::Either(_), _) => {
                self.demoter.demote_targets(&old, Reason::ResizedByChoice);
                Value::InHeap
            }
            (Value::Null, Some(shape)) => {
                let shape = Shape {
                    optional: may_fail,
                    ..shape
                };
                let home = Location::shaped(Object::Block(local), shape);
                self.vacate(&home);
                self.state.filled.insert(home.clone());
                Value::At(Target {
                    absent: may_fail,
                    ..Target::start(home.start())
                })
            }
            _ => Value::InHeap,
        }
    }

    /// The memory stays in its `Box`, and the result is the only pointer to it.
    fn resize(&mut self, target: &Target) -> Option<Target> {
        let memory = self.premises.key.box_at(target).filter(|memory| {
            memory.shape().is_slice() && !(target.marked && memory.step() == Step::Owned)
        });
        let Some(memory) = memory else {
            self.demoter
                .demote_memory(&target.location, Reason::ResizedByBorrower);
            return None;
        };
        self.write(&memory);
        self.note_replaced(&memory);
        self.state.lose_pointers_into(&memory);
        for (slot, value) in self.state.slots.0.iter_mut() {
            if slot.is_within(&memory) {
                *value = value.join(&Value::Null);
            }
        }
        match memory.parent() {
            Some(owner) => self.state.slots.set(owner.clone(), Value::Lost),
            None => drop(self.state.filled.insert(memory.clone())),
        }
        Some(Target::start(memory.start()))
    }

    /// Freeing anything but a `Box` in hand does nothing: the memory goes when its owner does.
    pub fn free(&mut self, value: &Value) {
        let target = value.target().filter(|target| !target.marked);
        if let Some(memory) = target.and_then(|target| self.premises.key.box_at(target)) {
            self.vacate(&memory);
        }
    }

    /// The `Box` with these contents no longer holds them.
    pub fn vacate(&mut self, memory: &Location) {
        self.write(memory);
        self.note_replaced(memory);
        self.state.slots.clear_within(memory);
        self.state.lose_pointers_into(memory);
        self.state.filled.remove(memory);
    }

    pub fn note_replaced(&mut self, memory: &Location) {
        if matches!(memory.object(), Object::Root(_)) && self.premises.outlives_call(memory) {
            self.replaced.insert(memory.clone());
        }
    }

    /// Moves the contents of one `Box` to another place.
    pub fn transfer(&mut self, source: &Target, old: &Location, new: &Location) {
        // The new place may be about to lose the `Box` that the old one is in, as in `p = p->next`.
        let aside = Location::shaped(Object::Argument(0), old.shape().clone());
        self.state.relocate(old, &aside, !source.marked);
        self.give_up(old);
        self.vacate(new);
        self.state.relocate(&aside, new, true);
    }

    /// Demotes `memory` if the statement has already pointed into it. An operand with effects may be
    /// evaluated ahead of those before it, which would then find the `Box` gone.
    pub fn forbid_move(&mut self, memory: &Location, in_use: &[Location]) {
        if in_use.iter().any(|it| it.is_within(memory)) {
            self.demoter.demote_memory(memory, Reason::MovedWhileUsed);
        }
    }

    /// The contents have moved out of their `Box`, which C does not know: it may not be read again.
    pub fn give_up(&mut self, memory: &Location) {
        self.vacate(memory);
        if let Some(owner) = memory.parent() {
            // There, `Lost` would not tell a box that has moved from a kind that is not known.
            if matches!(owner.step(), Step::Field(field) if self.demoter.tells_kind(field)) {
                self.demoter.demote_slot(owner, Reason::SecondOwner);
            }
            self.state.slots.set(owner.clone(), Value::Lost);
        }
    }

    /// Stores to a slot that owns its memory.
    pub fn adopt(&mut self, slot: &Location, shape: Shape, value: Value) {
        let new = slot.owned(shape);
        match value
            .target()
            .map(|target| (target, self.premises.key.box_at(target)))
        {
            None => self.vacate(&new),
            Some((_, Some(old))) if old == new => {}
            Some((target, Some(old))) if old.ty() == new.ty() && !old.overlaps(&new) => {
                self.transfer(target, &old, &new);
            }
            Some((_, Some(old)))
                if matches!((old.ty(), new.ty()), (Type::Record(_), Type::Record(_))) =>
            {
                return self.adopt_one_of(slot, &[], value);
            }
            _ => {
                return self.demoter.demote_slot(slot, Reason::CannotOwn);
            }
        }
        self.state.slots.set(slot.clone(), Value::Null);
    }

    pub fn adopt_one_of(&mut self, slot: &Location, shapes: &[Shape], value: Value) {
        let mut held = Value::Null;
        if let Some(target) = value.target() {
            let Some((old, new)) = self.alternative(slot, target) else {
                return self.demoter.demote_slot(slot, Reason::CannotOwn);
            };
            if old != new {
                self.transfer(target, &old, &new);
            }
            held = Value::At(Target {
                absent: target.may_be_null(),
                ..Target::start(new.start())
            });
        }
        for memory in shapes.iter().map(|shape| slot.owned(shape.clone())) {
            if !held.points_into(&memory) {
                self.vacate(&memory);
            }
        }
        self.state.slots.set(slot.clone(), held);
    }

    /// Where the `Box` at `target` is, and where it would be in `slot`.
    fn alternative(&mut self, slot: &Location, target: &Target) -> Option<(Location, Location)> {
        let (old, Step::Field(field)) = (self.premises.key.box_at(target)?, slot.step()) else {
            return None;
        };
        let new = slot.owned(Shape {
            optional: true,
            ..old.shape().clone()
        });
        let stays = old == new && !target.marked;
        (!self.leads_back(old.ty(), field, &mut Vec::new())
            && (stays || !old.overlaps(slot))
            && self.demoter.add_alternative(field, new.shape()))
        .then_some((old, new))
    }

    /// Whether a value of this type can own one that has `field`, which would make paths endless.
    fn leads_back(&mut self, ty: &Type, field: FieldId, seen: &mut Vec<FieldId>) -> bool {
        pointer_fields(self.premises.program, ty)
            .into_iter()
            .any(|inner| {
                let is_new = !seen.contains(&inner);
                seen.push(inner);
                let form = self.demoter.field_form(inner);
                inner == field
                    || is_new
                        && form
                            .boxes()
                            .iter()
                            .any(|shape| self.leads_back(&shape.ty, field, seen))
            })
    }

    /// The callee may put another `Box` in this slot.
    pub fn refill(&mut self, slot: &Location) {
        if let Form::Owner(shape) = self.demoter.usable_form(slot) {
            self.vacate(&slot.owned(shape));
            self.state.slots.set(slot.clone(), Value::Null);
        }
    }

    /// Moves the optional memory of `local` to a plain `Box`, if it is known to be there, and gives
    /// where it was.
    pub fn unwrap(&mut self, local: LocalId) -> Option<Location> {
        let target = self.state.locals.get(&local)?.target()?;
        let old = target.location.top().clone();
        let is_its_own = old.object() == Object::Block(local) && old.shape().optional;
        if !self.reached || !is_its_own || target.may_be_null() {
            return None;
        }
        let new = old.without_option();
        self.touch(&old);
        self.transfer(&Target::start(old.start()), &old, &new);
        self.state.filled.insert(new);
        Some(old)
    }
}
