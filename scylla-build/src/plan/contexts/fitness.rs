//! Which structs of the API can be contexts, and which of their pointers can stay typed.

use std::collections::BTreeSet;

use super::Context;
use crate::analysis::{FieldId, Holder, Uses, pointer_fields};
use crate::fixpoint::reachable;
use crate::minic::*;
use crate::plan::planner::Planner;
use crate::plan::variants::Variants;
use crate::plan::{
    Access, Cause, Form, Reason, boundary, handles, heaps, record_of, referent, residents,
};

/// Brings the list of contexts up to date with the rest of the forms.
pub fn review(planner: &mut Planner) {
    let (program, analysis) = (planner.program, planner.analysis);
    let mut fit = held_singly(planner);
    fit.retain(|&it| can_be_context(planner, it));
    planner.forms.contexts.retain(|it, _| fit.contains(it));
    for record in fit {
        let mut buffers = residents::buffer_fields(program, analysis, record);
        buffers.retain(|_| keeps_buffers(planner, record));
        (planner.forms.contexts.entry(record)).or_insert_with(|| Context::new(record, buffers));
    }
}

/// Whether the struct has accessors for buffers, and so is a resident unless it is a context.
pub fn keeps_buffers(planner: &Planner, record: RecordId) -> bool {
    planner.forms.like_streams.contains(&record)
        || residents::is_stream(planner.program, planner.analysis, record)
}

/// Only a finished plan shows which structs point into themselves through fields that a caller sees, or
/// need a buffer that cannot be a borrowed slice. Says whether planning has to start again, with them as streams.
pub fn find_more_streams(planner: &mut Planner) -> bool {
    let (program, analysis) = (planner.program, planner.analysis);
    let needs_address = |it: Cause| {
        matches!(
            it.reason,
            Reason::IdentifiedByAddress | Reason::HidesOwnAddress
        )
    };
    let mut records = BTreeSet::from_iter(program.record_ids().filter(|&it| {
        let resident = planner.forms.resident(it);
        !residents::buffer_fields(program, analysis, it).is_empty()
            && !keeps_buffers(planner, it)
            && resident.map_or_else(|| lacks_setter(planner, it), |it| !needs_address(it))
    }));
    if !records.is_empty() {
        records = &records & &held_singly(planner);
    }
    if records.is_empty() {
        return false;
    }
    planner.forms.like_streams.append(&mut records);
    planner.forms.restart(program, analysis);
    planner.variants = Variants::default();
    true
}

/// Whether the caller has to provide a buffer in the heap, and has no handle to do it with.
fn lacks_setter(planner: &Planner, record: RecordId) -> bool {
    let (program, analysis, forms) = (planner.program, planner.analysis, &planner.forms);
    let is_stuck = |it| {
        forms.field(it) == Form::InHeap
            && heaps::access_if_held(program, analysis, forms, it) == Access::Read
    };
    FieldId::all(program, record).any(is_stuck)
        && !forms.borrowing.borrows(&Type::Record(record))
        && (residents::awaited_buffers(program, analysis, record).into_iter()).any(is_stuck)
}

/// The structs that the API only ever has one of at a time, and never as a part of another.
pub fn held_singly(planner: &Planner) -> BTreeSet<RecordId> {
    let program = planner.program;
    let (mut all, mut misfits) = (BTreeSet::new(), BTreeSet::new());
    for (holder, ty) in handles::public_functions(program)
        .into_iter()
        .flat_map(|it| handles::openings(program, it))
    {
        if let &Type::Record(record) = referent(ty) {
            all.insert(record);
            misfits.extend((!is_one(planner, &holder, ty, record)).then_some(record));
        }
    }
    let parts = |record| {
        let mut parts = Vec::new();
        for field in FieldId::all(program, record) {
            let form = planner.forms.field(field);
            let types = form.boxes().iter().map(|it| &it.ty);
            for ty in types.chain([&field.of(program).ty]) {
                if let Type::Record(part) = *ty.innermost() {
                    parts.push(part);
                }
            }
        }
        parts
    };
    misfits.extend(reachable(all.iter().copied().flat_map(parts), parts));
    &all - &misfits
}

fn is_one(planner: &Planner, holder: &Holder, ty: &Type, record: RecordId) -> bool {
    let analysis = planner.analysis;
    let &Holder::Local(function, local) = holder else {
        return ty.pointee() == Some(&Type::Record(record))
            && !analysis.uses(holder).any(Uses::INDEXED);
    };
    boundary::parameter(planner, function, local).is_some_and(|it| match &it.root.content {
        // Only a parameter that is the struct itself brings buffers and a kind of state.
        Form::Owner(shape) => {
            record_of(shape) == Some(record)
                && !keeps_buffers(planner, record)
                && field_of_kinds(planner, record).is_none()
        }
        _ => record_of(&it.root.shape) == Some(record),
    })
}

fn can_be_context(planner: &Planner, record: RecordId) -> bool {
    let (program, analysis, forms) = (planner.program, planner.analysis, &planner.forms);
    let is_in_heap = |field| forms.field(field) == Form::InHeap;
    // Such a buffer has to be a block, which only a struct with a home can lend.
    let is_followed_in_heap =
        |(field, _)| is_in_heap(field) && analysis.uses(&Holder::Field(field)).any(Uses::FOLLOWED);
    let ty = Type::Record(record);
    program.record(record).kind == RecordKind::Struct
        && !pointer_fields(program, &ty).into_iter().all(is_in_heap)
        // Such code would see it in the middle of a call, and could pass it to another.
        && !pointer_fields(program, &ty).into_iter().any(|it| forms.borrowing.is_external(it))
        && !forms.borrowing.borrows(&ty)
        && !forms.handles.has_record(record)
        && forms.resident(record).is_none()
        && !(keeps_buffers(planner, record)
            && (residents::buffer_fields(program, analysis, record).into_iter())
                .any(is_followed_in_heap))
}

/// The first that owns several types.
pub(super) fn field_of_kinds(planner: &Planner, record: RecordId) -> Option<FieldId> {
    FieldId::all(planner.program, record)
        .find(|&it| matches!(planner.forms.field(it), Form::Owners(_)))
}

/// Whether a field that `record` has or leads to may keep its form, though a caller holds that struct.
pub fn may_stay_typed(planner: &Planner, record: RecordId, field: FieldId) -> bool {
    let (program, analysis, forms) = (planner.program, planner.analysis, &planner.forms);
    let context = forms.contexts.get(&record);
    // A getter gives a handle, which only heap memory has.
    let has_getter = || {
        let is_in_view = !context.is_some_and(Context::is_stream)
            || pointer_fields(program, &Type::Record(record)).contains(&field);
        is_in_view
            && heaps::access_if_held(program, analysis, forms, field) != Access::None
            && !analysis
                .view(&Holder::Field(field))
                .may_hold_pointers(program)
    };
    match (forms.field(field), context) {
        (Form::Owner(_), Some(context)) if context.is_stream() => !has_getter(),
        (Form::Owner(_) | Form::InHeap, _) => true,
        (_, None) => false,
        (form, Some(context)) if context.buffers.iter().any(|it| it.0 == field) => form.is_offset(),
        (Form::Owners(_), _) => field_of_kinds(planner, record) == Some(field),
        (Form::Offset | Form::Choice, _) => !has_getter(),
    }
}
