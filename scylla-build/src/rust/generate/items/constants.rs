//! What a caller sees of a public constant that is not a plain static inside the library: a typed
//! copy of one that is demoted, and a reference into one that is wrapped for its alignment.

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
        let spot = Spot::at(Anchor::Type);
        let value = copy(generator, &global.value, &spot, loose.as_ref());
        define_global(generator, id, ItemKind::Static { name, ty, value });
    }
    for (id, name) in types.names.aligned_references.clone() {
        let global = types.program.global(id);
        let Type::Record(record) = global.ty else {
            unreachable!("a wrapper is a struct");
        };
        let inside = FieldId { record, index: 0 };
        let typed_copy = types.names.typed_copies.get(&id);
        let wrapper = typed_copy.unwrap_or(&types.names.globals[id.index()]);
        let value = borrow(field(path(wrapper), types.names.field(inside)), false);
        let ty = reference(
            types.ty_in(&inside.of(types.program).ty, &Form::Offset),
            false,
        );
        generator.define_as_in_c(&global.item, ItemKind::Static { name, ty, value });
    }
}

/// Defines the typed static of a global, which is public unless a reference stands for it.
pub fn define_global(generator: &mut Generator, id: c::GlobalId, kind: ItemKind) {
    let types = generator.types;
    let origin = &types.program.global(id).item;
    match types.names.aligned_references.contains_key(&id) {
        true => generator.define(origin, Visibility::Crate, kind),
        false => generator.define_as_in_c(origin, kind),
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
        Type::Pointer(_) => {
            let shape = match loose {
                Some(loose) => &loose.shape,
                None => &types.reference_at(spot, &value.ty).shape,
            };
            constant_reference(types, value, shape, None)
        }
        Type::Record(record) => copy_record(generator, record, &all_parts(program, value), spot),
        _ => {
            let parts = all_parts(program, value);
            let parts = parts.iter().map(|it| copy(generator, it, spot, loose));
            Expr::Array(parts.collect())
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

    let part = |index: usize| copy(generator, &values[index], &parts[index].1, None);
    match program.record(id).kind {
        RecordKind::Slice { data, length } => {
            let shape = types.reference_at(&parts[data].1, parts[data].2).shape;
            let length = constant_value(program, &values[length]).and_then(|it| it.try_into().ok());
            constant_reference(types, &values[data], &shape, length)
        }
        RecordKind::Enum(_) if let Some(tag) = constant_value(program, &values[TAG_FIELD]) => {
            let (name, payload) = types.view_variant(id, tag);
            variant_with(name, payload.map(part))
        }
        RecordKind::Enum(_) => unreachable!("the tag of a constant is constant"),
        _ => types.view_value(id, (0..parts.len()).map(part).collect()),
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
