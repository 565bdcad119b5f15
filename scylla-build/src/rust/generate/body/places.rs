//! Reading and writing C places.

use super::body::Body;
use super::offsets::Offset;
use super::positions::Position;
use super::types::number_name;
use super::*;
use crate::minic::{PlaceKind, Type};
use crate::plan::{Form, Site};

/// The bits of `value` as another number of the same size.
pub fn reinterpret(value: Expr, from: &Type, to: &Type) -> Expr {
    let bits = |float: &c::FloatType| {
        if *float == c::FloatType::F32 {
            c::IntType::U32
        } else {
            c::IntType::U64
        }
    };
    match (from, to) {
        _ if from == to => value,
        (Type::Float(float), _) => reinterpret(
            method(value, "to_bits", Vec::new()),
            &Type::Int(bits(float)),
            to,
        ),
        (_, Type::Float(float)) => call(
            &format!("{}::from_bits", float.name()),
            vec![reinterpret(value, from, &Type::Int(bits(float)))],
        ),
        _ => cast(value, number_name(to)),
    }
}

pub fn from_bytes(bytes: Expr, ty: &Type) -> Expr {
    let array = unwrap(place_method(bytes, false, "first_chunk", Vec::new()));
    call(
        &format!("{}::from_ne_bytes", number_name(ty)),
        vec![deref(array)],
    )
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

impl<'a> Body<'_, 'a> {
    pub fn read(&mut self, place: &'a c::Place) -> Expr {
        match (self.site(place), &place.kind) {
            (None, PlaceKind::Local(local)) => Expr::Variable(self.local(*local)),
            (Some(Site::At(_)), _) => {
                let position = self.position(place);
                self.read_at(position, &place.ty)
            }
            (Some(Site::Either(_)), _) => self
                .value_by_cases(choices::pointer_of(place).as_slice(), |this| {
                    this.read(place)
                }),
            (Some(Site::Counted), _) => {
                self.generator.note_stored(&place.ty);
                counted::get(self.counted_place(place))
            }
            _ => {
                place.operands(&mut |operand| self.effects(operand));
                value_behind_null(self.generator.ty(&place.ty, &Form::Counted))
            }
        }
    }

    fn read_at(&mut self, position: Position, ty: &Type) -> Expr {
        let stored = position.location.ty().clone();
        if self.size_of(&stored) != self.size_of(ty) {
            return from_bytes(self.bytes(position, None, false), ty);
        }
        let moves = self.plan.forms.has_owners(self.program, ty);
        let content = self.form(&position.location.innermost());
        let place = self.place(position, moves);
        match stored.is_number() {
            true => reinterpret(place, &stored, ty),
            false => self.taken(place, ty, &content),
        }
    }

    /// The value at `place`. Its boxes move out, and C may go on reading the rest.
    fn taken(&mut self, place: Expr, ty: &Type, content: &Form) -> Expr {
        match (ty, content) {
            _ if self.generator.is_copy(ty, content) => place,
            (Type::Pointer(_), Form::Owner(_)) => {
                generic_call("core::mem::take", vec![borrow(place, true)]).impure()
            }
            (&Type::Record(record), _) if self.plan.forms.has_owners(self.program, ty) => {
                let mut parts = Vec::new();
                for (index, definition) in self.program.record(record).fields.iter().enumerate() {
                    let id = FieldId { record, index };
                    let part = field(place.clone(), self.generator.names.field(id));
                    parts.push(self.taken(part, &definition.ty, &self.plan.forms.field(id)));
                }
                self.generator.record_value(record, parts)
            }
            // Without its `*`, a `Box` would be what is cloned.
            _ => method(place, "clone", Vec::new()),
        }
    }

    pub fn assign_value(&mut self, place: &'a c::Place, value: &'a c::Expr) {
        let content = match self.site(place) {
            // It may stand for a `memset`, which clears the padding too.
            Some(Site::Counted) if value.kind == c::ExprKind::Zero => {
                let start = method(self.counted_place(place), "address", Vec::new());
                let byte = types::integer(0, &Type::U8);
                let size = usize_literal(self.size_of(&place.ty));
                return self.emit(method(start, "fill", vec![byte, size]).impure());
            }
            Some(Site::At(target)) => self.form(&target.location.innermost()),
            _ => Form::Counted,
        };
        if value.kind == c::ExprKind::Zero && self.is_cleared_in_place(place) {
            let destination = self.destination(place);
            let clearing = destination.map(|it| self.generator.clearing(it, &place.ty, &content));
            return self.output.extend(clearing);
        }
        let value = self.value_in(value, &content);
        self.write(place, value, &content);
    }

    /// Most variables are only being declared, and no secret can be left in those.
    fn is_cleared_in_place(&self, place: &c::Place) -> bool {
        let is_declaration =
            || c::whole_local(place).is_some() && !clearing::observes_memory(self.function);
        matches!(self.site(place), None | Some(Site::At(_)))
            && self.generator.is_cleared_in_place(&place.ty)
            && (plan::is_large(self.program, &place.ty) || !is_declaration())
    }

    /// `value` is evaluated before the place is.
    pub fn write(&mut self, place: &'a c::Place, mut value: Expr, content: &Form) {
        let site = self.site(place);
        if let Some(Site::Either(_)) = site {
            let ty = self.generator.ty(&place.ty, content);
            let value = self.hoist("value", ty, value);
            self.by_cases(choices::pointer_of(place).as_slice(), &mut |this| {
                this.write(place, value.clone(), content);
                None
            });
            return;
        }
        let mut has_operands = false;
        place.operands(&mut |_| has_operands = true);
        let overlays = self.overlays(place);
        let (before, destination) = self.apart(|this| this.destination(place));
        let is_method = overlays || site == Some(&Site::Counted);
        let clashes = overlays
            && destination
                .as_ref()
                .is_some_and(|it| value.conflicts_with(it));
        if clashes || value.has_effects() && has_operands && (is_method || !before.is_empty()) {
            let ty = self.generator.ty(&place.ty, content);
            value = self.hoist("value", ty, value);
        }
        self.output.extend(before);
        match (destination, site) {
            (None, _) => {
                self.output.push(Stmt::Discard(value));
                self.emit(null_followed());
            }
            (Some(destination), Some(Site::Counted)) => {
                self.generator.note_stored(&place.ty);
                self.emit(counted::set(destination, value));
            }
            (Some(bytes), _) if overlays => {
                let source = borrow(method(value, "to_ne_bytes", Vec::new()), false);
                self.emit(place_method(bytes, true, "copy_from_slice", vec![source]).impure());
            }
            (Some(destination), Some(Site::At(target))) if place.ty.is_number() => {
                self.assign(
                    destination,
                    reinterpret(value, &place.ty, target.location.ty()),
                );
            }
            (Some(destination), _) => self.assign(destination, value),
        }
    }

    /// Whether a number is stored in objects of another size, and so is written as bytes.
    fn overlays(&self, place: &c::Place) -> bool {
        matches!(self.site(place), Some(Site::At(target))
            if self.size_of(target.location.ty()) != self.size_of(&place.ty))
    }

    /// `None` for a place behind a null pointer.
    fn destination(&mut self, place: &'a c::Place) -> Option<Expr> {
        Some(match (self.site(place), &place.kind) {
            (None | Some(Site::Variable(_)), PlaceKind::Local(local)) => {
                Expr::Variable(self.local(*local))
            }
            (Some(Site::At(_)), _) => {
                let position = self.position(place);
                let size = Offset::constant(self.size_of(&place.ty).into());
                match self.overlays(place) {
                    true => self.bytes(position, Some(size), true),
                    false => self.place(position, true),
                }
            }
            (Some(Site::Counted), _) => self.counted_place(place),
            _ => return None,
        })
    }
}
