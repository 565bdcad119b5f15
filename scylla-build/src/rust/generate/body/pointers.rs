//! Follows pointer expressions and places to where they lead, and assigns pointers.

use super::Body;
use crate::minic::{self as c, ExprKind, PlaceKind, Type};
use crate::plan::{self, Form, Site, Target, Value};
use crate::rust::generate::code::Emit;
use crate::rust::generate::frame::{Offset, Pointer, Position, held_offset, is_marked};
use crate::rust::generate::heap;
use crate::rust::syntax::*;

impl<'a> Body<'_, 'a> {
    pub fn pointer(&mut self, expr: &'a c::Expr) -> Pointer<'a> {
        match self.planned.value(expr) {
            Value::At(target) => Pointer::At(target, self.pointed_at(expr, target)),
            Value::InHeap => Pointer::InHeap(self.in_heap(expr)),
            value => {
                self.effects(expr);
                if *value == Value::Lost {
                    Pointer::Lost
                } else {
                    Pointer::Null
                }
            }
        }
    }

    /// For a pointer that is planned as `InHeap`.
    fn in_heap(&mut self, expr: &'a c::Expr) -> heap::Pointer {
        match &expr.kind {
            ExprKind::Read(place) => heap::Pointer::from_value(match self.planned.site(place) {
                Some(Site::Variable(_) | Site::At(_)) => self.slot(place),
                _ => self.heap_place(place).load(self.types),
            }),
            ExprKind::AddressOf(place) => self.heap_place(place).address(),
            _ if let ExprKind::FromAddress(number) = &expr.without_casts().kind => {
                heap::Pointer::from_address(self.types, &expr.ty, self.value(number))
            }
            ExprKind::Cast(operand) => {
                self.in_heap(operand)
                    .cast(self.types, &operand.ty, &expr.ty)
            }
            ExprKind::Offset(pointer, direction, count) => {
                self.in_heap(pointer).moved(*direction, self.count(count))
            }
            _ => unreachable!("a call that returns a pointer stands alone"),
        }
    }

    /// For a place whose site is `InHeap`.
    pub fn heap_place(&mut self, place: &'a c::Place) -> heap::Place {
        let (types, ty) = (self.types, &place.ty);
        match &place.kind {
            PlaceKind::Local(local) => heap::Place::local(types, self.frame.local(*local), ty),
            PlaceKind::Global(id) => heap::Place::global(types, *id, ty),
            PlaceKind::String(id) => {
                let user = &self.frame.function.item;
                heap::Place::string(self.frame.generator, *id, user, ty)
            }
            PlaceKind::Deref(pointer) => match &pointer.kind {
                ExprKind::Offset(pointer, direction, count) => {
                    self.in_heap(pointer)
                        .at(types, self.distance(*direction, count), ty)
                }
                _ => self.in_heap(pointer).pointee(types, ty),
            }
            .reached_by(types, pointer),
            PlaceKind::Field(base, index) => self.heap_place(base).field(types, *index, ty),
            PlaceKind::Index(array, index) => {
                self.heap_place(array).element(types, self.count(index), ty)
            }
        }
    }

    fn inner_position(&mut self, expr: &'a c::Expr) -> Position {
        match self.pointer(expr) {
            Pointer::At(_, position) => position,
            _ => unreachable!("a pointer with a root comes only from another"),
        }
    }

    fn pointed_at(&mut self, expr: &'a c::Expr, target: &Target) -> Position {
        match &expr.kind {
            ExprKind::AddressOf(place) => self.position(place),
            ExprKind::Cast(operand) => self
                .inner_position(operand)
                .converted(&target.location, target.marked),
            ExprKind::Offset(pointer, direction, count) => {
                let position = self
                    .inner_position(pointer)
                    .converted(&target.location, target.marked);
                let count = self.distance(*direction, count);
                self.moved(position, count, pointer.ty.pointee().unwrap_or(&Type::Void))
            }
            ExprKind::Read(place) => {
                let offset = if let Some(at) = target.fixed() {
                    self.effects(expr);
                    Offset::constant(at.into())
                } else if let Some(decision) = self.planned.decision(expr) {
                    held_offset(field(decision.pair.clone(), "1"), target)
                } else if self.form_at(place) == Some(Form::Choice) {
                    held_offset(field(self.slot(place), "1"), target)
                } else {
                    held_offset(self.slot(place), target)
                };
                Position::new(&target.location, offset)
            }
            _ => unreachable!("a call that returns a pointer stands alone"),
        }
    }

    fn moved(&self, position: Position, count: Offset, step: &Type) -> Position {
        let units = self.size_of(step) / self.size_of(position.location.ty()).max(1);
        position.advanced(count.times(units))
    }

    /// An index or a count of pointees, in which a negative number wraps.
    pub fn count(&mut self, count: &'a c::Expr) -> Offset {
        let signed = count.ty == Type::ISIZE;
        let term = match &count.kind {
            ExprKind::Literal(c::Literal::Int(value, _)) if value.abs() < 1 << 31 => {
                return Offset::constant(*value);
            }
            ExprKind::Cast(operand) if signed && operand.ty == Type::USIZE => self.value(operand),
            ExprKind::Cast(operand) if signed && matches!(operand.ty, Type::Int(_)) => {
                cast(self.value(operand), "usize")
            }
            _ if signed => cast(self.value(count), "usize"),
            _ => self.value(count),
        };
        Offset::term(self.settled("index", named("usize"), term), signed)
    }

    /// How many pointees an `Offset` expression moves forwards.
    pub fn distance(&mut self, direction: c::Direction, count: &'a c::Expr) -> Offset {
        match direction {
            c::Direction::Forward => self.count(count),
            c::Direction::Backward => self.count(count).negated(),
        }
    }

    /// For a place whose site is `At`.
    pub fn position(&mut self, place: &'a c::Place) -> Position {
        let Some(Site::At(Target { location, .. })) = self.planned.site(place) else {
            unreachable!("a place with a root is part of another");
        };
        match &place.kind {
            PlaceKind::Deref(pointer) => self.inner_position(pointer),
            PlaceKind::Field(base, index) => {
                let whole = self.position(base);
                let overlaid = whole.location.ty().is_number();
                let position = whole.converted(location, false);
                match base.ty {
                    Type::Record(record) if overlaid => {
                        let offset = self.program.record(record).fields[*index].offset;
                        position.advanced(Offset::constant(
                            (offset / self.size_of(location.ty())).into(),
                        ))
                    }
                    _ => position,
                }
            }
            PlaceKind::Index(array, index) => {
                let whole = self.position(array);
                let overlaid = *whole.location.ty() != array.ty;
                let position = whole.converted(location, false);
                let count = self.count(index);
                match overlaid {
                    true => self.moved(position, count, &place.ty),
                    false => position.with_last_index(count),
                }
            }
            _ => Position::new(location, Offset::default()),
        }
    }

    /// `None` for a place behind a null pointer.
    fn form_at(&self, place: &c::Place) -> Option<Form> {
        match self.planned.site(place)? {
            Site::Variable(local) => Some(self.planned.variant.locals.slot(*local)),
            Site::At(slot) => Some(self.frame.form(&slot.location)),
            Site::InHeap | Site::Either(_) => Some(Form::InHeap),
            Site::Nowhere => None,
        }
    }

    pub fn assign_pointer(&mut self, place: &'a c::Place, value: &'a c::Expr) {
        let Some(form) = self.form_at(place) else {
            self.effects(value);
            return self.write(place, usize_literal(0), &Form::Offset);
        };
        let pointer = match value.without_casts().kind {
            ExprKind::Call(..) | ExprKind::Memory(..) => self.produced(value),
            _ if form == Form::Choice => {
                let pair = self.chosen(value);
                return self.write(place, pair, &form);
            }
            _ => self.pointer(value),
        };
        if form == Form::Choice {
            let pair = self.pair(pointer, value);
            return self.write(place, pair, &form);
        }
        match (&pointer, self.planned.site(place)) {
            (Pointer::Lost, _) => return,
            (Pointer::At(target, position), Some(Site::At(slot))) if form.is_owner() => {
                let memory = self.frame.variant.key.box_at(target);
                let is_already_there = memory.is_some_and(|it| it.parent() == Some(&slot.location));
                if is_already_there {
                    if target.marked {
                        let null = self.frame.generator.zero_in(&place.ty, &form);
                        let (clear, ()) = self.apart(|this| this.write(place, null, &form));
                        self.emit_if(is_marked(position), clear);
                    }
                    return;
                }
            }
            (Pointer::At(target, _), Some(&Site::Variable(local))) => {
                self.note_if_sliceable(local, target)
            }
            _ => {}
        }
        let value = self.frame.held(pointer, &place.ty, &form);
        self.write(place, value, &form);
    }

    fn note_if_sliceable(&mut self, local: c::LocalId, target: &Target) {
        if local.index() >= self.frame.function.parameter_count
            && target.displacement == plan::Displacement::Forward
            && target.location.levels() == 1
            && !target.may_be_null()
        {
            let element = self.frame.ty_at(&target.location);
            let variable = self.frame.local(local);
            self.sliceable.push((variable, element));
        }
    }
}
