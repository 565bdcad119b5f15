//! Completes a public signature from its variant, or says why the variant cannot have it.

use std::collections::BTreeSet;

use super::{Entry, Parameter, Passing, Returning, gives_handle, keeping};
use crate::analysis::{Allocation, FieldId, Holder, Uses, pointer_fields};
use crate::diagnostic::Diagnostic;
use crate::minic::*;
use crate::plan::forms::Change;
use crate::plan::globals::is_mutable;
use crate::plan::handles::{self, Opening, Refusal};
use crate::plan::owners::is_byte;
use crate::plan::planner::Planner;
use crate::plan::{
    Cause, Exit, Form, Location, Reason, Root, Shape, Step, Value, contexts, element_of, record_of,
    residents,
};

const KEPT: &str = "may be kept after the call returns, which a Rust reference does not allow";

pub fn judge<'a>(
    planner: &Planner<'a>,
    entry: &mut Entry,
    changes: &mut Vec<Change>,
) -> Result<(), Refusal<'a>> {
    let function = planner.program.function(entry.function);
    let summary = planner.summary(entry.variant);
    let summaries = Vec::from_iter(entry.variants().map(|it| planner.summary(it)));
    let mut roots = 0..;
    for (index, parameter) in entry.parameters.iter_mut().enumerate() {
        let Some(parameter) = parameter else { continue };
        let written = match parameter.copied {
            _ if parameter.passing.is_pointer() => false,
            None => roots.next().is_some_and(|root| {
                let is_written = summaries.iter().any(|it| it.written.contains(&root));
                let is_context =
                    (planner.forms).is_always_mutable(planner.program, &parameter.root.shape.ty);
                entry.is_wrapped |= is_context && !is_written;
                is_written || is_context
            }),
            Some(cause) => {
                let local = (entry.function, LocalId(index as u32));
                prepare_copy(planner, local, &parameter.root.shape, cause, changes)
            }
        };
        if written && parameter.passing == Passing::Shared {
            parameter.passing = Passing::Mutable;
        }
    }
    changes.extend(second_owners(planner, entry, &|_, _| false));
    check_parameters(planner, entry)?;
    if let Some(pointee) = function.result.pointee() {
        entry.returning = returning(planner, entry, pointee, summary.exit.as_ref())?;
    }
    if let Returning::Adopted(shape) = &entry.returning
        && let Some(record) = record_of(shape)
    {
        let cause = Reason::AllocatedWithoutOwner.at(&function.item);
        changes.push(Change::Resident(record, cause));
    }
    check_residents(planner, entry)
}

/// Readies a parameter of this shape for heap memory. Says whether the caller's may change.
fn prepare_copy(
    planner: &Planner,
    (id, local): (FunctionId, LocalId),
    shape: &Shape,
    cause: Cause,
    changes: &mut Vec<Change>,
) -> bool {
    let uses = planner.analysis.parameter(planner.program, id, local);
    for field in pointer_fields(planner.program, &shape.ty) {
        changes.push(Change::DemotedField(field, cause));
    }
    let record = record_of(shape);
    if let Some(record) = record
        && planner.analysis.effects.is_stored(id, local)
        && planner.program.holds_pointer(&shape.ty)
        && residents::is_kept_by_itself(planner, id, record)
    {
        changes.push(Change::Resident(record, cause));
    }
    // Its signature does not show that such a struct has a home.
    let is_declared = |cause: Cause| cause.reason != Reason::HidesOwnAddress;
    uses.any(Uses::WRITTEN)
        || record
            .and_then(|it| planner.forms.resident(it))
            .is_some_and(is_declared)
}

/// C may leave a second pointer to memory that has moved on; a `Box` cannot. So each field that
/// the function leaves a pointer in is demoted, unless it `is_exempt` or is a context's.
pub fn second_owners(
    planner: &Planner,
    entry: &Entry,
    is_exempt: &dyn Fn(&Location, FieldId) -> bool,
) -> Vec<Change> {
    let cause = Reason::SecondOwner.at(&planner.program.function(entry.function).item);
    let mut changes = Vec::new();
    for exit in entry.variants().flat_map(|it| &planner.summary(it).exit) {
        for slot in exit.slots.0.keys() {
            if let Step::Field(field) = slot.run().step()
                && !is_exempt(slot, field)
                && !contexts::is_carried(&planner.forms, entry, exit, slot, field)
            {
                changes.push(Change::DemotedField(field, cause));
            }
        }
    }
    changes
}

