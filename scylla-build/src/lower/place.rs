//! Lowers the expressions that designate objects.

use super::bits::BitField;
use super::body::Builder;
use super::context::Known;
use super::layout::{Storage, is_open_ended};
use super::refusal::{Lowered, unsupported};
use crate::clang::ast::{self, CType, ExprKind as C, GlobalRef, Presence, RecordRef};
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

#[derive(Clone)]
pub enum Object {
    Place(Place),
    Bits(BitField),
}

impl Object {
    pub fn storage_mut(&mut self) -> &mut Place {
        match self {
            Object::Place(place) => place,
            Object::Bits(bits) => &mut bits.storage,
        }
    }
}

/// The same memory, at a type that it may not have.
pub fn viewed_as(place: Place, ty: Type) -> Place {
    let span = place.span;
    match place.ty == ty {
        true => place,
        false => deref(cast_pointer(address_of(place), Type::pointer_to(ty)), span),
    }
}

impl Builder<'_, '_> {
    /// The value of an object; for an array, the address of its first element.
    pub fn load(&mut self, source: &ast::Expr) -> Lowered<Expr> {
        if let Some(Known::Size(bytes)) = self.known(source) {
            return Ok(size(bytes, source.span));
        }
        if source.ty.is_array() && self.is_absent(source) {
            return Ok(Expr::zero(
                self.ty(&source.ty.decayed(), source.span)?,
                source.span,
            ));
        }
        let value = match (self.object(source)?, &source.ty) {
            (Object::Place(place), CType::Array(..)) => decay(place),
            (Object::Place(place), CType::VariableArray(..)) => address_of(place),
            // Constant-time code reads a volatile global for a value that the optimiser cannot know.
            (Object::Place(place), ty) if ty.is_number() && self.is_volatile_global(source) => {
                let copy = self.materialise("opaque", Expr::read(place));
                self.memory(
                    MemoryOp::Observe,
                    vec![address_of(copy.clone())],
                    source.span,
                );
                Expr::read(copy)
            }
            (Object::Place(place), _) => self.read_object(place),
            (mut bits, _) => {
                self.remove_calls(bits.storage_mut());
                self.fetch(bits)
            }
        };
        self.as_seen_here(value, &source.ty)
    }

    /// Files may define one tag differently, and share what points at it. Each sees its own struct.
    pub fn as_seen_here(&mut self, value: Expr, ty: &CType) -> Lowered<Expr> {
        if !value.ty.is_pointer() || !matches!(ty.leaf(), CType::Record(_)) {
            return Ok(value);
        }
        let ty = self.ty(&ty.decayed(), value.span)?;
        Ok(cast_pointer(value, ty))
    }

    fn is_absent(&self, source: &ast::Expr) -> bool {
        matches!(source.kind, C::Global(global) if self.cx.ast.globals[global].presence == Presence::Absent)
    }

    fn is_volatile_global(&self, source: &ast::Expr) -> bool {
        matches!(source.kind, C::Global(global) if self.cx.ast.globals[global].is_volatile)
    }

    /// Compilers let the value of a `const` global start another global.
    fn read_object(&mut self, place: Place) -> Expr {
        match place.kind {
            PlaceKind::Global(id) if self.is_static => self
                .cx
                .initial_value_of(id)
                .unwrap_or_else(|| Expr::read(place)),
            _ => Expr::read(place),
        }
    }

    pub fn fetch(&self, object: Object) -> Expr {
        match object {
            Object::Place(place) => Expr::read(place),
            Object::Bits(bits) => bits.read(self.machine()),
        }
    }

    pub fn remove_calls(&mut self, place: &mut Place) {
        place.operands_mut(&mut |operand| self.remove_calls_from(operand));
    }

    pub fn place(&mut self, source: &ast::Expr) -> Lowered<Place> {
        match self.object(source)? {
            Object::Place(place) => Ok(place),
            Object::Bits(_) => unsupported(source.span, "the address of a bit-field"),
        }
    }

