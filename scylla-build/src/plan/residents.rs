//! API structs that C keeps pointers to or into between calls, such as a stream and its state.
//!
//! Each has a fixed home in heap memory, where every public function is shown it.

use super::Shape;
use super::globals::is_mutable;
use super::planner::Planner;
use crate::analysis::{Analysis, FieldId, Holder, Uses, copies_of_fields, pointer_fields};
use crate::minic::*;

/// The struct that a parameter or result of this shape points at.
pub fn record_of(shape: &Shape) -> Option<RecordId> {
    match shape.ty {
        Type::Record(record) => Some(record),
        _ => None,
    }
}

/// The pointer fields that the caller points at its own numbers, and the type of those.
pub fn buffer_fields(
    program: &Program,
    analysis: &Analysis,
    record: RecordId,
) -> Vec<(FieldId, Type)> {
    let mut buffers = Vec::new();
    for id in FieldId::all(program, record) {
        let field = id.of(program);
        if let Some(element) = field.ty.pointee()
            && element.is_number()
            && field.visible
            && program.record(record).is_shown
        {
            buffers.push((id, element.clone()));
        }
    }
    // A stream's cursor is still the caller's to set if the library sometimes moves it to its own memory.
    let is_cursor = |id| {
        let uses = analysis.uses(&Holder::Field(id));
        uses.any(Uses::DISPLACED) && !uses.any(Uses::FREED)
    };
    let has_any = buffers.iter().any(|&(id, _)| !is_own(analysis, id));
    buffers.retain(|&(id, _)| !is_own(analysis, id) || has_any && is_cursor(id));
    buffers
}

/// Whether the library allocates or frees what the field points at.
fn is_own(analysis: &Analysis, field: FieldId) -> bool {
    analysis
        .uses(&Holder::Field(field))
        .any(Uses::FRESH | Uses::FREED)
}

/// Whether the struct has both memory of its own and buffers that only the caller can provide.
pub fn is_stream(program: &Program, analysis: &Analysis, record: RecordId) -> bool {
    let fields = pointer_fields(program, &Type::Record(record));
    fields.iter().any(|&field| is_own(analysis, field))
        && !buffer_fields(program, analysis, record).is_empty()
}

/// For each field, whether the library may store its pointer anywhere else that outlasts a call.
pub fn are_kept_elsewhere(program: &Program, fields: &[FieldId]) -> Vec<bool> {
    let is_kept = |(&field, copies): (&FieldId, Vec<Holder>)| {
        (copies.iter()).any(|it| *it != Holder::Field(field) && outlasts_call(program, it))
    };
    let copies = copies_of_fields(program, fields);
    fields.iter().zip(copies).map(is_kept).collect()
}

fn outlasts_call(program: &Program, holder: &Holder) -> bool {
    match *holder {
        Holder::Local(..) => false,
        Holder::Result(function) => program.function(function).item.public,
        Holder::Content(ref slot) => match **slot {
            Holder::Local(function, local) => {
                let function = program.function(function);
                function.item.public && local.index() < function.parameter_count
            }
            ref other => outlasts_call(program, other),
        },
        Holder::Field(_) | Holder::Global(_) | Holder::AddressOf(_) => true,
    }
}

/// The buffers that the library follows and keeps, but never points anywhere in a struct that it is given.
pub fn awaited_buffers(program: &Program, analysis: &Analysis, record: RecordId) -> Vec<FieldId> {
    let buffers = buffer_fields(program, analysis, record).into_iter();
    let mut fields = Vec::from_iter(buffers.map(|it| it.0));
    fields.retain(|&it| analysis.uses(&Holder::Field(it)).any(Uses::FOLLOWED));
    for function in &program.functions {
        walk_statements(&function.body, &mut |stmt| {
            if let StmtKind::Assign(place, value) = &stmt.kind
                && !matches!(place.base().kind, PlaceKind::Local(_))
                && let Some(field) = FieldId::at(place)
                && !only_moves(field, value)
            {
                fields.retain(|&it| it != field);
            }
        });
    }
    let mut are_kept = are_kept_elsewhere(program, &fields).into_iter();
    fields.retain(|_| are_kept.next() == Some(true));
    fields
}

fn only_moves(field: FieldId, value: &Expr) -> bool {
    match &value.kind {
        ExprKind::Zero => true,
        ExprKind::Read(place) => FieldId::at(place) == Some(field),
        ExprKind::Offset(pointer, ..) | ExprKind::Cast(pointer) => only_moves(field, pointer),
        _ => false,
    }
}

/// Whether the function can keep a pointer to the struct nowhere but in structs of its kind.
pub fn is_kept_by_itself(planner: &Planner, id: FunctionId, record: RecordId) -> bool {
    let (program, function) = (planner.program, planner.program.function(id));
    let ty = Type::Record(record);
    let mut holders = function.signature();
    holders.retain(|other| program.holds_pointer(other.pointee_or_self()));
    let links = pointer_fields(program, &ty)
        .into_iter()
        .any(|field| field.of(program).ty.innermost().pointee() == Some(&ty));
    holders.iter().all(|other| other.pointee() == Some(&ty))
        && (holders.len() <= 1 || !links)
        && !function.result.is_pointer()
        && !reaches_pointer_globals(planner, id)
}

/// Whether the function has somewhere to keep a pointer that is not among its arguments.
pub fn reaches_pointer_globals(planner: &Planner, function: FunctionId) -> bool {
    let program = planner.program;
    let can_keep = |id| {
        program.holds_pointer(&program.global(id).ty)
            && is_mutable(program, planner.analysis, &planner.forms, id)
    };
    let gives_handle = |it: &External| {
        let result = it
            .is_callback()
            .then(|| it.callback_signature().1.pointee())
            .flatten();
        result.is_some_and(|it| planner.forms.handles.are_shown_to_closures(program, it))
    };
    program.externals.operations.iter().any(gives_handle)
        || program.externals.keep_pointers()
        || planner
            .analysis
            .footprint(function)
            .globals
            .iter()
            .copied()
            .any(can_keep)
}

/// A resident struct that `ty` passes other than by a pointer to just it.
pub fn misplaced<'a>(planner: &Planner<'a>, ty: &'a Type, many: bool) -> Option<&'a Type> {
    fn inside<'a>(planner: &Planner<'a>, ty: &'a Type, itself: bool) -> Option<&'a Type> {
        let Type::Record(record) = *ty.innermost() else {
            return None;
        };
        if planner.forms.resident(record).is_some() && (itself || ty.innermost() != ty) {
            return Some(ty.innermost());
        }
        planner
            .program
            .record(record)
            .fields
            .iter()
            .find_map(|field| inside(planner, &field.ty, true))
    }
    inside(planner, ty.pointee_or_self(), many || !ty.is_pointer())
}
