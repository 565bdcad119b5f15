//! Which pointers are first tried as boxes, and of what.

use std::collections::{BTreeMap, BTreeSet};

use super::{Shape, flexible_array};
use crate::analysis::{FieldId, Holder, Usage, Uses, View, pointer_fields};
use crate::fixpoint::reachable;
use crate::minic::*;

/// A larger struct might overflow the stack on its way into a `Box`.
const LARGEST_BOXED_STRUCT: u64 = 128 << 10;

/// What a `Box` for the pointer in `holder` would hold, if one can.
pub fn boxed(program: &Program, usage: &Usage, holder: &Holder, ty: &Type) -> Option<Shape> {
    let element = match (ty.pointee()?, usage.view(holder)) {
        (Type::Void, View::Several) => return None,
        (Type::Void, View::Unknown) => Type::U8,
        (Type::Void, View::As(ty)) | (ty, _) => ty.clone(),
    };
    let size = program.size_of(&element);
    let many = usage.uses(holder).any(Uses::INDEXED) || is_byte(&element);
    // One that the API gives as a `Box` has to get there somehow.
    let fits = size <= LARGEST_BOXED_STRUCT || !many && program.gives_pointer_to(&element);
    let fits = fits && !(many && flexible_array(program, &element).is_some());
    (size > 0 && fits).then(|| Shape::new(element, many, false))
}

/// The shape of a slot that is freed, and so owns what it points at.
pub fn owner(program: &Program, usage: &Usage, holder: &Holder, ty: &Type) -> Option<Shape> {
    let uses = usage.uses(holder);
    let shape = boxed(program, usage, holder, ty).filter(|_| uses.any(Uses::FREED))?;
    // An empty slice can stand for null as long as nothing asks.
    let optional = !shape.is_slice() || uses.any(Uses::NULL_MATTERS);
    Some(Shape { optional, ..shape })
}

pub fn is_byte(ty: &Type) -> bool {
    matches!(ty, Type::Void | Type::Int(IntType::U8 | IntType::I8))
}

/// A payload comes and goes with its enum's tag, which the plan does not follow.
fn possible_owners(program: &Program) -> BTreeSet<FieldId> {
    let mut fields = BTreeSet::new();
    for record in program.record_ids() {
        fields.extend(FieldId::all(program, record));
    }
    for record in program.record_ids() {
        if program.record(record).is_enum() {
            for payload in pointer_fields(program, &Type::Record(record)) {
                fields.remove(&payload);
            }
        }
    }
    fields
}

pub fn owner_fields(program: &Program, usage: &Usage) -> BTreeMap<FieldId, Shape> {
    let mut owners = BTreeMap::new();
    for field in possible_owners(program) {
        if let Some(shape) = owner(program, usage, &Holder::Field(field), &field.of(program).ty) {
            owners.insert(field, shape);
        }
    }
    // Paths through a struct that owns its own kind would have no end.
    let candidates = owners.clone();
    let inside = |field| {
        let shape = candidates.get(&field);
        shape.map_or(Vec::new(), |it| pointer_fields(program, &it.ty))
    };
    owners.retain(|&field, _| !reachable(inside(field), inside).contains(&field));
    owners
}

/// The fields that are freed as several types, and start as a tuple of no boxes.
pub fn owners_of_several(program: &Program, usage: &Usage) -> BTreeSet<FieldId> {
    let (mut fields, disguised) = (possible_owners(program), given_other_structs(program));
    fields.retain(|&field| {
        let holder = Holder::Field(field);
        field.of(program).ty.is_pointer()
            && usage.uses(&holder).any(Uses::FREED)
            && (*usage.view(&holder) == View::Several || disguised.contains(&field))
    });
    fields
}

/// The fields of the API's structs that are given pointers to another struct than they are declared with.
/// Elsewhere the plan sees that store before any use.
fn given_other_structs(program: &Program) -> BTreeSet<FieldId> {
    let mut fields = BTreeSet::new();
    for function in &program.functions {
        walk_statements(&function.body, &mut |stmt| {
            if let StmtKind::Assign(place, value) = &stmt.kind
                && let (Some(declared @ Type::Record(_)), Some(given @ Type::Record(_))) =
                    (place.ty.pointee(), value.without_casts().ty.pointee())
                && declared != given
            {
                fields
                    .extend(FieldId::at(place).filter(|it| program.record(it.record).item.public));
            }
        });
    }
    fields
}
