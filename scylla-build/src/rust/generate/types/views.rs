//! The public form of the types that borrow, with references for their pointers.

use super::Types;
use super::enums::tagged;
use crate::analysis::FieldId;
use crate::minic::{self as c, RecordKind, Type};
use crate::plan::{self, Anchor, Reference, Spot};
use crate::rust::syntax::*;
use crate::type_facts::TypeFact;

impl<'a> Types<'a> {
    pub fn borrows(&self, ty: &Type) -> bool {
        self.forms.borrowing.borrows(ty)
    }

    /// Whether the public form has a `&mut`, and so cannot be copied.
    pub fn has_mutable(&self, spot: &Spot, ty: &Type) -> bool {
        self.forms.borrowing.has_mutable(self.program, spot, ty)
    }

    pub fn reference_at(&self, spot: &Spot, pointer: &Type) -> Reference {
        self.forms
            .borrowing
            .reference(self.program, &self.plan.analysis, spot, pointer)
    }

    /// Each field of a record with its spot and its type.
    pub fn parts(&self, record: c::RecordId, spot: &Spot) -> Vec<(FieldId, Spot, &'a Type)> {
        let fields = self.program.record(record).fields.iter().enumerate();
        let part = |(index, field): (usize, &'a c::Field)| {
            let id = FieldId { record, index };
            (id, spot.field(self.program, id), &field.ty)
        };
        fields.map(part).collect()
    }

    pub fn view_ty(&self, ty: &Type, spot: &Spot, lifetime: &'static str) -> Ty {
        self.view_ty_within(ty, spot, [lifetime; 2])
    }

    /// The second lifetime is for what its references lead to.
    pub fn view_ty_within(&self, ty: &Type, spot: &Spot, lifetimes: [&'static str; 2]) -> Ty {
        let [own, nested] = lifetimes;
        let record = match ty {
            Type::Pointer(_) => {
                let Reference {
                    shape,
                    element,
                    mutable,
                } = self.reference_at(spot, ty);
                let element = self.view_ty(&element, &Spot::at(Anchor::Type), nested);
                return reference_ty(element, &shape, mutable, own);
            }
            &Type::Record(record) if self.borrows(ty) => record,
            _ => return self.ty(ty),
        };
        let parts = self.parts(record, spot);
        match self.program.record(record).kind {
            RecordKind::Slice { data, .. } => {
                self.view_ty_within(parts[data].2, &parts[data].1, lifetimes)
            }
            RecordKind::Tuple => Ty::Tuple(
                parts
                    .iter()
                    .map(|(_, spot, ty)| self.view_ty_within(ty, spot, lifetimes))
                    .collect(),
            ),
            _ => {
                let lifetimes = lifetimes[..self.lifetimes_of(record).len()]
                    .iter()
                    .map(|it| named(it));
                Ty::Named(self.names.views[&record].clone(), lifetimes.collect())
            }
        }
    }

    /// A struct or a tuple of `parts`, in its public form.
    pub fn view_value(&self, record: c::RecordId, parts: Vec<Expr>) -> Expr {
        if self.is_tuple(record) {
            return Expr::Tuple(parts);
        }
        Expr::Struct {
            name: self.names.views[&record].clone(),
            fields: self.named_fields(record, parts),
            rest: None,
        }
    }

    /// The variant of an enum's public form that has this tag: its path and its payload.
    pub fn view_variant(&self, record: c::RecordId, tag: i128) -> (String, Option<usize>) {
        tagged(self.variants_named(record, &self.names.views[&record]), tag)
    }

    /// A container has a second lifetime, if anything behind its pointers can use one.
    pub fn lifetimes_of(&self, record: c::RecordId) -> &'static [&'static str] {
        let definition = self.program.record(record);
        let leads_to_view = |it: &c::Field| match it.ty {
            Type::Record(inner)
                if matches!(self.program.record(inner).kind, RecordKind::Slice { .. }) =>
            {
                self.program
                    .record(inner)
                    .fields
                    .iter()
                    .any(|it| it.ty.pointee().is_some_and(|it| self.borrows(it)))
            }
            _ => it.ty.pointee().is_some_and(|it| self.borrows(it)),
        };
        match definition.is_stated(&TypeFact::Container)
            && definition.fields.iter().any(leads_to_view)
        {
            true => &["'a", "'b"],
            false => &["'a"],
        }
    }
}

pub fn reference_ty(element: Ty, shape: &plan::Shape, mutable: bool, lifetime: &'static str) -> Ty {
    let to = Box::new(if shape.is_slice() {
        slice_of(element)
    } else {
        element
    });
    let lifetime = Some(lifetime).filter(|it| *it != "'_");
    option_if(
        shape.optional,
        Ty::Reference {
            lifetime,
            mutable,
            to,
        },
    )
}

/// The type of a borrowed result, or of the argument that it borrows from.
pub fn with_lifetime(ty: &mut Ty, name: &'static str) {
    match ty {
        Ty::Reference { lifetime, .. } => *lifetime = Some(name),
        Ty::Named(_, arguments) => arguments.iter_mut().for_each(|ty| with_lifetime(ty, name)),
        _ => {}
    }
}
