//! What a caller sees of a public constant that is not a plain static inside the library: a typed
//! copy of one that is counted, and a reference into one that is wrapped for its alignment.

use crate::analysis::FieldId;
use crate::minic::{self as c, PlaceKind, RecordKind, TAG_FIELD, Type, constant_value};
use crate::plan::{self, Anchor, Form, Pointee, Reference, Spot, all_parts, loose_reference};
use crate::rust::generate::generator::Generator;
use crate::rust::generate::types::{Types, reference_ty, variant_with};
use crate::rust::syntax::*;

pub fn define_public(generator: &mut Generator) {
    let types = generator.types;
    for (id, name) in types.names.typed_copies.clone() {
        let global = types.program.global(id);
        let loose =
            (global.ty.innermost().is_pointer()).then(|| loose_reference(types.program, global));
        let ty = copy_ty(types, &global.ty, loose.as_ref());
        let value = copy(
            generator,
            &global.value,
            &Spot::at(Anchor::Type),
            loose.as_ref(),
        );
        define_global(generator, id, ItemKind::Static { name, ty, value });
    }
    for (id, name) in types.names.aligned_references.clone() {
        let global = types.program.global(id);
        let Type::Record(record) = global.ty else {
            unreachable!("a wrapper is a struct");
        };
        let inside = FieldId { record, index: 0 };
        let wrapper = types
            .names
            .typed_copies
            .get(&id)
            .unwrap_or(&types.names.globals[id.index()]);
        let value = borrow(field(path(wrapper), types.names.field(inside)), false);
        let ty = reference(
            types.ty_in(&inside.of(types.program).ty, &Form::Offset),
            false,
        );
        generator
            .output
            .documented(&global.item, ItemKind::Static { name, ty, value });
    }
}

/// Defines the typed static of a global, which is public unless a reference stands for it.
pub fn define_global(generator: &mut Generator, id: c::GlobalId, kind: ItemKind) {
    let types = generator.types;
    let origin = &types.program.global(id).item;
    match types.names.aligned_references.contains_key(&id) {
        true => generator
            .output
            .define(origin, item(Visibility::Crate, kind)),
        false => generator.output.documented(origin, kind),
    }
}

fn copy_ty(types: &Types, ty: &Type, loose: Option<&Reference>) -> Ty {
    match (ty, loose) {
        (Type::Array(element, length), _) => array_of(copy_ty(types, element, loose), *length),
        (Type::Pointer(_), Some(Reference { shape, element, .. })) => {
            reference_ty(copy_ty(types, element, None), shape, false, "'_")
        }
        _ => types.view_ty(ty, &Spot::at(Anchor::Type), "'_"),
    }
}

fn copy(
    generator: &mut Generator,
    value: &c::Expr,
    spot: &Spot,
    loose: Option<&Reference>,
) -> Expr {
    let types = generator.types;
    let program = types.program;
    match value.ty {
        _ if !program.holds_pointer(&value.ty) => generator.initialiser(value),
        Type::Pointer(_) => match loose {
            Some(loose) => constant_reference(types, value, &loose.shape, None),
            None => constant_reference(
                types,
                value,
                &types.reference_at(spot, &value.ty).shape,
                None,
            ),
        },
        Type::Record(record) => copy_record(generator, record, &all_parts(program, value), spot),
        _ => {
            let parts = all_parts(program, value);
            Expr::Array(
                parts
                    .iter()
                    .map(|part| copy(generator, part, spot, loose))
                    .collect(),
            )
        }
    }
}

fn copy_record(
    generator: &mut Generator,
    id: c::RecordId,
    values: &[c::Expr],
    spot: &Spot,
) -> Expr {
    let types = generator.types;
    let (program, parts) = (types.program, types.parts(id, spot));
    let name = types.names.views[&id].clone();
    let part = |generator: &mut Generator, index: usize| {
        copy(generator, &values[index], &parts[index].1, None)
    };
    match program.record(id).kind {
        RecordKind::Slice { data, length } => {
            let shape = types.reference_at(&parts[data].1, parts[data].2).shape;
            let length = constant_value(program, &values[length]).and_then(|it| it.try_into().ok());
            constant_reference(types, &values[data], &shape, length)
        }
        RecordKind::Tuple => Expr::Tuple((0..parts.len()).map(|it| part(generator, it)).collect()),
        RecordKind::Enum(_) => {
            let tag = constant_value(program, &values[TAG_FIELD]);
            let variants = types.variants_named(id, &name);
            let Some((name, variant)) = variants.into_iter().find(|(_, it)| Some(it.tag) == tag)
            else {
                unreachable!("every tag that is stored has a variant, and so has 0");
            };
            variant_with(name, variant.payload.map(|it| part(generator, it)))
        }
        _ => {
            let field = |(id, ..): &(FieldId, _, _)| {
                (types.names.field(*id).into(), part(generator, id.index))
            };
            Expr::Struct {
                name,
                fields: parts.iter().map(field).collect(),
                rest: None,
            }
        }
    }
}

/// A slice goes on to the end of its array, or for `length` elements if it has that many.
fn constant_reference(
    types: &Types,
    pointer: &c::Expr,
    shape: &plan::Shape,
    length: Option<u64>,
) -> Expr {
    let Some(Pointee { place, start }) = Pointee::of(types.program, pointer) else {
        return match shape.optional {
            true => none(),
            false => borrow(Expr::Array(Vec::new()), false),
        };
    };
    let target = constant_place(types, place);
    // Indexing by a range is not allowed in a constant.
    let half = |slice, at, which| field(method(slice, "split_at", vec![usize_literal(at)]), which);
    let reference = match (start, &place.ty) {
        (Some(start), &Type::Array(_, count)) if shape.is_slice() => {
            let rest = if start == 0 {
                target
            } else {
                half(target, start, "1")
            };
            match length.filter(|&length| length < count - start) {
                Some(length) => half(rest, length, "0"),
                None if start == 0 && !matches!(place.kind, PlaceKind::String(_)) => {
                    borrow(rest, false)
                }
                None => rest,
            }
        }
        (Some(start), _) => borrow(index(target, usize_literal(start)), false),
        (None, _) if shape.is_slice() => {
            generic_call(slice_from(false), vec![borrow(target, false)])
        }
        (None, _) => borrow(target, false),
    };
    some_if(shape.optional, reference)
}

/// For a string, a reference to it.
fn constant_place(types: &Types, place: &c::Place) -> Expr {
    match &place.kind {
        PlaceKind::Global(id) => path(&types.names.typed_copies[id]),
        PlaceKind::String(id) => Expr::Bytes(types.program.strings[id.index()].clone()),
        PlaceKind::Field(base, _) if let Some(id) = FieldId::at(place) => {
            field(constant_place(types, base), types.names.field(id))
        }
        PlaceKind::Index(array, at) if let Some(at) = constant_value(types.program, at) => {
            index(constant_place(types, array), usize_literal(at as u64))
        }
        _ => unreachable!("the plan has checked the path of each constant pointer"),
    }
}
