//! The buffers that a caller may lend a stream for one call, instead of giving it copies.

use std::collections::{BTreeMap, BTreeSet};

use super::{Entry, Passing, Plan, buffer_fields, handles, record_of, residents};
use crate::analysis::{CallGraph, FieldId, Holder, Uses};
use crate::fixpoint::reachable;
use crate::minic::*;

/// The second form of one public function.
pub struct Lending {
    /// The stream's parameter.
    pub position: usize,
    pub buffers: Vec<LentBuffer>,
}

#[derive(Clone)]
pub struct LentBuffer {
    pub field: FieldId,
    pub element: Type,
    pub is_written: bool,
}

pub fn assign(plan: &mut Plan) {
    let buffers = lendable(plan);
    if buffers.is_empty() {
        return;
    }
    let readers = readers(plan.program, &buffers);
    let lending = |entry: &Entry| {
        let (position, record) = sole_stream(plan, entry)?;
        let is_read = |it: &&LentBuffer| {
            it.field.record == record && readers[&it.field].contains(&entry.function)
        };
        let buffers = Vec::from_iter(buffers.iter().filter(is_read).cloned());
        (!buffers.is_empty()).then_some(Lending { position, buffers })
    };
    let all = Vec::from_iter(plan.entries.iter().map(lending));
    for (entry, lending) in plan.entries.iter_mut().zip(all) {
        entry.lending = lending;
    }
}

/// Those that the library follows, and neither keeps elsewhere nor hands back: it could not look at
/// them again after the call.
fn lendable(plan: &Plan) -> Vec<LentBuffer> {
    let (program, mut all) = (plan.program, Vec::new());
    let is_stream = |&it: &RecordId| {
        plan.forms.has_buffers(it) && residents::is_stream(program, &plan.analysis, it)
    };
    // Untranslated C needs memory that stays where it is.
    let records = program
        .record_ids()
        .filter(|_| handles::are_allowed(program));
    for record in records.filter(is_stream) {
        for (field, element) in buffer_fields(program, &plan.analysis, record) {
            let uses = plan.analysis.uses(&Holder::Field(field));
            all.extend(uses.any(Uses::FOLLOWED).then_some(LentBuffer {
                field,
                element,
                is_written: uses.any(Uses::WRITTEN_BY_LIBRARY),
            }));
        }
    }
    let fields = Vec::from_iter(all.iter().map(|it| it.field));
    let mut are_kept = residents::are_kept_elsewhere(program, &fields).into_iter();
    all.retain(|_| are_kept.next() == Some(false));
    all
}

/// For each buffer, the functions that read its field, or call one that does.
fn readers(program: &Program, buffers: &[LentBuffer]) -> BTreeMap<FieldId, BTreeSet<FunctionId>> {
    let mut direct = BTreeMap::from_iter(buffers.iter().map(|it| (it.field, Vec::new())));
    for id in program.function_ids() {
        walk_expressions(&program.function(id).body, &mut |value| {
            if let ExprKind::Read(place) | ExprKind::AddressOf(place) = &value.kind
                && let Some(readers) = FieldId::at(place).and_then(|it| direct.get_mut(&it))
            {
                readers.push(id);
            }
        });
    }
    let calls = CallGraph::of(program);
    let with_callers = |direct| reachable(direct, |it| calls.callers(it));
    (direct.into_iter().map(|(it, all)| (it, with_callers(all)))).collect()
}

/// Its position and its struct. Other parameters have to be as the C declares them.
fn sole_stream(plan: &Plan, entry: &Entry) -> Option<(usize, RecordId)> {
    let (program, function) = (plan.program, plan.program.function(entry.function));
    let is_plain = entry.exchange.is_none()
        && function.parameters().iter().all(|it| it.choice.is_none())
        && !program.externals.methods.contains_key(&function.item.name);
    let mut streams = (entry.parameters.iter().enumerate()).filter_map(|(position, it)| {
        let parameter = it.as_ref().filter(|it| it.passing == Passing::Mutable)?;
        let record = record_of(&parameter.root.shape)?;
        plan.forms.has_buffers(record).then_some((position, record))
    });
    streams
        .next()
        .filter(|_| is_plain && streams.next().is_none())
}
