//! The structs that a caller holds as Rust values, and that point into a heap.

use std::collections::BTreeSet;

use super::{Meeting, globals};
use crate::analysis::{Analysis, FieldId, Holder, Uses};
use crate::fixpoint::reachable;
use crate::minic::*;
use crate::plan::{Form, Forms, Plan, buffer_fields, referent};

/// What a caller may do with a pointer field that its header shows.
#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    None,
    Read,
    ReadAndWrite,
}

/// The structs that a field holds, in itself or in a `Box`.
pub fn records_in(plan: &Plan, field: FieldId) -> Vec<RecordId> {
    let form = plan.forms.field(field);
    let types = form.boxes().iter().map(|it| &it.ty);
    let record = |ty: &Type| match *ty.innermost() {
        Type::Record(record) => Some(record),
        _ => None,
    };
    (types.chain([&field.of(plan.program).ty]).filter_map(record)).collect()
}

/// The fields that point only at statics, and the buffers of contexts that the library only ever sets.
pub fn portable(plan: &Plan) -> BTreeSet<FieldId> {
    let (program, analysis, forms) = (plan.program, &plan.analysis, &plan.forms);
    let uses = |field| analysis.uses(&Holder::Field(field));
    let buffers = forms
        .contexts
        .values()
        .flat_map(|it| &it.buffers)
        .map(|it| it.0);
    let mut fields = BTreeSet::from_iter(buffers.filter(|&it| !uses(it).any(Uses::RETURNED)));
    if program.externals.prefix.is_none() && globals::leading_into_heap(plan).is_empty() {
        let all = program
            .record_ids()
            .flat_map(|it| FieldId::all(program, it));
        fields.extend(all.filter(|&it| {
            let caller_sets = it.of(program).visible && program.record(it.record).is_shown;
            !(caller_sets || uses(it).any(Uses::NOT_STATIC))
        }));
    }
    fields
}

/// Whether a field has words that mean something only in one heap.
pub fn has_words(plan: &Plan, field: FieldId) -> bool {
    let form = plan.forms.field(field);
    let ty = &field.of(plan.program).ty;
    form == Form::InHeap && !plan.heaps.portable.contains(&field)
        || plan.forms.callbacks.lasts_in(field)
        || form.boxes().iter().any(|it| type_has_words(plan, &it.ty))
        || !ty.innermost().is_pointer() && type_has_words(plan, ty)
}

/// The same for what a `Box` holds.
pub fn type_has_words(plan: &Plan, ty: &Type) -> bool {
    match *ty.innermost() {
        Type::Record(record) => FieldId::all(plan.program, record).any(|it| has_words(plan, it)),
        ref other => other.is_pointer(),
    }
}

/// Whether it has such words, and its struct's anchor can list them. Those in a payload or a tuple it cannot.
pub fn can_list_words(plan: &Plan, field: FieldId) -> bool {
    has_words(plan, field)
        && (records_in(plan, field).into_iter()).all(|it| has_room_for_anchor(plan, it))
}

pub fn has_unlisted_words(plan: &Plan) -> bool {
    let with_words = |it| FieldId::all(plan.program, it).filter(|&it| has_words(plan, it));
    let inside = |it| with_words(it).flat_map(|field| records_in(plan, field));
    let is_listed =
        |it| has_room_for_anchor(plan, it) && with_words(it).all(|it| can_list_words(plan, it));
    !reachable(in_signatures(plan), inside)
        .into_iter()
        .all(is_listed)
}

fn has_room_for_anchor(plan: &Plan, record: RecordId) -> bool {
    let kind = &plan.program.record(record).kind;
    matches!(kind, RecordKind::Struct | RecordKind::Slice { .. })
}

fn bears(plan: &Plan, record: RecordId) -> bool {
    let forms = &plan.forms;
    !forms.borrowing.borrows(&Type::Record(record))
        && (forms.resident(record).is_some()
            || FieldId::all(plan.program, record).any(|it| has_words(plan, it)))
}

/// The bearer that a parameter or a result of this type is or leads to.
fn bearer(plan: &Plan, ty: &Type) -> Option<RecordId> {
    match *referent(ty) {
        Type::Record(record) if ty.is_pointer() && plan.forms.handles.has_record(record) => None,
        Type::Record(record) => bears(plan, record).then_some(record),
        _ => None,
    }
}

pub fn is_bearer(plan: &Plan, ty: &Type) -> bool {
    bearer(plan, ty).is_some()
}

