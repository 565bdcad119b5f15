//! The definitions of enums, and the methods that reach a tag or a payload.

use super::records::{derives, implement_default};
use crate::analysis::FieldId;
use crate::minic::{self as c, TAG_FIELD};
use crate::rust::generate::generator::Generator;
use crate::rust::generate::types::{Types, arm, variant_with};
use crate::rust::syntax::*;

/// The variants of the enum's definition, given the type of each payload.
pub fn variant_list(types: &Types, id: c::RecordId, ty: &dyn Fn(FieldId) -> Ty) -> Vec<Variant> {
    let names = types.names.enum_variants[id.index()].clone();
    let variants = types.program.record(id).variants();
    let variant = |(name, variant): (String, &c::EnumVariant)| {
        let payload = variant.payload.map(|index| FieldId { record: id, index });
        Variant {
            docs: payload.map_or_else(Vec::new, |it| it.of(types.program).comment.clone()),
            name,
            payload: payload.map(ty).into_iter().collect(),
        }
    };
    names.into_iter().zip(variants).map(variant).collect()
}

pub fn define(generator: &mut Generator, id: c::RecordId) {
    let types = generator.types;
    let kind = ItemKind::Enum {
        name: types.names.records[id.index()].clone(),
        variants: variant_list(types, id, &|it| types.field_ty(it)),
    };
    let (origin, derives) = (&types.program.record(id).item, derives(types, id, false));
    generator.define_documented(origin, Visibility::Public, vec![derives], kind);

    let constant = generator.zero_constant(id);
    let zero = constant.unwrap_or_else(|| generator.zero_variant(id, Generator::field_zero));
    implement_default(generator, id, zero);

    let mut methods = vec![tag_method(types, id, types.variants_of(id))];
    for payload in types.field_ids(id) {
        for mutable in [false, true] {
            if generator.is_accessed(payload, mutable) {
                methods.push(payload_method(types, payload, mutable));
            }
        }
    }
    generator.implement(id, None, methods);
}

fn receiver(types: &Types, id: c::RecordId, mutable: bool) -> Variable {
    Variable::new("self", reference(types.record_ty(id), mutable))
}

pub fn tag_method(
    types: &Types,
    id: c::RecordId,
    variants: Vec<(String, &c::EnumVariant)>,
) -> Item {
    let case = |(name, variant): (String, &c::EnumVariant)| {
        let pattern = variant_with(name, variant.payload.map(|_| Expr::Wildcard));
        arm(vec![pattern], types.tag_literal(id, variant))
    };
    let arms: Vec<_> = variants.into_iter().map(case).collect();
    let body = only(Expr::Match(Box::new(parameter(0)), arms));
    let result = types.field_ty(FieldId {
        record: id,
        index: TAG_FIELD,
    });
    let method = function("tag", vec![receiver(types, id, false)], Some(result), body);
    Item {
        docs: vec!["The tag that the C gives this variant.".into()],
        ..item(Visibility::Public, ItemKind::Method(method))
    }
}

fn payload_method(types: &Types, payload: FieldId, mutable: bool) -> Item {
    let id = payload.record;
    let result = reference(types.field_ty(payload), mutable);
    let mut variables = vec![receiver(types, id, mutable)];
    let (variants, mut arms) = (types.variants_of(id), Vec::new());
    for (name, _) in variants
        .iter()
        .filter(|(_, it)| it.payload == Some(payload.index))
    {
        let binding = VarId(variables.len() as u32);
        variables.push(Variable::new("payload", result.clone()));
        arms.push(arm(
            vec![call(name, vec![Expr::Binding(binding)])],
            Expr::Variable(binding),
        ));
    }
    if arms.len() < variants.len() {
        arms.push(arm(Vec::new(), Expr::Macro("unreachable", Vec::new())));
    }
    let body = only(Expr::Match(Box::new(parameter(0)), arms));
    let method = Function {
        parameters: vec![VarId(0)],
        ..function(
            &types.accessor(payload, mutable),
            variables,
            Some(result),
            body,
        )
    };
    item(Visibility::Crate, ItemKind::Method(method))
}
