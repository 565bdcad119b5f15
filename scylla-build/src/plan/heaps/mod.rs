//! Which heap each public call works on.
//!
//! A pointer means something only in the heap that made it. So each object that a caller holds has a
//! heap of its own only if no two such objects can meet; otherwise they all share the library's.

mod bearers;
mod globals;

use std::collections::BTreeSet;

use super::callbacks::Shown;
use super::flows::{Addresses, Flows};
use super::{Entry, Passing, Plan, Value, VariantId, boundary, handles};
use crate::analysis::Uses;
use crate::diagnostic::Diagnostic;
use crate::fixpoint::reachable;
use crate::minic::*;
pub use bearers::{Access, has_words, is_anchored, pointer_access};

#[derive(Default)]
pub struct Heaps {
    /// If all that callers hold point into the library's heap, a function that is the cause and what it does.
    pub one_for_all: Option<(FunctionId, &'static str)>,
    /// The structs that callers hold which say what heap they point into.
    pub anchored: BTreeSet<RecordId>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum HeapUse {
    None,
    ForCall,
    /// A new one, which lasts for as long as the caller holds something in it.
    Fresh,
    /// That of the parameter at this position, or a new one if it has none yet.
    Of(usize),
    Library,
}

impl HeapUse {
    pub fn lasts(self) -> bool {
        !matches!(self, HeapUse::None | HeapUse::ForCall)
    }
}

/// What a public function has to do with the objects that a caller holds.
struct Dealings {
    /// The positions of the parameters that may point into a heap already.
    taken: Vec<usize>,
    gives: bool,
    /// Why those cannot each have a heap of their own, if they cannot. Completes "it …".
    meeting: Option<&'static str>,
    /// The same for why it needs the library's heap, whatever it is passed.
    own_need: Option<&'static str>,
}

impl Dealings {
    fn are_any(&self) -> bool {
        self.gives || !self.taken.is_empty()
    }
}

pub fn assign(plan: &mut Plan) -> Result<(), Diagnostic> {
    plan.heaps.anchored = bearers::anchored(plan);
    let addresses = Flows::of(plan.program).of_addresses(plan.program);
    let needs = plan
        .entries
        .iter()
        .zip(globals::needs_of_the_librarys(plan, &addresses));
    let all: Vec<_> = needs
        .map(|(entry, need)| dealings(plan, entry, &addresses, need))
        .collect();
    let mut meetings = plan.entries.iter().zip(&all);
    let meeting = meetings.find_map(|(entry, it)| Some((entry.function, it.meeting?)));
    let mut holding = plan.entries.iter().zip(&all).filter(|it| it.1.are_any());
    plan.heaps.one_for_all =
        meeting.or_else(|| holding.find_map(|(entry, it)| Some((entry.function, it.own_need?))));
    if let Some((function, why)) = meeting
        && !plan.program.c_library.has_std
    {
        return Err(needs_std(plan.program.function(function), why));
    }

    let (with_heap, with_caller) = (
        variants_with(plan, uses_heap),
        variants_with(plan, calls_out),
    );
    let called: BTreeSet<_> = plan.inner_variants().collect();
    let mut entries = std::mem::take(&mut plan.entries);
    for (entry, dealings) in entries.iter_mut().zip(all) {
        let needs_heap = with_heap.contains(&entry.variant) || entry.converts_through_heap();
        entry.heap = match dealings.taken[..] {
            _ if dealings.are_any() && plan.heaps.one_for_all.is_some() => HeapUse::Library,
            [position, ..] => HeapUse::Of(position),
            _ if dealings.gives => HeapUse::Fresh,
            _ if !needs_heap => HeapUse::None,
            _ if dealings.own_need.is_some() => HeapUse::Library,
            _ => HeapUse::ForCall,
        };
        entry.is_wrapped = dealings.are_any() || needs_heap && called.contains(&entry.variant);
        entry.may_be_reentered = entry.heap.lasts() && with_caller.contains(&entry.variant);
    }
    plan.entries = entries;
    Ok(())
}

fn needs_std(function: &Function, why: &str) -> Diagnostic {
    let what = format!("it {why}, so all must share one heap, and a lock for that needs `std`");
    boundary::refusal(function, what)
}

fn dealings(
    plan: &Plan,
    entry: &Entry,
    addresses: &Addresses,
    own_need: Option<&'static str>,
) -> Dealings {
    let (program, function) = (plan.program, plan.program.function(entry.function));
    let (mut taken, mut gives, mut meeting) = (Vec::new(), false, None);
    for (position, declared) in function.parameters().iter().enumerate() {
        let parameter = entry.parameters[position].as_ref();
        let passing = parameter.map(|it| it.passing);
        let is_bearer = bearers::is_bearer(plan, &declared.ty)
            || matches!(passing, Some(Passing::Handle | Passing::Slot));
        let is_indirect = declared.ty.pointee().is_some_and(Type::is_pointer);
        let effect = plan.analysis.effects.on_argument(entry.function, position);
        if is_bearer && is_indirect && passing != Some(Passing::Handle) && !effect.reads {
            gives = true;
        } else if is_bearer {
            taken.push(position);
        }
        let uses = plan
            .analysis
            .local(entry.function, LocalId(position as u32));
        let is_array = passing != Some(Passing::Handle)
            && parameter.is_some_and(|it| it.root.shape.is_slice());
        if is_bearer && is_array || is_indirect && passing == Some(Passing::Handle) {
            meeting = Some("takes an array of objects that hold pointers");
        } else if is_bearer
            && uses.any(Uses::IDENTIFIED)
            && program.c_library.has_std
            && (addresses.are_equated || addresses.reach_caller)
        {
            meeting = Some("tells objects apart by their addresses");
        }
    }
    gives |= entry.returning.is_handle() || bearers::is_bearer(plan, &function.result);
    for position in 0..function.parameter_count {
        let Some(operation) = program.externals.callback(function, position) else {
            continue;
        };
        let is_handle = |it: Shown| matches!(it, Shown::Handle { .. });
        let (callbacks, handles) = (&plan.forms.callbacks, &plan.forms.handles);
        gives |= (callbacks
            .parameters(program, handles, operation)
            .into_iter())
        .any(is_handle);
        if is_handle(callbacks.result(program, handles, operation)) {
            (gives, meeting) = (true, Some("takes a closure that gives a handle"));
        }
    }
    if entry.returning.is_handle() && function.result.pointee().is_some_and(Type::is_pointer) {
        meeting = Some("shares an array of pointers with its caller");
    }
    if taken.len() > 1 {
        meeting = Some("takes two objects that hold pointers");
    }
    let shown = |(holder, ty)| plan.forms.handles.type_of(&holder, ty);
    let mut signature = handles::openings(program, entry.function)
        .into_iter()
        .map(shown);
    let meeting = meeting.or_else(|| signature.find_map(|ty| bearers::may_be_linked(plan, ty)));
    Dealings {
        taken,
        gives,
        meeting,
        own_need,
    }
}

/// The variants for which `test` holds, and all that lead to one.
fn variants_with(plan: &Plan, test: fn(&Plan, VariantId) -> bool) -> BTreeSet<VariantId> {
    let (used, mut callers) = (plan.used_variants(), vec![Vec::new(); plan.variants.len()]);
    for &id in &used {
        for call in plan.variant(id).facts.calls.facts() {
            callers[call.variant.0].push(id);
        }
    }
    let starts = used.into_iter().filter(|&it| test(plan, it));
    reachable(starts, |id| callers[id.0].iter().copied())
}

/// It errs towards yes.
fn uses_heap(plan: &Plan, id: VariantId) -> bool {
    let variant = plan.variant(id);
    !variant.locals.counted.is_empty()
        || variant.facts.values.facts().any(|it| *it == Value::Counted)
        || calls_out(plan, id)
}

/// Whether it runs the caller's own code.
fn calls_out(plan: &Plan, id: VariantId) -> bool {
    let (program, mut found) = (plan.program, false);
    let body = &program.function(plan.variant(id).key.function).body;
    walk_expressions(body, &mut |value| {
        found |= matches!(value.kind, ExprKind::Memory(MemoryOp::External(operation), _)
            if matches!(program.externals.operations[operation].kind,
                ExternalKind::Supplied(_) | ExternalKind::Callback { .. }));
    });
    found
}