fn check_residents<'a>(planner: &Planner<'a>, entry: &Entry) -> Result<(), Refusal<'a>> {
    let (program, function) = (planner.program, planner.program.function(entry.function));
    for (index, (holder, ty)) in handles::openings(program, entry.function)
        .into_iter()
        .enumerate()
    {
        let parameter = entry.parameters.get(index).and_then(Option::as_ref);
        let many = parameter.is_some_and(|it| it.root.shape.is_slice());
        let has_no_home = |ty: &&Type| {
            matches!(**ty, Type::Record(id) if planner.forms.resident(id).is_some()
                && matches!(program.record(id).kind, RecordKind::Enum(_) | RecordKind::Tuple))
        };
        let (resident, consequence) = match ty.pointee().filter(has_no_home) {
            Some(ty) => (Some(ty), "cannot be an enum or a tuple"),
            None => (
                residents::misplaced(planner, ty, many),
                "can be passed only by a pointer to one",
            ),
        };
        if let Some(resident @ &Type::Record(id)) = resident {
            let name = &program.record(id).item.name;
            let what = format!("C keeps pointers to `{name}`, so it {consequence}");
            return Err(Refusal {
                error: refusal(function, what),
                remedy: vec![(holder, resident)],
            });
        }
    }
    Ok(())
}

pub fn refusal(function: &Function, what: String) -> Diagnostic {
    let name = &function.item.name;
    let help = format!(
        "to keep it in C, add to its library in Scylla.toml: opaque = [\"{name}\"];\nor take it out of `api`, and call it from a small C function of your own that is in `api`"
    );
    Diagnostic::error(format!("`{name}` cannot be public: {what}"), help).at(function.item.span)
}

/// Whether an argument or a global is of a type that can hold a pointer. Effects ignore fields, so
/// they may say that a pointer is kept where none can be.
fn has_room_for_pointers(planner: &Planner, function: FunctionId) -> bool {
    let program = planner.program;
    let has_room = |(holder, ty): Opening| {
        !matches!(holder, Holder::Result(_))
            && (program.holds_pointer(ty.pointee_or_self())
                || planner.forms.handles.has(&holder, ty)
                    && planner.analysis.uses(&holder).any(Uses::HIDES_POINTERS))
    };
    let mut openings = handles::openings(program, function).into_iter();
    openings.any(has_room) || residents::reaches_pointer_globals(planner, function)
}

fn check_parameters<'a>(planner: &Planner<'a>, entry: &mut Entry) -> Result<(), Refusal<'a>> {
    let function = planner.program.function(entry.function);
    for (index, declared) in function.parameters().iter().enumerate() {
        let holder = Holder::Local(entry.function, LocalId(index as u32));
        if let Some(parameter) = &mut entry.parameters[index]
            && let Some(problem) = problem_with(planner, entry.function, index, parameter)
        {
            let local = LocalId(index as u32);
            if problem == KEPT && keeping::can_keep_copy(planner, entry.function, local, parameter)
            {
                parameter.passing = Passing::Kept;
                continue;
            }
            let mut error =
                refusal(function, format!("`{}` {problem}", declared.name)).at(declared.span);
            if let Some(cause) = parameter.copied {
                error = error.note(format!("it has no single root, because {}", cause.reason));
            }
            let remedy = vec![(holder, &declared.ty)];
            return Err(Refusal { error, remedy });
        }
    }
    Ok(())
}