    /// A variable-length array is represented by its first element.
    pub fn object(&mut self, source: &ast::Expr) -> Lowered<Object> {
        let span = source.span;
        Ok(Object::Place(match &source.kind {
            C::Variable(variable) => {
                let id = self.variable(*variable, span)?;
                match source.ty {
                    CType::VariableArray(..) => deref(Expr::read(self.local(id, span)), span),
                    _ => self.local(id, span),
                }
            }
            C::Global(_) if self.is_absent(source) => deref(
                Expr::zero(Type::pointer_to(self.ty(&source.ty, span)?), span),
                span,
            ),
            C::Global(global) => {
                let id = self.cx.global(*global, span)?;
                let place = self.global(id, span);
                match self.ty(&source.ty, span) {
                    Ok(declared) if self.numbers_differ(&declared, &place.ty) => {
                        return unsupported(span, "a global that is defined with another type");
                    }
                    // Its definition has room for a flexible array, or is of another file's struct.
                    Ok(declared @ Type::Record(_)) => viewed_as(place, declared),
                    _ => place,
                }
            }
            C::String(units) => self.string(units, &source.ty, span)?,
            C::Member(base, name) => return self.member(base, name, span),
            C::Index(base, index) if matches!(base.ty, CType::Array(..)) => {
                let mut array = self.place(base)?;
                let start = self.out.len();
                let index = self.operand(index)?;
                if self.out.len() > start {
                    // As in `after`, the calls on the left come first.
                    let mut later = self.out.split_off(start);
                    self.remove_calls(&mut array);
                    self.out.append(&mut later);
                }
                element(array, self.cast(index, &Type::USIZE), span)
            }
            C::Index(base, index) => {
                let mut pointer = [self.value(base)?];
                let index = self.after(&mut pointer, |this| this.operand(index))?;
                let [pointer] = pointer;
                deref(self.moved(pointer, &base.ty, ADD, index)?, span)
            }
            C::Deref(pointer) => deref(self.value(pointer)?, span),
            C::CompoundLiteral(list) if self.is_static => {
                let value = self.static_value(list, &source.ty)?;
                let item = self
                    .cx
                    .made_up_item(format!("{}_data", self.cx.current.name), span);
                let id = self.cx.add_global(item, value, false);
                self.global(id, span)
            }
            C::CompoundLiteral(list) => {
                let value = self.initial_value(list, &source.ty)?;
                self.materialise("literal", value)
            }
            C::Named(_, inner) => return self.object(inner),
            _ => {
                let value = self.unsettled(source)?;
                self.materialise("value", value)
            }
        }))
    }

    /// Whether two types lead to numbers that give the same bytes different values.
    fn numbers_differ(&self, one: &Type, other: &Type) -> bool {
        match (one, other) {
            (Type::Pointer(one), Type::Pointer(other))
            | (Type::Array(one, _), Type::Array(other, _)) => self.numbers_differ(one, other),
            (Type::Int(left), Type::Int(right)) => {
                left.is_signed() != right.is_signed() || self.size_of(one) != self.size_of(other)
            }
            _ => one.is_number() && other.is_number() && one != other,
        }
    }

    pub fn global(&self, id: GlobalId, span: Span) -> Place {
        Place::new(
            PlaceKind::Global(id),
            self.cx.program.global(id).ty.clone(),
            span,
        )
    }

    fn string(&mut self, units: &[u32], ty: &CType, span: Span) -> Lowered<Place> {
        let ty = self.ty(ty, span)?;
        if *ty.innermost() == Type::U8 {
            return Ok(self
                .cx
                .string(units.iter().map(|&unit| unit as u8).collect(), span));
        }
        let units = units
            .iter()
            .map(|&unit| self.cast(integer(unit, U32, span), ty.innermost()));
        let value = expr(ExprKind::Aggregate(units.collect()), ty, span);
        let item = self.cx.made_up_item("wide_text".into(), span);
        let id = self.cx.add_global(item, value, true);
        Ok(self.global(id, span))
    }

