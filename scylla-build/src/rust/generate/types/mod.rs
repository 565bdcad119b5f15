//! Rust types for C's, their zero values, and literals.

mod tuples;

use super::*;
use crate::analysis::{FieldId, pointer_fields};
use crate::minic::{IntType, Literal, Type};
use crate::plan::{Form, Shape};

/// An array that ends in more zeros than this is padded by a call.
const MOST_ZEROS_WRITTEN: usize = 16;

pub fn number_name(ty: &Type) -> &'static str {
    match ty {
        Type::Int(int) => int.name(),
        Type::Float(float) => float.name(),
        Type::Bool => "bool",
        _ => "u8",
    }
}

pub fn literal(value: Literal, ty: &Type) -> Expr {
    let suffix = Some(number_name(ty));
    let signed = |negative, magnitude| {
        if negative {
            unary(UnaryOp::Negate, magnitude)
        } else {
            magnitude
        }
    };
    match value {
        Literal::Bool(value) => Expr::Bool(value),
        Literal::Int(byte @ 0..=255, c::Notation::Character) if *ty == Type::U8 => {
            Expr::Byte(byte as u8)
        }
        Literal::Int(byte @ 0..=127, c::Notation::Character) => {
            cast(Expr::Byte(byte as u8), number_name(ty))
        }
        Literal::Int(value, notation) => {
            let negative = value < 0 && *ty != Type::Int(IntType::U128);
            let notation = match notation {
                c::Notation::Decimal | c::Notation::Character => Notation::Decimal,
                c::Notation::Hexadecimal => Notation::Hexadecimal,
                c::Notation::Octal => Notation::Octal,
                c::Notation::Binary => Notation::Binary,
            };
            let value = if negative {
                value.unsigned_abs()
            } else {
                value as u128
            };
            signed(
                negative,
                Expr::Int {
                    value,
                    notation,
                    suffix,
                },
            )
        }
        Literal::Float(value)
            if let Type::Float(float) = ty
                && value.is_nan()
                && value.abs().to_bits() != float.nan(0, true).to_bits() =>
        {
            let bits = Literal::Int(float.bits_of(value).into(), c::Notation::Hexadecimal);
            let word = if float.bytes() == 4 {
                IntType::U32
            } else {
                IntType::U64
            };
            let bits = literal(bits, &Type::Int(word));
            call(&format!("{}::from_bits", float.name()), vec![bits])
        }
        Literal::Float(value) => {
            let magnitude = match value.abs() {
                it if it.is_nan() => path(format!("{}::NAN", number_name(ty))),
                it if it.is_infinite() => path(format!("{}::INFINITY", number_name(ty))),
                it if suffix == Some("f32") => Expr::Float {
                    digits: format!("{:?}", it as f32),
                    suffix,
                },
                it => Expr::Float {
                    digits: format!("{it:?}"),
                    suffix,
                },
            };
            signed(value.is_sign_negative(), magnitude)
        }
    }
}

pub fn integer(value: i128, ty: &Type) -> Expr {
    literal(Literal::Int(value, c::Notation::Decimal), ty)
}

