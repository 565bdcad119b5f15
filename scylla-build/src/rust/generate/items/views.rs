//! The public form of the types that borrow, with references for their pointers.

use super::enums::variant_with;
use super::*;
use crate::minic::{RecordKind, Type};
use crate::plan::{Anchor, Form, Reference, Spot};
use crate::type_facts::TypeFact;

impl<'a> Generator<'a> {
    pub fn borrows(&self, ty: &Type) -> bool {
        self.plan.forms.borrowing.borrows(ty)
    }

    pub fn reference_at(&self, spot: &Spot, pointer: &Type) -> Reference {
        (self.plan.forms.borrowing).reference(self.program, &self.plan.analysis, spot, pointer)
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

    pub fn view_ty(&mut self, ty: &Type, spot: &Spot, lifetime: &'static str) -> Ty {
        self.view_ty_within(ty, spot, [lifetime; 2])
    }

    /// The second lifetime is for what its references lead to.
    fn view_ty_within(&mut self, ty: &Type, spot: &Spot, lifetimes: [&'static str; 2]) -> Ty {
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
            _ => return self.ty(ty, &Form::Counted),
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

    /// A container has a second lifetime, if anything behind its pointers can use one.
    fn lifetimes_of(&self, record: c::RecordId) -> &'static [&'static str] {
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

    pub fn view_alias(&mut self, origin: &c::Item, name: String, ty: &Type) {
        let ty = self.view_ty(ty, &Spot::at(Anchor::Type), "'a");
        let alias = Box::new(ItemKind::Alias { name, ty });
        self.documented(origin, ItemKind::Generic(vec!["'a".into()], alias));
    }

    pub fn view(&mut self, id: c::RecordId) {
        let (record, ty, spot) = (
            self.program.record(id),
            Type::Record(id),
            Spot::at(Anchor::Type),
        );
        let name = self.names.views[&id].clone();
        let declared = self.lifetimes_of(id);
        let lifetimes = [declared[0], declared[declared.len() - 1]];
        let parts = self.parts(id, &spot);
        let field_ty = |this: &mut Self, field: FieldId| {
            let (_, spot, ty) = &parts[field.index];
            this.view_ty_within(ty, spot, lifetimes)
        };
        let kind = match record.kind {
            RecordKind::Enum(_) => ItemKind::Enum {
                name,
                variants: self.variant_list(id, &field_ty),
            },
            RecordKind::Struct => {
                let field = |&(id, ..): &(FieldId, _, _)| StructField {
                    docs: id.of(self.program).comment.clone(),
                    visibility: Visibility::Public,
                    name: self.names.field(id).into(),
                    ty: field_ty(self, id),
                };
                ItemKind::Struct {
                    name,
                    fields: parts.iter().map(field).collect(),
                }
            }
            _ => return self.view_alias(&record.item, name, &ty),
        };
        let is_copy = !self
            .plan
            .forms
            .borrowing
            .has_mutable(self.program, &spot, &ty);
        let derives = ["Clone", "Copy", "Debug", "PartialEq"];
        let declared: Vec<_> = declared.iter().map(|&it| it.into()).collect();
        let derives = attribute("derive", &derives[if is_copy { 0 } else { 2 }..]);
        let kind = ItemKind::Generic(declared, Box::new(kind));
        self.define_documented(&record.item, Visibility::Public, vec![derives], kind);
        self.view_methods(id, &parts);
    }

    fn view_methods(&mut self, id: c::RecordId, parts: &[(FieldId, Spot, &Type)]) {
        let (record, name) = (self.program.record(id), self.names.views[&id].clone());
        let ty = self.view_ty(&Type::Record(id), &Spot::at(Anchor::Type), "'_");
        let variants = self.variants_named(id, &name);
        let value = match variants.iter().find(|(_, it)| it.tag == 0) {
            Some((name, zero)) => variant_with(
                name.clone(),
                zero.payload.map(|it| self.empty_view(parts[it].2)),
            ),
            None => {
                let field = |(id, _, ty): &(FieldId, _, &Type)| {
                    (self.names.field(*id).into(), self.empty_view(ty))
                };
                Expr::Struct {
                    name,
                    fields: parts.iter().map(field).collect(),
                    rest: None,
                }
            }
        };
        let default = vec![default_function(named("Self"), value)];
        self.define(
            &record.item,
            implementation(Some("Default"), ty.clone(), default),
        );
        if record.is_enum() {
            let tag = vec![self.tag_method(id, variants)];
            self.define(&record.item, implementation(None, ty, tag));
        }
    }

    /// C's zero, in the public form.
    pub fn empty_view(&mut self, ty: &Type) -> Expr {
        match *ty {
            Type::Record(id) if self.is_tuple(id) => {
                let fields = self.program.record(id).fields.iter();
                Expr::Tuple(fields.map(|it| self.empty_view(&it.ty)).collect())
            }
            _ if self.program.holds_pointer(ty) => generic_call("Default::default", Vec::new()),
            _ => self.zero(ty, &Form::Counted),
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
