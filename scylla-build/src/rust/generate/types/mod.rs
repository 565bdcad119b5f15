//! The Rust type that stands for each C type under the plan. Nothing here adds an item.

mod enums;
mod tuples;
mod views;

pub use enums::{arm, variant_with};
pub use views::{reference_ty, with_lifetime};

use super::literals::number_name;
use super::naming::Names;
use super::signature::result_form;
use super::{contexts, heap};
use crate::analysis::{FieldId, pointer_fields};
use crate::minic::{self as c, Type};
use crate::plan::{self, Chooser, Form, Forms, Plan, Root, Shape, Tag};
use crate::rust::syntax::*;

/// The form of a pointer in a value that no variable, field or root holds, such as an element of a
/// `Box`. The plan has nowhere to choose another: see `plan::slot_form`.
pub const DEFAULT_CONTENT: &Form = &Form::InHeap;

pub struct Types<'a> {
    pub plan: &'a Plan<'a>,
    pub program: &'a c::Program,
    pub forms: &'a Forms,
    pub names: &'a Names,
    pub in_heap: heap::Records,
}

/// The type of a choice: its tag and its offset.
pub fn pair_ty() -> Ty {
    Ty::Tuple(vec![named("u32"), named("usize")])
}

impl<'a> Types<'a> {
    pub fn new(plan: &'a Plan<'a>, names: &'a Names) -> Self {
        Types {
            plan,
            program: plan.program,
            forms: &plan.forms,
            names,
            in_heap: heap::Records::default(),
        }
    }

    pub fn ty(&self, ty: &Type) -> Ty {
        self.ty_in(ty, DEFAULT_CONTENT)
    }

    /// `content` is the form of the pointers that `ty` has outside any struct.
    pub fn ty_in(&self, ty: &Type, content: &Form) -> Ty {
        match (ty, content) {
            (Type::Array(_, 0), Form::Owner(shape)) => self.box_ty(shape),
            (Type::Array(element, length), _) => array_of(self.ty_in(element, content), *length),
            (&Type::Record(record), _) if self.is_tuple(record) => self.tuple_ty(record),
            (&Type::Record(record), _) => self.record_ty(record),
            (Type::Pointer(_), Form::Offset) => named("usize"),
            (Type::Pointer(_), Form::Choice) => pair_ty(),
            (Type::Pointer(_), Form::Owner(shape)) => self.box_ty(shape),
            (Type::Pointer(_), Form::Owners(shapes)) => {
                Ty::Tuple(shapes.iter().map(|shape| self.box_ty(shape)).collect())
            }
            (Type::Pointer(pointee), Form::InHeap) => heap::pointer_ty(self, pointee),
            _ => named(number_name(ty)),
        }
    }

    /// The type by which an `impl` names the record.
    pub fn record_ty(&self, record: c::RecordId) -> Ty {
        named(&self.names.records[record.index()])
    }

    pub fn field_ids(&self, record: c::RecordId) -> impl Iterator<Item = FieldId> + use<> {
        FieldId::all(self.program, record)
    }

    /// The C type of a field, and the form of the pointers that it holds.
    pub fn field(&self, field: FieldId) -> (&'a Type, Form) {
        (&field.of(self.program).ty, self.forms.field(field))
    }

    pub fn field_ty(&self, field: FieldId) -> Ty {
        let (ty, content) = self.field(field);
        self.ty_in(ty, &content)
    }

    /// What a reference or a `Box` of this shape points at.
    pub fn pointee_ty(&self, shape: &Shape) -> Ty {
        self.pointee_ty_in(shape, DEFAULT_CONTENT)
    }

    pub fn pointee_ty_in(&self, shape: &Shape, content: &Form) -> Ty {
        match &shape.ty {
            Type::Array(element, 0) => slice_of(self.ty_in(element, content)),
            ty => self.ty_in(ty, content),
        }
    }

    pub fn box_ty(&self, shape: &Shape) -> Ty {
        option_if(shape.optional, generic("Box", self.pointee_ty(shape)))
    }

    /// The `Box` of this shape in a place that owns memory.
    pub fn owner_of(&self, place: Expr, form: &Form, shape: &Shape) -> Expr {
        match form {
            Form::Owners(shapes) => {
                let which = shapes.iter().take_while(|it| *it != shape).count();
                field(place, &which.to_string())
            }
            _ => place,
        }
    }

    pub fn root_ty(&self, root: &Root, mutable: bool) -> Ty {
        let pointee = self.pointee_ty_in(&root.shape, &root.content);
        let pointer = match root.given {
            true => generic("Box", pointee),
            false => reference(pointee, mutable),
        };
        option_if(root.shape.optional, pointer)
    }

    pub fn result_ty(&self, variant: &plan::Variant) -> Option<Ty> {
        let result = &self.program.function(variant.key.function).result;
        (*result != Type::Void).then(|| self.ty_in(result, &result_form(variant)))
    }

    /// The tag of a choice, as a number.
    pub fn choice_tag(&self, tag: Tag) -> Expr {
        Expr::Int {
            value: self.plan.forms.tags.number(tag).into(),
            notation: Notation::Decimal,
            suffix: Some("u32"),
        }
    }

    /// The tag that a choice gets from `chooser`.
    pub fn tag_from(&self, chooser: Chooser) -> Expr {
        self.choice_tag(self.plan.forms.tags.get(chooser))
    }

    pub fn null_pair(&self) -> Expr {
        Expr::Tuple(vec![self.choice_tag(Tag::NULL), path("NULL")])
    }

    pub fn is_copy(&self, ty: &Type, content: &Form) -> bool {
        let is_owner = |field| self.forms.field(field).is_owner();
        let owns = (ty.innermost().is_pointer() || matches!(ty, Type::Array(_, 0)))
            && content.is_owner()
            || self.forms.tail(self.program, ty.innermost()).is_some()
            || pointer_fields(self.program, ty).into_iter().any(is_owner);
        let is_stream = matches!(*ty.innermost(), Type::Record(id) if self.forms.has_buffers(id));
        !owns && !is_stream && !heap::has_companions(self, ty)
    }

    /// Whether assigning a zero value would not do to clear it.
    pub fn is_cleared_in_place(&self, ty: &Type) -> bool {
        plan::is_large(self.program, ty) || self.holds_enum(ty)
    }

    pub fn record_value(&self, record: c::RecordId, parts: Vec<Expr>) -> Expr {
        if self.is_tuple(record) {
            return Expr::Tuple(parts);
        }
        let mut fields = self.named_fields(record, parts);
        for (name, _, empty) in contexts::added_fields(self, record) {
            fields.push((name, empty));
        }
        Expr::Struct {
            name: self.names.records[record.index()].clone(),
            fields,
            rest: None,
        }
    }

    fn named_fields(&self, record: c::RecordId, parts: Vec<Expr>) -> Vec<(String, Expr)> {
        let names = self.field_ids(record).map(|it| self.names.field(it).into());
        names.zip(parts).collect()
    }
}