impl Generator<'_> {
    /// `content` is the form of the pointers that `ty` has outside any struct.
    pub fn ty(&mut self, ty: &Type, content: &Form) -> Ty {
        match (ty, content) {
            (Type::Array(element, length), _) => array_of(self.ty(element, content), *length),
            (&Type::Record(record), _) if self.is_tuple(record) => self.tuple_ty(record),
            (Type::Record(record), _) => named(&self.names.records[record.index()]),
            (Type::Pointer(_), Form::Offset) => named("usize"),
            (Type::Pointer(_), Form::Choice) => choices::pair_ty(),
            (Type::Pointer(_), Form::Owner(shape)) => self.box_ty(shape, &Form::Counted),
            (Type::Pointer(_), Form::Owners(shapes)) => Ty::Tuple(
                shapes
                    .iter()
                    .map(|shape| self.box_ty(shape, &Form::Counted))
                    .collect(),
            ),
            (Type::Pointer(pointee), Form::Counted) => generic("Ptr", self.counted_ty(pointee)),
            _ => named(number_name(ty)),
        }
    }

    pub fn field_ty(&mut self, field: FieldId) -> Ty {
        self.ty(&field.of(self.program).ty, &self.plan.forms.field(field))
    }

    pub fn field_zero(&mut self, field: FieldId) -> Expr {
        self.zero(&field.of(self.program).ty, &self.plan.forms.field(field))
    }

    pub fn field_zeros(&mut self, record: c::RecordId) -> Vec<Expr> {
        self.field_ids(record)
            .iter()
            .map(|&it| self.field_zero(it))
            .collect()
    }

    pub fn field_ids(&self, record: c::RecordId) -> Vec<FieldId> {
        let count = self.program.record(record).fields.len();
        (0..count).map(|index| FieldId { record, index }).collect()
    }

    /// The type of something in counted memory.
    pub fn counted_ty(&mut self, ty: &Type) -> Ty {
        if let Type::Record(record) = ty.innermost() {
            self.counted_records.entry(*record).or_default();
        }
        self.ty(ty, &Form::Counted)
    }

    /// Notes that values of this type are loaded from or stored to counted memory.
    pub fn note_stored(&mut self, ty: &Type) {
        if let Type::Record(record) = *ty.innermost()
            && self.counted_records.insert(record, true) != Some(true)
        {
            for field in &self.program.record(record).fields {
                self.note_stored(&field.ty);
            }
        }
    }

    /// What a reference or a `Box` of this shape points at.
    pub fn pointee_ty(&mut self, shape: &Shape, content: &Form) -> Ty {
        match &shape.ty {
            Type::Array(element, 0) => slice_of(self.ty(element, content)),
            ty => self.ty(ty, content),
        }
    }

    pub fn box_ty(&mut self, shape: &Shape, content: &Form) -> Ty {
        option_if(
            shape.optional,
            generic("Box", self.pointee_ty(shape, content)),
        )
    }

    pub fn is_copy(&self, ty: &Type, content: &Form) -> bool {
        let is_offset = |field| self.plan.forms.field(field).is_offset();
        (!ty.innermost().is_pointer() || content.is_offset())
            && pointer_fields(self.program, ty).into_iter().all(is_offset)
            && !self.plan.forms.has_residents(self.program, ty)
    }

    pub fn zero(&mut self, ty: &Type, content: &Form) -> Expr {
        match (ty, content) {
            (Type::Bool, _) => Expr::Bool(false),
            (Type::Float(_), _) => literal(Literal::Float(0.0), ty),
            (Type::Int(_) | Type::Void, _) => integer(0, ty),
            (&Type::Record(record), _) if self.is_tuple(record) => self.zero_tuple(record),
            (&Type::Record(record), _) if let Some(zero) = self.zero_constant(record) => zero,
            (Type::Record(record), _) => call(
                &format!("{}::default", self.names.records[record.index()]),
                Vec::new(),
            ),
            (Type::Array(element, length), _) if self.is_copy(element, content) => Expr::Repeat(
                Box::new(self.zero(element, content)),
                Box::new(usize_literal(*length)),
            ),
            (Type::Array(element, length), _) => {
                let types = vec![self.ty(element, content), named(&length.to_string())];
                call("offsets::repeat", vec![self.zero(element, content)]).with_types(types)
            }
            (Type::Pointer(_), Form::Offset) => path("NULL"),
            (Type::Pointer(_), Form::Choice) => choices::null_pair(self.plan),
            (Type::Pointer(_), Form::Owner(shape)) => self.empty_box(shape),
            (Type::Pointer(_), Form::Owners(shapes)) => Expr::Tuple(vec![none(); shapes.len()]),
            (Type::Pointer(pointee), Form::Counted) => {
                call("counted::null", Vec::new()).with_types(vec![self.counted_ty(pointee)])
            }
        }
    }

    /// What a `Box` variable or field holds when it owns nothing.
    pub fn empty_box(&mut self, shape: &Shape) -> Expr {
        match shape {
            Shape { optional: true, .. } => none(),
            _ if shape.is_slice() => call("Box::default", Vec::new()),
            Shape { ty, .. } => generic_call("Box::new", vec![self.zero(ty, &Form::Counted)]),
        }
    }

    pub fn record_value(&self, record: c::RecordId, parts: Vec<Expr>) -> Expr {
        if self.is_tuple(record) {
            return Expr::Tuple(parts);
        }
        let mut fields = Vec::new();
        for (index, part) in parts.into_iter().enumerate() {
            fields.push((self.names.field(FieldId { record, index }).into(), part));
        }
        for companion in self.companions(record) {
            fields.push((companion.name, companion.empty));
        }
        Expr::Struct {
            name: self.names.records[record.index()].clone(),
            fields,
            rest: None,
        }
    }

    /// A struct or array of `parts`, which may be only the first of its elements.
    pub fn aggregate(
        &mut self,
        ty: &Type,
        content: &Form,
        mut parts: Vec<Expr>,
        zero: &dyn Fn(&mut Self, &Type) -> Expr,
    ) -> Expr {
        let (element, length) = match ty {
            &Type::Record(record) => return self.record_value(record, parts),
            Type::Array(element, length) => (element, *length as usize),
            _ => return zero(self, ty),
        };
        let zero = zero(self, element);
        if length - parts.len() > MOST_ZEROS_WRITTEN && self.is_copy(element, content) {
            let types = vec![self.ty(element, content), named(&length.to_string())];
            let first = as_text(&parts, &zero)
                .map_or_else(|| borrow(Expr::Array(parts), false), Expr::Bytes);
            return call("offsets::padded", vec![first, zero]).with_types(types);
        }
        parts.resize(length, zero.clone());
        as_text(&parts, &zero).map_or(Expr::Array(parts), |text| deref(Expr::Bytes(text)))
    }
}

/// The bytes of an array that the C wrote as characters.
fn as_text(parts: &[Expr], zero: &Expr) -> Option<Vec<u8>> {
    let byte = |part: &Expr| match part {
        Expr::Byte(byte) => Some(*byte),
        _ => (part == zero).then_some(0),
    };
    matches!(parts.first()?, Expr::Byte(_)).then(|| parts.iter().map(byte).collect())?
}
