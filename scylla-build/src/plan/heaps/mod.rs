//! Which heap each public call works on.
//!
//! A pointer means something only in the heap that made it. So each object that a caller holds has a
//! heap of its own, and two heaps merge when their objects meet. Nodes meet all the time, so a
//! library that links those has one heap for all.

mod bearers;
mod globals;

use std::collections::BTreeSet;

use super::callbacks::Shown;
use super::flows::{Addresses, Flows};
use super::{Entry, Passing, Plan, Value, VariantId, boundary, handles};
use crate::analysis::{FieldId, Uses};
use crate::diagnostic::Diagnostic;
use crate::fixpoint::reachable;
use crate::minic::*;
pub use bearers::{
    Access, access_if_held, can_list_words, has_words, is_anchored, pointer_access, records_in,
    type_has_words,
};

#[derive(Default)]
pub struct Heaps {
    pub sharing: Sharing,
    /// The structs that callers hold which say what heap they point into.
    pub anchored: BTreeSet<RecordId>,
    /// The fields whose heap pointers mean the same in every heap.
    portable: BTreeSet<FieldId>,
    /// A caller may hold pointers that no anchor lists, so a search could miss what they lead to.
    pub has_unlisted_words: bool,
}

/// A public function, and what it does. That completes "it …".
pub type Culprit = (FunctionId, &'static str);

/// How the objects that callers hold share heaps.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Sharing {
    #[default]
    Apart,
    Merging(Culprit),
    OneForAll(Culprit),
}

impl Sharing {
    pub fn merging(self) -> Option<Culprit> {
        match self {
            Sharing::Merging(culprit) => Some(culprit),
            _ => None,
        }
    }

    pub fn one_for_all(self) -> Option<Culprit> {
        match self {
            Sharing::OneForAll(culprit) => Some(culprit),
            _ => None,
        }
    }
}

#[derive(PartialEq)]
pub enum HeapUse {
    None,
    ForCall,
    /// Those of the parameters at these positions, merged. If there are none it is a new one, which
    /// lasts for as long as the caller holds something in it.
    Of(Vec<usize>),
    Library,
}

impl HeapUse {
    pub fn lasts(&self) -> bool {
        !matches!(self, HeapUse::None | HeapUse::ForCall)
    }
}

