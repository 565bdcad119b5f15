//! Flexible arrays that are a `Box` of their own, inside the `Box` of their struct.
//!
//! That is tried for a struct that is never a value, and so is only ever allocated. Each one that the plan puts in
//! the heap has C's layout there, like any other.

use std::collections::BTreeMap;

use super::Shape;
use crate::analysis::FieldId;
use crate::minic::*;

/// The flexible array that a struct of this type ends in.
pub fn flexible_array(program: &Program, ty: &Type) -> Option<FieldId> {
    let &Type::Record(record) = ty else {
        return None;
    };
    let last = FieldId::all(program, record).last()?;
    matches!(last.of(program).ty, Type::Array(_, 0)).then_some(last)
}

pub fn tails(program: &Program) -> BTreeMap<FieldId, Shape> {
    let mut tails = BTreeMap::new();
    for record in program
        .record_ids()
        .filter(|&it| program.record(it).kind == RecordKind::Struct)
    {
        if let Some(field) = flexible_array(program, &Type::Record(record))
            && let ty @ Type::Array(element, _) = &field.of(program).ty
            && !program.holds_pointer(element)
            && program.size_of(element) > 0
            && !is_made_by_callers(program, &Type::Record(record))
        {
            tails.insert(
                field,
                Shape {
                    ty: ty.clone(),
                    optional: false,
                },
            );
        }
    }
    if tails.is_empty() {
        return tails;
    }
    let mut is_value =
        |ty: &Type| drop(flexible_array(program, ty.innermost()).map(|it| tails.remove(&it)));
    program.globals.iter().for_each(|it| is_value(&it.ty));
    (program.records.iter().flat_map(|it| &it.fields)).for_each(|it| is_value(&it.ty));
    for function in &program.functions {
        function.locals.iter().for_each(|it| is_value(&it.ty));
        is_value(&function.result);
        walk_expressions(&function.body, &mut |it| is_value(&it.ty));
    }
    tails
}

/// They write such a struct as C declares it.
fn is_made_by_callers(program: &Program, ty: &Type) -> bool {
    let takes_it = |it: &Function| {
        it.item.public && it.parameters().iter().any(|it| it.ty.pointee() == Some(ty))
    };
    program.functions.iter().any(takes_it) && !program.gives_pointer_to(ty)
}
