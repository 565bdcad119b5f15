//! Reading and writing C places, and naming planned locations in Rust.

use super::body::Body;
use super::offsets::Offset;
use super::pointers::Position;
use super::types::number_name;
use super::*;
use crate::analysis::FieldId;
use crate::minic::{PlaceKind, Type};
use crate::plan::{Form, Location, Site, Step};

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
    let array = method(
        place_method(bytes, false, "first_chunk", Vec::new()),
        "unwrap",
        Vec::new(),
    );
    call(
        &format!("{}::from_ne_bytes", number_name(ty)),
        vec![deref(array)],
    )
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
                method(self.counted_place(place), "get", Vec::new())
            }
            _ => {
                place.operands(&mut |operand| self.effects(operand));
                let ty = self.generator.ty(&place.ty, &Form::Dynamic);
                call("offsets::follow_null", Vec::new())
                    .with_types(vec![ty])
                    .impure()
            }
        }
    }

    pub fn read_at(&mut self, position: Position, ty: &Type) -> Expr {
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
                self.generator
                    .aggregate(ty, content, parts, |generator, ty| {
                        generator.zero(ty, content)
                    })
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
                let byte = types::literal(c::Literal::Int(0, c::Notation::Decimal), &Type::U8);
                let size = usize_literal(self.size_of(&place.ty));
                return self.emit(method(start, "fill", vec![byte, size]).impure());
            }
            Some(Site::At(target)) => self.form(&target.location.innermost()),
            _ => Form::Dynamic,
        };
        let value = self.value_in(value, &content);
        self.write(place, value, &content);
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
        let overlays = matches!(site, Some(Site::At(target)) if self.size_of(target.location.ty()) != self.size_of(&place.ty));
        let (before, destination) = self.apart(|this| match (site, &place.kind) {
            (None | Some(Site::Variable(_)), PlaceKind::Local(local)) => {
                Some(Expr::Variable(this.local(*local)))
            }
            (Some(Site::At(_)), _) => {
                let position = this.position(place);
                Some(match overlays {
                    true => this.bytes(
                        position,
                        Some(Offset::constant(this.size_of(&place.ty).into())),
                        true,
                    ),
                    false => this.place(position, true),
                })
            }
            (Some(Site::Counted), _) => Some(this.counted_place(place)),
            _ => None,
        });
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
                self.emit(Expr::Macro(
                    "panic",
                    vec![Expr::Str("null pointer followed".into())],
                ));
            }
            (Some(destination), Some(Site::Counted)) => {
                self.generator.note_stored(&place.ty);
                self.emit(method(destination, "set", vec![value]).impure());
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

    /// The variable, or the field that owns it, for memory that may be behind an `Option` or a `Box`.
    pub fn holder(&mut self, memory: &Location, mutable: bool) -> Expr {
        match (memory.parent(), memory.object()) {
            (Some(owner), _) => {
                let place = self.memory(owner, &mut std::iter::empty(), mutable);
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
            _ if location.shape().optional => deref(method(
                self.lent_option(location, mutable),
                "unwrap",
                Vec::new(),
            )),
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
                    **bound = self.hoist("at", named("usize"), (**bound).clone());
                }
            }
        } else if mutable && through_call(&array) && at.conflicts_with(&array) {
            at = self.hoist("at", named("usize"), at);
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

    /// Lets two parts of what an `Option` holds be borrowed at once, until `pins` is cleared.
    pub fn pin_shared_options(&mut self, borrowed: &[(&Location, bool)]) {
        let mut shared = SortedSet::new();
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
            let place = self.memory(&memory, &mut std::iter::empty(), true);
            let ty = reference(
                self.generator.pointee_ty(memory.shape(), &Form::Dynamic),
                true,
            );
            let pin = self.variable("contents", ty, Start::Unset);
            self.assign(Expr::Variable(pin), self.lend(place, true));
            self.pins.push((memory, pin));
        }
    }
}