    fn member(&mut self, base: &ast::Expr, name: &str, span: Span) -> Lowered<Object> {
        let ty = match base.kind {
            C::Global(global) if self.has_longer_array(global, &base.ty) => {
                &self.cx.ast.globals[global].ty
            }
            _ => base.ty.element().unwrap_or(&base.ty),
        };
        let path = match ty {
            CType::Record(record) => self.cx.ast.member_path(*record, name),
            _ => None,
        };
        let record_type = self.ty(ty, span)?;
        let Some(path) = path else {
            return unsupported(span, "a member of this type");
        };

        let place = match base.ty.element() {
            Some(_) => deref(
                self.value_as(base, &Type::pointer_to(record_type))?,
                base.span,
            ),
            None => viewed_as(self.place(base)?, record_type),
        };
        let mut object = Object::Place(place);
        for (record, index) in path {
            if let Object::Place(place) = object {
                object = self.member_of(place, record, index, span)?;
            }
        }
        Ok(object)
    }

    /// Whether a global's struct is the `declared` one, with room for its flexible array.
    fn has_longer_array(&self, global: GlobalRef, declared: &CType) -> bool {
        let (CType::Record(own), CType::Record(declared)) =
            (&self.cx.ast.globals[global].ty, declared)
        else {
            return false;
        };
        let [own, declared] = [own, declared].map(|&it| &self.cx.ast.records[it]);
        own.declaration.name_span == declared.declaration.name_span
            && matches!(declared.fields.last(), Some(last) if matches!(last.ty, CType::Array(_, 0)))
    }

    pub fn member_of(
        &mut self,
        base: Place,
        record: RecordRef,
        index: usize,
        span: Span,
    ) -> Lowered<Object> {
        let source = &self.cx.ast.records[record].fields[index];
        let ty = self.ty(&source.ty, span)?;
        let layout = self.cx.layout(record);
        let storage = match layout.open_end {
            Some(field) if is_open_ended(self.cx.ast, &source.ty) && self.ends_pointee(&base) => {
                Storage::View(field)
            }
            _ => layout.members[index],
        };
        self.cx.note_member_used(record, index);
        let field = |base: Place, index: usize| {
            let ty = match base.ty {
                Type::Record(id) => self.cx.program.record(id).fields[index].ty.clone(),
                _ => Type::Void,
            };
            Place::new(PlaceKind::Field(Box::new(base), index), ty, span)
        };
        Ok(match storage {
            Storage::Whole => Object::Place(base),
            Storage::Field(index) => Object::Place(field(base, index)),
            Storage::View(index) => Object::Place(match field(base, index) {
                storage if storage.ty == ty => storage,
                storage => deref(cast_pointer(decay(storage), Type::pointer_to(ty)), span),
            }),
            Storage::Bits(index, start) => {
                Object::Bits(BitField::new(field(base, index), start, source, ty))
            }
            Storage::Missing => {
                return unsupported(
                    span,
                    "a member that is a `va_list`, or a bit-field that shares a union with pointers",
                );
            }
        })
    }

    /// Whether it is the last part of what a pointer leads to, so that more memory may follow it.
    fn ends_pointee(&self, place: &Place) -> bool {
        match &place.kind {
            PlaceKind::Field(base, index) if let Type::Record(id) = base.ty => {
                index + 1 == self.cx.program.record(id).fields.len() && self.ends_pointee(base)
            }
            kind => matches!(kind, PlaceKind::Deref(_)),
        }
    }

    /// The size in bytes of a variable-length array.
    pub fn variable_size(&mut self, ty: &CType, span: Span) -> Lowered<Expr> {
        let (count, element) = (self.element_count(ty, span)?, self.ty(ty, span)?);
        Ok(binary(MULTIPLY, count, size(self.size_of(&element), span)))
    }

    /// How many elements of fixed size a variable-length array has, over all its dimensions.
    pub fn element_count(&mut self, ty: &CType, span: Span) -> Lowered<Expr> {
        let CType::VariableArray(element, Some(length)) = ty else {
            return unsupported(span, "a variable-length array type outside a declaration");
        };
        let id = self.variable(*length, span)?;
        let length = Expr::read(self.local(id, span));
        Ok(match **element {
            CType::VariableArray(..) => {
                binary(MULTIPLY, length, self.element_count(element, span)?)
            }
            _ => length,
        })
    }
}
