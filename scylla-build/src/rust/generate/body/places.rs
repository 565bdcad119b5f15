//! Reading and writing C places.

use super::Body;
use super::planned::pointer_of;

use crate::minic::{self as c, PlaceKind, Type};
use crate::plan::{self, Form, Site};
use crate::rust::generate::code::Emit;
use crate::rust::generate::frame::{Offset, Position};
use crate::rust::generate::heap;
use crate::rust::generate::literals::{from_bytes, reinterpret};
use crate::rust::generate::types::DEFAULT_CONTENT;
use crate::rust::syntax::*;

/// Copies one place that is a slice into another.
pub fn copy_into(destination: Expr, source: Expr) -> Expr {
    place_method(
        destination,
        true,
        "copy_from_slice",
        vec![borrow(source, false)],
    )
    .impure()
}

pub fn null_followed() -> Expr {
    panic("null pointer followed")
}

/// As `null_followed`, where a value is needed.
pub fn value_behind_null(ty: Ty) -> Expr {
    call("offsets::follow_null", Vec::new())
        .with_types(vec![ty])
        .impure()
}

fn observes_memory(function: &c::Function) -> bool {
    let mut found = false;
    c::walk_expressions(&function.body, &mut |expr| {
        found |= matches!(expr.kind, c::ExprKind::Memory(c::MemoryOp::Observe, _));
    });
    found
}

/// Where a value is written.
enum Destination {
    Place(Expr),
    /// The bytes of objects of another size, which a number lies over.
    Bytes(Expr),
    InHeap(heap::Place),
    /// Behind a null pointer.
    Nowhere,
}

impl<'a> Body<'_, 'a> {
    pub fn read(&mut self, place: &'a c::Place) -> Expr {
        match (self.planned.site(place), &place.kind) {
            (None, PlaceKind::Local(local)) => Expr::Variable(self.frame.local(*local)),
            (Some(Site::At(_)), _) => {
                let position = self.position(place);
                self.read_at(position, &place.ty)
            }
            (Some(Site::Either(_)), _) => {
                self.value_by_cases(pointer_of(place).as_slice(), |this| this.read(place))
            }
            (Some(Site::InHeap), _) => self.heap_place(place).load(self.types),
            _ => {
                place.operands(&mut |operand| self.effects(operand));
                value_behind_null(self.types.ty(&place.ty))
            }
        }
    }

    fn read_at(&mut self, position: Position, ty: &Type) -> Expr {
        let stored = position.location.ty().clone();
        if self.size_of(&stored) != self.size_of(ty) {
            return from_bytes(self.frame.bytes(position, None, false), ty);
        }
        let moves = self.types.forms.has_owners(self.program, ty);
        let content = self.frame.content(&position.location);
        let place = self.frame.place(position, moves);
        match stored.is_number() {
            true => reinterpret(place, &stored, ty),
            false => self.taken(place, ty, &content),
        }
    }

    /// The value at `place`. Its boxes move out, and C may go on reading the rest.
    fn taken(&mut self, place: Expr, ty: &Type, content: &Form) -> Expr {
        match (ty, content) {
            _ if self.types.is_copy(ty, content) => place,
            (Type::Pointer(_), Form::Owner(_)) => {
                generic_call("core::mem::take", vec![borrow(place, true)]).impure()
            }
            (&Type::Record(record), _) if self.types.forms.has_owners(self.program, ty) => {
                let mut parts = Vec::new();
                for id in self.types.field_ids(record) {
                    let part = field(place.clone(), self.types.names.field(id));
                    let (ty, content) = self.types.field(id);
                    parts.push(self.taken(part, ty, &content));
                }
                self.types.record_value(record, parts)
            }
            // Without its `*`, a `Box` would be what is cloned.
            _ => method(place, "clone", Vec::new()),
        }
    }

    pub fn assign_value(&mut self, place: &'a c::Place, value: &'a c::Expr) {
        let content = match self.planned.site(place) {
            // It may stand for a `memset`, which clears the padding too.
            Some(Site::InHeap)
                if value.kind == c::ExprKind::Zero && !self.types.plan.pools.has(place) =>
            {
                let clearing = self.heap_place(place).clear(self.types);
                return self.emit(clearing);
            }
            Some(Site::At(target)) => self.frame.content(&target.location),
            _ => DEFAULT_CONTENT.clone(),
        };
        if value.kind == c::ExprKind::Zero && self.is_cleared_in_place(place) {
            if let Destination::Place(it) | Destination::Bytes(it) = self.destination(place) {
                let clearing = self.frame.generator.clearing(it, &place.ty, &content);
                self.push(clearing);
            }
            return;
        }
        let value = self.value_in(value, &content);
        self.write(place, value, &content);
    }

    /// Most variables are only being declared, and no secret can be left in those.
    fn is_cleared_in_place(&self, place: &c::Place) -> bool {
        let is_declaration =
            || c::whole_local(place).is_some() && !observes_memory(self.frame.function);
        matches!(self.planned.site(place), None | Some(Site::At(_)))
            && self.types.is_cleared_in_place(&place.ty)
            && (plan::is_large(self.program, &place.ty) || !is_declaration())
    }

    /// `value` is evaluated before the place is.
    pub fn write(&mut self, place: &'a c::Place, mut value: Expr, content: &Form) {
        let site = self.planned.site(place);
        if let Some(Site::Either(_)) = site {
            let ty = self.types.ty_in(&place.ty, content);
            let value = self.hoist("value", ty, value);
            self.by_cases(pointer_of(place).as_slice(), &mut |this| {
                this.write(place, value.clone(), content);
                None
            });
            return;
        }
        let mut has_operands = false;
        place.operands(&mut |_| has_operands = true);
        let (before, destination) = self.apart(|this| this.destination(place));
        let is_method = matches!(destination, Destination::Bytes(_) | Destination::InHeap(_));
        let clashes = matches!(&destination, Destination::Bytes(it) if value.conflicts_with(it));
        if clashes || value.has_effects() && has_operands && (is_method || !before.is_empty()) {
            let ty = self.types.ty_in(&place.ty, content);
            value = self.hoist("value", ty, value);
        }
        self.extend(before);
        match (destination, site) {
            (Destination::Nowhere, _) => {
                self.push(Stmt::Discard(value));
                self.emit(null_followed());
            }
            (Destination::InHeap(place), _) => self.emit(place.store(self.types, value)),
            (Destination::Bytes(bytes), _) => {
                self.emit(copy_into(bytes, method(value, "to_ne_bytes", Vec::new())));
            }
            (Destination::Place(destination), Some(Site::At(target))) if place.ty.is_number() => {
                let value = reinterpret(value, &place.ty, target.location.ty());
                self.assign(destination, value);
            }
            (Destination::Place(destination), _) => self.assign(destination, value),
        }
    }

    fn destination(&mut self, place: &'a c::Place) -> Destination {
        match (self.planned.site(place), &place.kind) {
            (None | Some(Site::Variable(_)), PlaceKind::Local(local)) => {
                Destination::Place(Expr::Variable(self.frame.local(*local)))
            }
            (Some(Site::At(target)), _) => {
                let (position, size) = (self.position(place), self.size_of(&place.ty));
                if self.size_of(target.location.ty()) == size {
                    return Destination::Place(self.frame.place(position, true));
                }
                let size = Offset::constant(size.into());
                Destination::Bytes(self.frame.bytes(position, Some(size), true))
            }
            (Some(Site::InHeap), _) => Destination::InHeap(self.heap_place(place)),
            _ => Destination::Nowhere,
        }
    }
}
