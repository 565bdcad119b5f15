//! The definitions of structs and tuples, and the traits that all records have.

use crate::minic::{self as c, Type};
use crate::plan::{self, Form};
use crate::rust::generate::contexts;
use crate::rust::generate::generator::Generator;
use crate::rust::generate::types::Types;
use crate::rust::syntax::*;

pub fn define_struct(generator: &mut Generator, id: c::RecordId, placement: plan::Placement) {
    let types = generator.types;
    let record = types.program.record(id);
    let constant = generator.zero_constant(id);
    let (mut fields, mut derives_default) = (Vec::new(), constant.is_none());
    for field_id in types.field_ids(id) {
        let (field, form) = (field_id.of(types.program), types.forms.field(field_id));
        let is_pointer = field.ty.innermost().is_pointer();
        derives_default &= !(is_pointer && form.is_offset()) && has_default(types, &field.ty);
        fields.push(StructField {
            docs: field.comment.clone(),
            visibility: if field.visible && types.forms.is_open(types.program, field_id) {
                Visibility::Public
            } else {
                Visibility::Crate
            },
            name: types.names.field(field_id).into(),
            ty: types.field_ty(field_id),
        });
    }
    for (name, ty, _) in contexts::added_fields(types, id) {
        fields.push(struct_field(Visibility::Crate, &name, ty));
    }
    let mut attributes = vec![derives(types, id, derives_default)];
    attributes.extend(placement.is_as_in_c.then(|| attribute("repr", &["C"])));
    if let Some(bytes) = record.alignment.max(placement.alignment) {
        attributes.push(Attribute::List("repr", vec![alignment(bytes)]));
    }
    let name = types.names.records[id.index()].clone();
    let kind = ItemKind::Struct { name, fields };
    // The root exports it only if the API mentions it.
    generator.define_documented(&record.item, Visibility::Public, attributes, kind);
    if let Some(constant) = constant {
        implement_default(generator, id, constant);
    } else if !derives_default {
        let fields = types.field_ids(id);
        let zeros = fields.map(|it| generator.zero_in_default(it)).collect();
        implement_default(generator, id, types.record_value(id, zeros));
    }
}

pub fn derives(types: &Types, record: c::RecordId, with_default: bool) -> Attribute {
    let mut traits =
        Vec::from_iter((!contexts::has_back_pointers(types, record)).then_some("Clone"));
    if types.is_copy(&Type::Record(record), &Form::Offset) {
        traits.push("Copy");
    }
    traits.push("Debug");
    if with_default {
        traits.push("Default");
    }
    traits.push("PartialEq");
    attribute("derive", &traits)
}

pub fn implement_default(generator: &mut Generator, record: c::RecordId, value: Expr) {
    let default = default_function(generator.types.record_ty(record), value);
    generator.implement(record, Some("Default"), vec![default]);
}

pub fn define_tuple(generator: &mut Generator, id: c::RecordId) {
    let types = generator.types;
    let (name, ty) = (types.names.records[id.index()].clone(), types.tuple_ty(id));
    let origin = &types.program.record(id).item;
    generator.define_as_in_c(origin, ItemKind::Alias { name, ty });
}

/// Whether the type implements `Default` as C's zero. A null offset is not 0.
fn has_default(types: &Types, ty: &Type) -> bool {
    match ty {
        Type::Array(element, length) => *length <= 32 && has_default(types, element),
        &Type::Record(id) if types.is_tuple(id) => {
            let mut fields = types.program.record(id).fields.iter();
            !types.program.holds_pointer(ty) && fields.all(|it| has_default(types, &it.ty))
        }
        _ => true,
    }
}
