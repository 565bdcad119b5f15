//! Zero values, aggregates, and the initialisers of statics.

use super::Generator;
use crate::analysis::FieldId;
use crate::minic::{self as c, ExprKind, Literal, Type};
use crate::plan::{self, Form, Shape};
use crate::rust::generate::heap;
use crate::rust::generate::literals::{integer, literal};
use crate::rust::generate::types::{DEFAULT_CONTENT, variant_with};
use crate::rust::syntax::*;

/// An array that ends in more zeros than this is padded by a call.
const MOST_ZEROS_WRITTEN: usize = 16;

/// Beyond this nothing fits a stack, and a constant would only slow the build.
const LARGEST_CONSTANT_ZERO: u64 = 16 << 20;

impl Generator<'_> {
    pub fn field_zero(&mut self, field: FieldId) -> Expr {
        let (ty, content) = self.types.field(field);
        self.zero_in(ty, &content)
    }

    pub fn zero(&mut self, ty: &Type) -> Expr {
        self.zero_in(ty, DEFAULT_CONTENT)
    }

    /// `content` is the form of the pointers that `ty` has outside any struct.
    pub fn zero_in(&mut self, ty: &Type, content: &Form) -> Expr {
        match (ty, content) {
            (Type::Array(_, 0), Form::Owner(shape)) => self.empty_box(shape),
            (Type::Bool, _) => Expr::Bool(false),
            (Type::Float(_), _) => literal(Literal::Float(0.0), ty),
            (Type::Int(_) | Type::Void, _) => integer(0, ty),
            (&Type::Record(record), _) if self.types.is_tuple(record) => {
                let fields = self.types.field_ids(record);
                Expr::Tuple(fields.map(|it| self.field_zero(it)).collect())
            }
            (&Type::Record(record), _) if let Some(zero) = self.zero_constant(record) => zero,
            (Type::Record(record), _) => call(
                &format!("{}::default", self.types.names.records[record.index()]),
                Vec::new(),
            ),
            (Type::Array(element, length), _) if self.types.is_copy(element, content) => {
                Expr::Repeat(
                    Box::new(self.zero_in(element, content)),
                    Box::new(usize_literal(*length)),
                )
            }
            (Type::Array(element, length), _) => {
                let types = array_arguments(self.types.ty_in(element, content), *length);
                call("offsets::repeat", vec![self.zero_in(element, content)]).with_types(types)
            }
            (Type::Pointer(_), Form::Offset) => path("NULL"),
            (Type::Pointer(_), Form::Choice) => self.types.null_pair(),
            (Type::Pointer(_), Form::Owner(shape)) => self.empty_box(shape),
            (Type::Pointer(_), Form::Owners(shapes)) => Expr::Tuple(vec![none(); shapes.len()]),
            (Type::Pointer(pointee), Form::InHeap) => {
                heap::Pointer::null(self.types, pointee).into_value()
            }
        }
    }

    /// What a `Box` variable or field holds when it owns nothing.
    pub fn empty_box(&mut self, shape: &Shape) -> Expr {
        match shape {
            Shape { optional: true, .. } => none(),
            _ if shape.is_slice() => call("Box::default", Vec::new()),
            Shape { ty, .. } => generic_call("Box::new", vec![self.zero(ty)]),
        }
    }

    /// A struct or array of `parts`, which may be only the first of its elements.
    pub fn aggregate(
        &mut self,
        ty: &Type,
        content: &Form,
        mut parts: Vec<Expr>,
        zero: fn(&mut Self, &Type, &Form) -> Expr,
    ) -> Expr {
        let (element, length) = match ty {
            &Type::Record(record) => return self.types.record_value(record, parts),
            Type::Array(element, length) => (element, *length as usize),
            _ => return zero(self, ty, content),
        };
        let zero = zero(self, element, content);
        if length - parts.len() > MOST_ZEROS_WRITTEN && self.types.is_copy(element, content) {
            let types = array_arguments(self.types.ty_in(element, content), length as u64);
            let first = as_text(&parts, &zero)
                .map_or_else(|| borrow(Expr::Array(parts), false), Expr::Bytes);
            return call("offsets::padded", vec![first, zero]).with_types(types);
        }
        parts.resize(length, zero.clone());
        as_text(&parts, &zero).map_or(Expr::Array(parts), |text| deref(Expr::Bytes(text)))
    }

    pub fn initialiser(&mut self, value: &c::Expr) -> Expr {
        if let Some((record, parts, Some(tag))) = self.types.enum_parts(value) {
            let (name, payload) = self.types.variant_tagged(record, tag);
            return variant_with(name, payload.map(|it| self.initialiser(&parts[it])));
        }
        match &value.kind {
            ExprKind::Literal(it) => literal(*it, &value.ty),
            ExprKind::Constant(constant) => path(&self.types.names.constants[constant.index()]),
            ExprKind::Aggregate(parts) => {
                let parts: Vec<_> = parts.iter().map(|part| self.initialiser(part)).collect();
                self.aggregate(&value.ty, &Form::Offset, parts, Self::constant_zero)
            }
            _ => match plan::constant_target(self.types.program, value).and_then(|it| it.fixed()) {
                Some(offset) => usize_literal(offset),
                None => self.constant_zero(&value.ty, &Form::Offset),
            },
        }
    }

    /// A static cannot call `default`.
    fn constant_zero(&mut self, ty: &Type, content: &Form) -> Expr {
        let of_field = |this: &mut Self, id: FieldId| {
            let (ty, content) = this.types.field(id);
            this.constant_zero(ty, &content)
        };
        match *ty {
            Type::Array(ref element, length) => Expr::Repeat(
                Box::new(self.constant_zero(element, content)),
                Box::new(usize_literal(length)),
            ),
            Type::Record(record) if self.types.program.record(record).is_enum() => {
                self.zero_variant(record, of_field)
            }
            Type::Record(record) => {
                let fields = self.types.field_ids(record);
                let parts = fields.map(|it| of_field(self, it)).collect();
                self.types.record_value(record, parts)
            }
            _ => self.zero_in(ty, content),
        }
    }

    /// The variant with tag 0. `zero` gives the zero of a field.
    pub fn zero_variant(&mut self, id: c::RecordId, zero: fn(&mut Self, FieldId) -> Expr) -> Expr {
        let (name, payload) = self.types.variant_tagged(id, 0);
        variant_with(
            name,
            payload.map(|index| zero(self, FieldId { record: id, index })),
        )
    }

    /// C's zero, in the public form.
    pub fn empty_view(&mut self, ty: &Type) -> Expr {
        match *ty {
            Type::Record(id) if self.types.is_tuple(id) => {
                let fields = self.types.program.record(id).fields.iter();
                Expr::Tuple(fields.map(|it| self.empty_view(&it.ty)).collect())
            }
            _ if self.types.program.holds_pointer(ty) => {
                generic_call("Default::default", Vec::new())
            }
            _ => self.zero(ty),
        }
    }

    /// A constant for a record's zero, if building the value would do harm. Unoptimised, that takes
    /// the stack twice, and gives an enum whatever the stack held for its unused bytes.
    pub fn zero_constant(&mut self, record: c::RecordId) -> Option<Expr> {
        if let Some(name) = self.zero_constants.get(&record) {
            return Some(path(name));
        }
        let ty = Type::Record(record);
        let does_harm =
            plan::is_large(self.types.program, &ty) || self.clearers.contains_key(&record);
        let wanted = self.types.names.records[record.index()].clone();
        let name = does_harm.then(|| self.define_zero(record, &wanted, &ty, &Form::Offset))??;
        self.zero_constants.insert(record, name.clone());
        Some(path(name))
    }

    /// The zero of a field, in the `Default` of a struct that cannot be a constant as a whole.
    pub fn zero_in_default(&mut self, id: FieldId) -> Expr {
        let (program, names) = (self.types.program, self.types.names);
        let (ty, content) = self.types.field(id);
        let wanted = format!("{}_{}", names.records[id.record.index()], names.field(id));
        let is_large_array = matches!(ty, Type::Array(..)) && plan::is_large(program, ty);
        let name = is_large_array.then(|| self.define_zero(id.record, &wanted, ty, &content));
        name.flatten().map_or_else(|| self.field_zero(id), path)
    }

    /// Gives the name of a new constant, if the type can have one.
    fn define_zero(
        &mut self,
        owner: c::RecordId,
        of: &str,
        ty: &Type,
        content: &Form,
    ) -> Option<String> {
        let types = self.types;
        if types.program.size_of(ty) > LARGEST_CONSTANT_ZERO || !types.is_copy(ty, content) {
            return None;
        }
        let wanted = format!("ZERO_{}", of.to_uppercase());
        let name = self.output.claim_value(&wanted);
        let kind = ItemKind::Const {
            name: name.clone(),
            ty: types.ty_in(ty, content),
            value: self.constant_zero(ty, content),
        };
        let mut constant = item(Visibility::Crate, kind);
        if matches!(ty, Type::Array(..)) {
            constant.attributes = vec![attribute("allow", &["clippy::large_const_arrays"])];
        }
        let origin = &types.program.record(owner).item;
        self.output.define(origin, constant);
        Some(name)
    }
}

/// The generic arguments of a function that makes an array.
fn array_arguments(element: Ty, length: u64) -> Vec<Ty> {
    vec![element, named(&length.to_string())]
}

/// The bytes of an array that the C wrote as characters.
fn as_text(parts: &[Expr], zero: &Expr) -> Option<Vec<u8>> {
    let byte = |part: &Expr| match part {
        Expr::Byte(byte) => Some(*byte),
        _ => (part == zero).then_some(0),
    };
    matches!(parts.first()?, Expr::Byte(_)).then(|| parts.iter().map(byte).collect())?
}
