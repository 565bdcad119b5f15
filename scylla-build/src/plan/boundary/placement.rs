//! What the C's use of addresses asks of the structs that a Rust caller holds. Rust orders their
//! fields as it likes, and moves them between calls.

use std::collections::BTreeMap;

use super::{Entry, refusal};
use crate::analysis::{Analysis, Holder, Uses};
use crate::minic::*;
use crate::plan::handles::Refusal;
use crate::plan::planner::Planner;
use crate::plan::{Plan, Reason, contexts, residents};

/// What a struct's `repr` has to say.
#[derive(Clone, Copy, Default)]
pub struct Placement {
    pub is_as_in_c: bool,
    pub alignment: Option<u64>,
}

pub fn placements(plan: &Plan) -> BTreeMap<RecordId, Placement> {
    let Plan {
        program, analysis, ..
    } = plan;
    let mut placements: BTreeMap<_, Placement> = BTreeMap::new();
    for entry in &plan.entries {
        let relates = relates_parameters(program, analysis, entry.function);
        for (local, record) in struct_parameters(program, entry.function) {
            let uses = analysis.local(entry.function, local);
            if uses.any(Uses::ADDRESSED) && analysis.usage.address_alignment > 1 {
                placements.entry(record).or_default().alignment =
                    Some(analysis.usage.address_alignment);
            }
            // A copy that stands at its original's address must have the same bytes there.
            let parameter = entry.parameters[local.index()].as_ref();
            let is_copied =
                parameter.is_some_and(|it| it.copied.is_some() && !it.passing.is_pointer());
            if (relates || is_copied) && uses.any(RELATED) {
                lay_out_as_in_c(program, record, &mut placements);
            }
        }
    }
    placements
}

pub const RELATED: Uses = Uses::COMPARED.with(Uses::ADDRESSED);

/// Two parameters may lie in one object, and then the C can see how far apart they are.
fn relates_parameters(program: &Program, analysis: &Analysis, function: FunctionId) -> bool {
    let parameters = (0..program.function(function).parameter_count as u32).map(LocalId);
    parameters
        .filter(|&it| analysis.local(function, it).any(RELATED))
        .count()
        > 1
}

fn struct_parameters(
    program: &Program,
    function: FunctionId,
) -> impl Iterator<Item = (LocalId, RecordId)> {
    let parameters = (0..)
        .map(LocalId)
        .zip(program.function(function).parameters());
    parameters.filter_map(|(id, local)| match *local.ty.pointee()?.innermost() {
        Type::Record(record) => Some((id, record)),
        _ => None,
    })
}

fn lay_out_as_in_c(
    program: &Program,
    record: RecordId,
    placements: &mut BTreeMap<RecordId, Placement>,
) {
    if !std::mem::replace(&mut placements.entry(record).or_default().is_as_in_c, true) {
        for field in &program.record(record).fields {
            if let Type::Record(inner) = *field.ty.innermost() {
                lay_out_as_in_c(program, inner, placements);
            }
        }
    }
}

/// The alignment that `repr(C)` gives the type, if it also gives it C's layout.
fn alignment_as_in_c(program: &Program, ty: &Type) -> Option<u64> {
    let record = match ty.innermost() {
        Type::Pointer(_) => return None,
        &Type::Record(record) => program.record(record),
        number => return Some(program.size_of(number)),
    };
    let (mut end, mut alignment) = (0u64, record.alignment.unwrap_or(1));
    for field in &record.fields {
        let own = alignment_as_in_c(program, &field.ty)?;
        (field.offset == end.next_multiple_of(own)).then_some(())?;
        (end, alignment) = (
            field.offset + program.size_of(&field.ty),
            alignment.max(own),
        );
    }
    let is_plain = record.kind == RecordKind::Struct;
    (is_plain && record.size == end.next_multiple_of(alignment)).then_some(alignment)
}

/// Gives a home that stays put to each struct whose address the function stores as a number, or among numbers.
pub fn pin_identified(planner: &mut Planner, function: FunctionId) {
    let program = planner.program;
    for (local, record) in struct_parameters(program, function) {
        if is_identified(planner, function, local) && can_be_pinned(planner, record) {
            let cause = Reason::IdentifiedByAddress.at(&program.function(function).item);
            planner.forms.make_resident(program, record, cause);
        } else if hides_own_address(planner, function, local, record)
            && can_be_pinned(planner, record)
        {
            let cause = Reason::HidesOwnAddress.at(&program.function(function).item);
            planner.forms.make_resident(program, record, cause);
        }
    }
}

/// As storage does that a header only gives the size of. Each of its uses must be able to find its home.
fn hides_own_address(
    planner: &Planner,
    function: FunctionId,
    parameter: LocalId,
    record: RecordId,
) -> bool {
    let (program, analysis) = (planner.program, planner.analysis);
    analysis
        .local(function, parameter)
        .any(Uses::HIDES_POINTERS)
        && analysis
            .effects
            .on_argument(function, parameter.index())
            .keeps
        && !program.holds_pointer(&Type::Record(record))
        && residents::is_kept_by_itself(planner, function, record)
        && contexts::held_singly(planner).contains(&record)
}

/// An array of them is the caller's to keep in place, as an array of bytes is.
fn is_identified(planner: &Planner, function: FunctionId, parameter: LocalId) -> bool {
    let uses = planner.analysis.local(function, parameter);
    uses.any(Uses::IDENTIFIED) && !uses.any(Uses::INDEXED)
}

/// One that the library hands out as a `Box` has been seen at the address of that.
fn can_be_pinned(planner: &Planner, record: RecordId) -> bool {
    let (program, pointer) = (planner.program, Type::pointer_to(Type::Record(record)));
    let hands_out = |function: &Function| {
        let receives = |it: &Local| it.ty.pointee() == Some(&pointer);
        function.result == pointer || function.parameters().iter().any(receives)
    };
    !planner.forms.borrowing.borrows(&Type::Record(record))
        && !program
            .functions
            .iter()
            .any(|it| it.item.public && hands_out(it))
}

/// Refuses a reference to a struct whose place in memory the C would see wrongly.
pub fn check<'a>(planner: &Planner<'a>, entry: &Entry) -> Result<(), Refusal<'a>> {
    let (program, id) = (planner.program, entry.function);
    for (local, record) in struct_parameters(program, id) {
        let Some(parameter) = &entry.parameters[local.index()] else {
            continue;
        };
        let uses = planner.analysis.local(id, local);
        let has_rows =
            |it: &Field| matches!(it.ty, Type::Array(..)) && !it.ty.innermost().is_number();
        // A copy has C's layout, but the other pointer leads into the original.
        let is_measured = uses.any(Uses::MEASURED)
            || parameter.copied.is_some()
                && uses.any(RELATED)
                && program.record(record).fields.iter().any(has_rows);
        let problem = if parameter.passing.is_pointer() {
            continue;
        } else if is_identified(planner, id, local) && planner.forms.resident(record).is_none() {
            "has its address kept as a number, and Rust may move it"
        } else if is_measured
            && relates_parameters(program, planner.analysis, id)
            && alignment_as_in_c(program, &Type::Record(record)).is_none()
        {
            "is measured against another parameter, and cannot have C's layout in Rust"
        } else {
            continue;
        };
        let declared = program.function(id).local(local);
        let error = refusal(
            program.function(id),
            format!("`{}` {problem}", declared.name),
        );
        return Err(Refusal {
            error: error.at(declared.span),
            remedy: vec![(Holder::Local(id, local), &declared.ty)],
        });
    }
    Ok(())
}
