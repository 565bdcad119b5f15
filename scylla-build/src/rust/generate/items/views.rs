//! Defines the public form of each type that borrows.

use super::enums::{tag_method, variant_list};
use crate::analysis::FieldId;
use crate::minic::{self as c, RecordKind, Type};
use crate::plan::{Anchor, Spot};
use crate::rust::generate::generator::Generator;
use crate::rust::generate::types::variant_with;
use crate::rust::syntax::*;

pub fn define_alias(generator: &mut Generator, origin: &c::Item, name: String, ty: &Type) {
    let ty = generator.types.view_ty(ty, &Spot::at(Anchor::Type), "'a");
    let alias = Box::new(ItemKind::Alias { name, ty });
    generator.define_as_in_c(origin, ItemKind::Generic(vec!["'a".into()], alias));
}

pub fn define(generator: &mut Generator, id: c::RecordId) {
    let types = generator.types;
    let record = types.program.record(id);
    let (ty, spot) = (Type::Record(id), Spot::at(Anchor::Type));
    let name = types.names.views[&id].clone();
    let declared = types.lifetimes_of(id);
    let lifetimes = [declared[0], declared[declared.len() - 1]];
    let parts = types.parts(id, &spot);
    let field_ty = |field: FieldId| {
        let (_, spot, ty) = &parts[field.index];
        types.view_ty_within(ty, spot, lifetimes)
    };
    let kind = match record.kind {
        RecordKind::Enum(_) => ItemKind::Enum {
            name,
            variants: variant_list(types, id, &field_ty),
        },
        RecordKind::Struct => {
            let field = |&(id, ..): &(FieldId, _, _)| StructField {
                docs: id.of(types.program).comment.clone(),
                visibility: Visibility::Public,
                name: types.names.field(id).into(),
                ty: field_ty(id),
            };
            ItemKind::Struct {
                name,
                fields: parts.iter().map(field).collect(),
            }
        }
        _ => return define_alias(generator, &record.item, name, &ty),
    };
    let is_copy = !types.has_mutable(&spot, &ty);
    let derives = ["Clone", "Copy", "Debug", "PartialEq"];
    let declared: Vec<_> = declared.iter().map(|&it| it.into()).collect();
    let derives = attribute("derive", &derives[if is_copy { 0 } else { 2 }..]);
    let kind = ItemKind::Generic(declared, Box::new(kind));
    generator.define_documented(&record.item, Visibility::Public, vec![derives], kind);
    define_methods(generator, id);
}

fn define_methods(generator: &mut Generator, id: c::RecordId) {
    let types = generator.types;
    let record = types.program.record(id);
    let ty = types.view_ty(&Type::Record(id), &Spot::at(Anchor::Type), "'_");
    let empty = |index: usize| generator.empty_view(&record.fields[index].ty);
    let value = if record.is_enum() {
        let (name, payload) = types.view_variant(id, 0);
        variant_with(name, payload.map(empty))
    } else {
        types.view_value(id, (0..record.fields.len()).map(empty).collect())
    };
    let default = vec![default_function(named("Self"), value)];
    generator.output.define(
        &record.item,
        implementation(Some("Default"), ty.clone(), default),
    );
    if record.is_enum() {
        let variants = types.variants_named(id, &types.names.views[&id]);
        let tag = implementation(None, ty, vec![tag_method(types, id, variants)]);
        generator.output.define(&record.item, tag);
    }
}