/// The bearers in the fields of this one that a C caller could name.
fn shown_inside(plan: &Plan, record: RecordId) -> Vec<RecordId> {
    let is_shown =
        |it: &FieldId| plan.program.record(record).is_shown && it.of(plan.program).visible;
    let fields = FieldId::all(plan.program, record).filter(is_shown);
    let fields = fields.filter(|&it| plan.forms.is_open(plan.program, it));
    let inner = fields.flat_map(|it| records_in(plan, it));
    inner.filter(|&it| bears(plan, it)).collect()
}

fn in_signatures(plan: &Plan) -> BTreeSet<RecordId> {
    let functions = plan
        .entries
        .iter()
        .map(|it| plan.program.function(it.function));
    (functions
        .flat_map(Function::signature)
        .filter_map(|ty| bearer(plan, ty)))
    .collect()
}

pub fn anchored(plan: &Plan) -> BTreeSet<RecordId> {
    let mut records = reachable(in_signatures(plan), |it| shown_inside(plan, it));
    records.retain(|&it| has_room_for_anchor(plan, it));
    records
}

/// Whether a parameter or a result of this type has an anchor to keep up.
pub fn is_anchored(plan: &Plan, ty: &Type) -> bool {
    bearer(plan, ty).is_some_and(|it| plan.heaps.anchored.contains(&it))
}

/// Why a caller could put a pointer into another heap in something of this type.
pub(super) fn may_be_linked(plan: &Plan, ty: &Type) -> Option<Meeting> {
    let program = plan.program;
    let is_settable = |&it: &FieldId| pointer_access(plan, it) == Access::ReadAndWrite;
    let &Type::Record(record) = referent(ty) else {
        return None;
    };
    let shown = |record| {
        let fields = FieldId::all(program, record).filter(move |_| program.record(record).is_shown);
        fields.filter_map(|it| match *referent(&it.of(program).ty) {
            Type::Record(inner) => Some(inner),
            _ => None,
        })
    };
    let fields = (reachable([record], shown).into_iter()).flat_map(|it| FieldId::all(program, it));
    let meeting = |field: FieldId| {
        let why = "has a struct whose pointers its caller may set";
        let links_nodes = plan.forms.handles.has_record(field.record)
            && program.holds_pointer(referent(&field.of(program).ty));
        match links_nodes {
            true => Meeting::Unbounded(why),
            false => Meeting::Occasional(why),
        }
    };
    let by_setter = fields.filter(is_settable).map(meeting).max();
    let why = "has a struct that holds pointers and can be taken apart";
    let comes_apart = bearer(plan, ty).is_some_and(|it| can_be_taken_apart(plan, it));
    by_setter.max(comes_apart.then_some(Meeting::Unbounded(why)))
}

fn can_be_taken_apart(plan: &Plan, record: RecordId) -> bool {
    let program = plan.program;
    let inside = |it| FieldId::all(program, it).flat_map(|field| records_in(plan, field));
    let has_parts = !shown_inside(plan, record).is_empty()
        || (reachable(inside(record), inside).iter()).any(|it| plan.heaps.anchored.contains(it));
    has_parts || !plan.heaps.anchored.contains(&record)
}

/// For a field of a handle, or of a struct with an anchor.
pub fn pointer_access(plan: &Plan, id: FieldId) -> Access {
    let (program, forms) = (plan.program, &plan.forms);
    let is_buffer = || {
        let mut buffers = buffer_fields(program, &plan.analysis, id.record).into_iter();
        forms.has_buffers(id.record) && buffers.any(|(it, _)| it == id)
    };
    let is_held = forms.handles.has_record(id.record)
        || plan.heaps.anchored.contains(&id.record) && forms.field(id) == Form::InHeap;
    match is_held && !is_buffer() {
        true => access_if_held(program, &plan.analysis, forms, id),
        false => Access::None,
    }
}

/// The same for any field, if it were a heap pointer that a caller held.
pub fn access_if_held(
    program: &Program,
    analysis: &Analysis,
    forms: &Forms,
    id: FieldId,
) -> Access {
    let (field, is_in_handle) = (id.of(program), forms.handles.has_record(id.record));
    let is_pointer = field.ty.innermost().is_pointer() && program.record(id.record).is_shown;
    if !(field.visible && is_pointer && program.externals.prefix.is_none()) {
        return Access::None;
    }
    let uses = analysis.uses(&Holder::Field(id));
    let is_own = uses.any(Uses::FRESH);
    match referent(&field.ty) {
        _ if forms.callbacks.is_context(id) => Access::None,
        &Type::Record(record) if forms.handles.has_record(record) => Access::ReadAndWrite,
        other
            if program.holds_pointer(other)
                || program.size_of(other) == 0 && *other != Type::Void =>
        {
            Access::None
        }
        Type::Void if !is_in_handle && !forms.handles.are_untyped() => Access::None,
        _ if is_own || !forms.handles.are_any() => Access::Read,
        _ => Access::ReadAndWrite,
    }
}
