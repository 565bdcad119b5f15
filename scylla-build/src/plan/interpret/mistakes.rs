//! A context's state, seen as another of its kinds.
//!
//! That is how C rejects a decoder that is passed to an encoder: it looks at the fields that both have in
//! the same place. Going any further is undefined.

use crate::analysis::FieldId;
use crate::minic::{Field, Program, RecordId, Type};
use crate::plan::Location;

/// The part of `state` that lies where `wanted` would, if it can stand for that.
pub fn counterpart(program: &Program, state: &Location, wanted: FieldId) -> Option<Location> {
    let (field, &Type::Record(actual)) = (wanted.of(program), state.ty()) else {
        return None;
    };
    // A pointer that only happens to lie there would bring its root to code that never has it.
    if program.holds_pointer(&field.ty)
        && *state.ty() != field.ty
        && !start_alike(program, actual, wanted)
    {
        return None;
    }
    let (mut part, mut offset) = (state.clone(), field.offset);
    while offset > 0 || !can_stand_for(program, part.ty(), &field.ty) {
        let &Type::Record(record) = part.ty() else {
            return None;
        };
        let fields = FieldId::all(program, record).filter(|_| !program.record(record).is_enum());
        let inner = fields
            .take_while(|it| it.of(program).offset <= offset)
            .last()?;
        (part, offset) = (
            part.field(inner, program),
            offset - inner.of(program).offset,
        );
    }
    Some(part)
}

/// Whether a field that has no counterpart may yet be another way to declare what both structs start with.
pub fn may_be_shared(program: &Program, actual: &Type, wanted: FieldId) -> bool {
    let &Type::Record(actual) = actual else {
        return true;
    };
    let has_parts = |it: &Field| matches!(it.ty, Type::Array(..) | Type::Record(_));
    let other = program.record(actual).fields.get(wanted.index);
    start_alike(program, actual, wanted)
        && (has_parts(wanted.of(program)) || other.is_some_and(has_parts))
}

fn can_stand_for(program: &Program, actual: &Type, wanted: &Type) -> bool {
    actual == wanted
        || actual.is_number()
            && wanted.is_number()
            && program.size_of(actual) == program.size_of(wanted)
}

/// Whether the two structs agree in all fields before this one.
fn start_alike(program: &Program, actual: RecordId, wanted: FieldId) -> bool {
    let before = &program.record(wanted.record).fields[..wanted.index];
    let mut pairs = program.record(actual).fields.iter().zip(before);
    pairs.all(|(one, other)| {
        one.offset == other.offset && can_stand_for(program, &one.ty, &other.ty)
    })
}
