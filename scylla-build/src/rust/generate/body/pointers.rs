//! Follows pointer expressions and places to their positions, and stores pointers in their forms.

use super::body::Body;
use super::offsets::Offset;
use super::positions::{Position, held_offset};
use super::*;
use crate::minic::{ExprKind, PlaceKind, Type};
use crate::plan::{Form, Site, Target, Value};

/// A pointer while it is being generated.
#[derive(Clone)]
pub enum Pointer<'a> {
    Null,
    At(&'a Target, Position),
    /// A `Ptr`, which may be a place that has to be cloned.
    Counted(Expr),
    Lost,
}

impl Pointer<'_> {
    /// Whether it is known to lead to no memory.
    pub fn is_nowhere(&self) -> bool {
        matches!(self, Pointer::Null | Pointer::Lost)
    }

    /// Whether it has a root, but may also be null.
    pub fn is_optional(&self) -> bool {
        matches!(self, Pointer::At(target, _) if target.may_be_null())
    }

    /// Whether it has a root, but may be where not even an empty slice can be taken.
    pub fn may_have_no_place(&self) -> bool {
        matches!(self, Pointer::At(target, at) if target.may_be_null() || at.crosses_runs())
    }
}

impl<'a> Body<'_, 'a> {
    pub fn pointer(&mut self, expr: &'a c::Expr) -> Pointer<'a> {
        match self.planned(expr) {
            Value::At(target) => Pointer::At(target, self.pointed_at(expr, target)),
            Value::Counted => Pointer::Counted(self.counted(expr)),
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
                } else if let Some(decision) = self.decision(expr) {
                    held_offset(field(decision.pair.clone(), "1"), target)
                } else if self.holder_form(place) == Some(Form::Choice) {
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
        let Some(Site::At(Target { location, .. })) = self.site(place) else {
            unreachable!("a place with a root is part of another");
        };
        match &place.kind {
            PlaceKind::Deref(pointer) => self.inner_position(pointer),
            PlaceKind::Field(base, index) => {
                let whole = self.position(base);
                let overlaid = *whole.location.ty() != base.ty;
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

    /// What a variable or a slot of this form holds for `pointer`.
    pub fn held(&mut self, pointer: Pointer, ty: &Type, form: &Form) -> Expr {
        match (pointer, form) {
            (Pointer::Counted(pointer), _) => counted::owned(pointer),
            (Pointer::At(target, position), Form::Owner(shape)) => {
                self.take_box(target, position, shape)
            }
            (Pointer::At(target, position), Form::Owners(shapes)) => {
                let memory = self.variant.key.box_at(target);
                let part = |shape: &plan::Shape| match memory
                    .as_ref()
                    .is_some_and(|it| *it.ty() == shape.ty)
                {
                    true => self.take_box(target, position.clone(), shape),
                    false => none(),
                };
                Expr::Tuple(shapes.iter().map(part).collect())
            }
            (Pointer::At(_, position), _) => position.flat().value(),
            (Pointer::Null | Pointer::Lost, _) => self.generator.zero(ty, form),
        }
    }

    /// `None` for a place behind a null pointer.
    fn holder_form(&self, place: &c::Place) -> Option<Form> {
        match self.site(place)? {
            Site::Variable(local) => Some(self.variant.locals.slot(*local)),
            Site::At(slot) => Some(self.form(&slot.location)),
            Site::Counted | Site::Either(_) => Some(Form::Counted),
            Site::Nowhere => None,
        }
    }

    pub fn assign_pointer(&mut self, place: &'a c::Place, value: &'a c::Expr) {
        let Some(form) = self.holder_form(place) else {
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
        match (&pointer, self.site(place)) {
            (Pointer::Lost, _) => return,
            (Pointer::At(target, position), Some(Site::At(slot))) if form.is_owner() => {
                let memory = self.variant.key.box_at(target);
                let is_already_there = memory.is_some_and(|it| it.parent() == Some(&slot.location));
                if is_already_there {
                    if target.marked {
                        let null = self.generator.zero(&place.ty, &form);
                        let (clear, ()) = self.apart(|this| this.write(place, null, &form));
                        let is_null = Box::new(comparisons::is_marked(position));
                        self.emit(Expr::If(is_null, block_of(clear), None));
                    }
                    return;
                }
            }
            (Pointer::At(target, _), Some(&Site::Variable(local))) => {
                self.note_if_sliceable(local, target)
            }
            _ => {}
        }
        let value = self.held(pointer, &place.ty, &form);
        self.write(place, value, &form);
    }

    fn note_if_sliceable(&mut self, local: c::LocalId, target: &Target) {
        if local.index() >= self.function.parameter_count
            && target.position == plan::Position::Forward
            && target.location.levels() == 1
            && !target.may_be_null()
        {
            let content = self.form(&target.location.innermost());
            let element = self.generator.ty(target.location.ty(), &content);
            let variable = self.local(local);
            self.sliceable.push((variable, element));
        }
    }
}