/// Why two objects may come to point at each other. Each completes "it …".
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Meeting {
    /// A context takes in something else, and both are known before that happens.
    Occasional(&'static str),
    Unbounded(&'static str),
}

/// What a public function has to do with the objects that a caller holds.
struct Dealings {
    /// The positions of the parameters that may point into a heap already.
    taken: Vec<usize>,
    gives: bool,
    meeting: Option<Meeting>,
    /// Why it needs the library's heap, whatever it is passed. Completes "it …".
    own_need: Option<&'static str>,
}

impl Dealings {
    fn are_any(&self) -> bool {
        self.gives || !self.taken.is_empty()
    }
}

pub fn assign(plan: &mut Plan) -> Result<(), Diagnostic> {
    plan.heaps.portable = bearers::portable(plan);
    plan.heaps.anchored = bearers::anchored(plan);
    plan.heaps.has_unlisted_words = bearers::has_unlisted_words(plan);
    let addresses = Flows::of(plan.program).of_addresses(plan.program);
    let needs = plan
        .entries
        .iter()
        .zip(globals::needs_of_the_librarys(plan, &addresses));
    let all: Vec<_> = needs
        .map(|(entry, need)| dealings(plan, entry, &addresses, need))
        .collect();
    plan.heaps.sharing = sharing(plan, &all)?;

    let callers = callers_of_variants(plan);
    let leading_to = |test: &dyn Fn(VariantId) -> bool| {
        let starts = plan.used_variants().into_iter().filter(|&it| test(it));
        reachable(starts, |id| callers[id.0].iter().copied())
    };
    let with_caller = leading_to(&|it| calls_out(plan, it));
    let with_heap = leading_to(&|it| with_caller.contains(&it) || uses_heap(plan, it));
    let called: BTreeSet<_> = plan.inner_variants().collect();
    let mut entries = std::mem::take(&mut plan.entries);
    for (entry, dealings) in entries.iter_mut().zip(all) {
        let needs_heap =
            entry.variants().any(|it| with_heap.contains(&it)) || entry.converts_through_heap();
        entry.is_wrapped |= dealings.are_any() || needs_heap && called.contains(&entry.variant);
        entry.heap = match dealings.are_any() {
            true if plan.heaps.sharing.one_for_all().is_some() => HeapUse::Library,
            true => HeapUse::Of(dealings.taken),
            false if !needs_heap => HeapUse::None,
            false if dealings.own_need.is_some() => HeapUse::Library,
            false => HeapUse::ForCall,
        };
        entry.may_be_reentered =
            entry.heap.lasts() && entry.variants().any(|it| with_caller.contains(&it));
    }
    plan.entries = entries;
    Ok(())
}

fn sharing(plan: &Plan, all: &[Dealings]) -> Result<Sharing, Diagnostic> {
    let each = || plan.entries.iter().map(|it| it.function).zip(all);
    let (mut occasional, mut unbounded) = (None, None);
    for (id, dealings) in each() {
        match dealings.meeting {
            Some(Meeting::Occasional(why)) => occasional = occasional.or(Some((id, why))),
            Some(Meeting::Unbounded(why)) => unbounded = unbounded.or(Some((id, why))),
            None => {}
        }
    }
    if let Some((function, why)) = unbounded.or(occasional)
        && !plan.program.c_library.has_std
    {
        return Err(needs_std(plan.program.function(function), why));
    }
    let mut holding = each().filter(|it| it.1.are_any());
    let with_globals = holding.find_map(|(id, it)| Some((id, it.own_need?)));
    Ok(match (unbounded.or(with_globals), occasional) {
        (Some(culprit), _) => Sharing::OneForAll(culprit),
        (None, Some(culprit)) if can_merge(plan) => Sharing::Merging(culprit),
        (None, Some(culprit)) => Sharing::OneForAll(culprit),
        (None, None) => Sharing::Apart,
    })
}

/// A heap's number takes the high bits of its addresses, which C that tags pointers may use itself.
/// The numbers of stored closures have no room for it.
fn can_merge(plan: &Plan) -> bool {
    let callbacks = &plan.forms.callbacks;
    plan.program.machine.pointer_bytes == 8
        && !plan.analysis.points_to.exposes_any
        && !callbacks.operations().any(|it| callbacks.get(it).is_kept)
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
    let mut meeting = meeting.map(Meeting::Unbounded);
    if taken.len() > 1 {
        let why = "takes two objects that hold pointers";
        meeting = meeting.max(Some(match are_nodes(plan, entry, &taken) {
            true => Meeting::Unbounded(why),
            false => Meeting::Occasional(why),
        }));
    }
    let shown = |(holder, ty)| plan.forms.handles.type_of(&holder, ty);
    let signature = handles::openings(program, entry.function)
        .into_iter()
        .map(shown);
    let meeting = signature.fold(meeting, |all, ty| all.max(bearers::may_be_linked(plan, ty)));
    Dealings {
        taken,
        gives,
        meeting,
        own_need,
    }
}

/// Whether these parameters are anything but one context with what it is given, or structs that
/// the caller holds.
fn are_nodes(plan: &Plan, entry: &Entry, positions: &[usize]) -> bool {
    let parameters = plan.program.function(entry.function).parameters();
    let types = || positions.iter().map(|&it| &parameters[it].ty);
    let is_context = |ty: &&Type| plan.program.holds_pointer(handles::referent(ty));
    !types().any(|it| bearers::is_bearer(plan, it)) && types().filter(is_context).count() != 1
}

fn callers_of_variants(plan: &Plan) -> Vec<Vec<VariantId>> {
    let mut callers = vec![Vec::new(); plan.variants.len()];
    for id in plan.used_variants() {
        for call in plan.variant(id).facts.calls.facts() {
            callers[call.variant.0].push(id);
        }
    }
    callers
}

/// It errs towards yes.
fn uses_heap(plan: &Plan, id: VariantId) -> bool {
    let variant = plan.variant(id);
    !variant.locals.in_heap.is_empty()
        || variant.facts.values.facts().any(|it| *it == Value::InHeap)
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
