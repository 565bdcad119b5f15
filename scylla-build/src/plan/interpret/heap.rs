//! Heap memory. It lives in one `Box` at a time, and pointers into it follow that `Box` when it moves.

use super::*;
use crate::analysis::{FieldId, Uses, pointer_fields};

const CANNOT_OWN: &str = "it is freed, but is given memory that it cannot own";

impl<'a> Interpreter<'_, 'a> {
    /// What new memory for `local` is made of. `None` if it has to be counted.
    pub(super) fn block_shape(&self, local: LocalId) -> Option<Shape> {
        if self.locals.slot(local) == Form::Counted
            || self.locals.is_counted(Object::Block(local))
            || self.locals.is_counted(Object::Local(local))
        {
            return None;
        }
        let holder = Holder::Local(self.key.function, local);
        let ty = &self.function.local(local).ty;
        match &self.key.wanted {
            Wanted::Shaped(shape)
                if ty.pointee() == Some(&Type::Void)
                    && self.analysis.uses(&holder).any(Uses::RETURNED) =>
            {
                Some(shape.clone())
            }
            _ => forms::boxed(self.program, self.analysis, &holder, ty),
        }
    }

    /// `malloc` or `realloc`, whose result goes to `local`.
    pub(super) fn allocate(
        &mut self,
        local: LocalId,
        op: MemoryOp,
        arguments: &'a [Expr],
    ) -> Value {
        let may_fail = op.may_give_null();
        let mut old = Value::Null;
        for argument in arguments {
            match argument.ty.is_pointer() {
                true => old = self.pointer(argument),
                false => self.evaluate(argument),
            }
        }
        match (old, self.block_shape(local)) {
            (Value::At(target), _) if may_fail => {
                let mut before = self.state.clone();
                let Value::At(resized) = self.resize(&target) else {
                    return Value::Counted;
                };
                before.locals.insert(local, Value::Null);
                self.failed_resize = self.reached.then_some((local, before));
                Value::At(Target {
                    marked: true,
                    ..resized
                })
            }
            (Value::At(target), _) => self.resize(&target),
            (old @ Value::Either(_), _) => {
                self.demote_value(
                    &old,
                    "it is reallocated by a pointer that may point elsewhere",
                );
                Value::Counted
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
            _ => Value::Counted,
        }
    }

    /// What holds if `pointer` is null. A `realloc` that gives null leaves the old pointers valid.
    pub(super) fn state_if_null(&mut self, pointer: &Expr) -> Option<State> {
        if let Some((result, before)) = &self.failed_resize
            && let ExprKind::Read(place) = &pointer.without_casts().kind
            && matches!(self.facts.sites.get(place), Some(Site::Variable(local)) if local == result)
        {
            return self.reached.then(|| before.clone());
        }
        self.snapshot()
    }

    /// The memory stays in its `Box`, and the result is the only pointer to it.
    fn resize(&mut self, target: &Target) -> Value {
        let memory = self.key.box_at(target).filter(|memory| {
            memory.shape().is_slice() && !(target.marked && memory.step() == Step::Owned)
        });
        let Some(memory) = memory else {
            self.demote(
                &target.location,
                "it is reallocated by a pointer that does not own it",
            );
            return Value::Counted;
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
        Value::At(Target::start(memory.start()))
    }

    /// Freeing anything but a `Box` in hand does nothing: the memory goes when its owner does.
    pub(super) fn free(&mut self, value: &Value) {
        let target = value.target().filter(|target| !target.marked);
        if let Some(memory) = target.and_then(|target| self.key.box_at(target)) {
            self.vacate(&memory);
        }
    }

    /// The `Box` with these contents no longer holds them.
    pub(super) fn vacate(&mut self, memory: &Location) {
        self.write(memory);
        self.note_replaced(memory);
        self.state.slots.clear_within(memory);
        self.state.lose_pointers_into(memory);
        self.state.filled.remove(memory);
    }

    pub(super) fn note_replaced(&mut self, memory: &Location) {
        if matches!(memory.object(), Object::Root(_)) && self.outlives_call(memory) {
            self.summary.replaced.insert(memory.clone());
        }
    }

    /// Moves the contents of one `Box` to another place.
    pub(super) fn transfer(&mut self, source: &Target, old: &Location, new: &Location) {
        // The new place may be about to lose the `Box` that the old one is in, as in `p = p->next`.
        let aside = Location::shaped(Object::Argument(0), old.shape().clone());
        self.state.relocate(old, &aside, !source.marked);
        self.give_up(old);
        self.vacate(new);
        self.state.relocate(&aside, new, true);
    }

    /// The contents have moved out of their `Box`, which C does not know: it may not be read again.
    pub(super) fn give_up(&mut self, memory: &Location) {
        self.vacate(memory);
        if let Some(owner) = memory.parent() {
            self.state.slots.set(owner.clone(), Value::Lost);
        }
    }

    /// Stores to a slot that owns its memory.
    pub(super) fn adopt(&mut self, slot: &Location, shape: Shape, value: Value) {
        let new = slot.owned(shape);
        match value
            .target()
            .map(|target| (target, self.key.box_at(target)))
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
                return self.make_counted(slot, CANNOT_OWN);
            }
        }
        self.state.slots.set(slot.clone(), Value::Null);
    }

    pub(super) fn adopt_one_of(&mut self, slot: &Location, shapes: &[Shape], value: Value) {
        let mut held = Value::Null;
        if let Some(target) = value.target() {
            let Some((old, new)) = self.alternative(slot, target) else {
                return self.make_counted(slot, CANNOT_OWN);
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
        let (old, Step::Field(field)) = (self.key.box_at(target)?, slot.step()) else {
            return None;
        };
        let new = slot.owned(Shape {
            optional: true,
            ..old.shape().clone()
        });
        let stays = old == new && !target.marked;
        (!self.leads_back(old.ty(), field, &mut Vec::new())
            && (stays || !old.overlaps(slot))
            && self.planner.forms.add_alternative(field, new.shape()))
        .then_some((old, new))
    }

    /// Whether a value of this type can own one that has `field`, which would make paths endless.
    fn leads_back(&self, ty: &Type, field: FieldId, seen: &mut Vec<FieldId>) -> bool {
        pointer_fields(self.program, ty).into_iter().any(|inner| {
            let is_new = !seen.contains(&inner);
            seen.push(inner);
            let form = self.planner.forms.field(inner);
            inner == field
                || is_new
                    && form
                        .boxes()
                        .iter()
                        .any(|shape| self.leads_back(&shape.ty, field, seen))
        })
    }
}