/// Why a parameter can be neither a reference nor a `Box`.
fn problem_with(
    planner: &Planner,
    id: FunctionId,
    index: usize,
    parameter: &Parameter,
) -> Option<&'static str> {
    let holder = &Holder::Local(id, LocalId(index as u32));
    let effect = planner.analysis.effects.on_argument(id, index);
    let (program, function) = (planner.program, planner.program.function(id));
    let (Root { shape, content, .. }, uses) = (&parameter.root, planner.analysis.uses(holder));
    let resident = record_of(shape).filter(|&record| planner.forms.resident(record).is_some());
    if parameter.passing.is_pointer() {
        None
    } else if gives_handle(planner, id) && resident.is_some() {
        // Its memory is taken away between calls.
        Some("may be what the result points into")
    } else if *content == Form::InHeap || parameter.copied.is_some() && *content != Form::Offset {
        Some("points at pointers that do not own their memory")
    } else if parameter.copied.is_none() {
        None
    } else if planner.analysis.view(holder).may_hold_pointers(program) {
        Some("is a `void *` to a struct that holds pointers")
    } else if parameter.passing == Passing::Given
        || resident.is_some_and(|record| residents::is_kept_by_itself(planner, id, record))
    {
        None
    } else if (effect.returns || effect.keeps) && program.holds_pointer(&function.result)
        || effect.keeps && has_room_for_pointers(planner, id)
    {
        Some(KEPT)
    } else if uses.any(Uses::COMPARED)
        && planner.compares_parameters(id)
        && shape.is_slice()
        && !shape.ty.innermost().is_number()
    {
        Some("is compared with another parameter, and has to be copied")
    } else {
        None
    }
}

fn returning<'a>(
    planner: &Planner<'a>,
    entry: &Entry,
    pointee: &Type,
    exit: Option<&Exit>,
) -> Result<Returning, Refusal<'a>> {
    let function = planner.program.function(entry.function);
    let uses = planner.analysis.uses(&Holder::Result(entry.function));
    let element = element_of(&function.result);
    let many = uses.any(Uses::INDEXED) || is_byte(pointee);
    let shape = |optional| {
        Shape::new(
            element.clone(),
            many,
            optional || uses.any(Uses::GIVEN_NULL),
        )
    };
    // A caller could do nothing with a `Box` of bare pointers.
    let is_box =
        |it: Shape| !it.ty.innermost().is_pointer() || !handles::are_allowed(planner.program);
    let is_new = uses.any(Uses::FRESH)
        && (planner.analysis.effects.gives_new_memory(entry.function)
            || !has_room_for_pointers(planner, entry.function));
    match exit.map_or(&Value::Null, |exit| &exit.result) {
        _ if gives_handle(planner, entry.function) => Ok(Returning::Handle {
            is_optional: uses.any(Uses::GIVEN_NULL)
                || !planner.analysis.effects.gives_new_memory(entry.function),
        }),
        _ if exit.and_then(Exit::fresh).is_some_and(is_box) => Ok(Returning::Directly),
        Value::Null => Ok(Returning::Borrowed(shape(true))),
        Value::At(target)
            if *target.location.ty() == element && !element.innermost().is_pointer() =>
        {
            Ok(Returning::Borrowed(shape(target.may_be_null())))
        }
        Value::InHeap
            if !uses.any(Uses::FRESH | Uses::NOT_STATIC)
                && element == Type::U8
                && !may_return_mutable_global(planner, function) =>
        {
            Ok(Returning::Constant(shape(false)))
        }
        Value::InHeap if is_new && record_of(&shape(false)).is_some() => {
            Ok(Returning::Adopted(shape(false)))
        }
        Value::InHeap if is_new && !planner.program.holds_pointer(pointee) => {
            Ok(Returning::Copied(shape(false)))
        }
        _ => Err(Refusal {
            error: refusal(
                function,
                "its result points at memory that has no single owner".into(),
            ),
            remedy: vec![(Holder::Result(entry.function), &function.result)],
        }),
    }
}

fn may_return_mutable_global(planner: &Planner, function: &Function) -> bool {
    let (program, analysis) = (planner.program, planner.analysis);
    let mut reached = BTreeSet::new();
    walk_statements(&function.body, &mut |stmt| {
        if let StmtKind::Return(Some(pointer)) = &stmt.kind {
            reached.append(&mut analysis.points_to.allocations(pointer));
        }
    });
    reached.into_iter().any(|it| {
        matches!(it, Allocation::Global(id)
            if analysis.is_address_passed_on(id) && is_mutable(program, analysis, &planner.forms, id))
    })
}
