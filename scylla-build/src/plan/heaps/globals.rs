//! The functions that have to work on the library's heap, because what points into it has no anchor:
//! a global, or numbers that the caller holds.

use std::collections::BTreeSet;

use crate::analysis::{Allocation, Holder, Uses};
use crate::fixpoint::reachable;
use crate::minic::*;
use crate::plan::flows::Addresses;
use crate::plan::{Entry, Object, Parameter, Plan, referent};

/// For each entry, why it does, if it does. Completes "it …".
pub fn needs_of_the_librarys(plan: &Plan, addresses: &Addresses) -> Vec<Option<&'static str>> {
    let globals = leading_into_heap(plan);
    let for_all = if plan.entries.iter().any(|it| hides_pointers(plan, it)) {
        Some("may find pointers in memory that its caller takes for plain data")
    } else {
        (addresses.reach_caller && are_numbers_pointers(plan))
            .then_some("may be given pointers as numbers")
    };
    let need = |entry: &Entry| {
        let names_one = !(plan.analysis.footprint(entry.function).globals).is_disjoint(&globals);
        for_all.or(names_one.then_some("uses a global that points into the heap"))
    };
    plan.entries.iter().map(need).collect()
}

fn are_numbers_pointers(plan: &Plan) -> bool {
    let behind = plan.analysis.points_to.behind_callers_numbers();
    // Only a field that is declared as a pointer gives its struct an anchor.
    let holds_struct = |entry: &Entry| {
        let mut signature = plan
            .program
            .function(entry.function)
            .signature()
            .into_iter();
        signature
            .any(|ty| matches!(referent(ty), Type::Record(_) | Type::Void) && *ty != Type::Void)
    };
    behind.iter().any(|it| matches!(it, Allocation::Heap(_)))
        || plan.analysis.usage.stores_exposed && plan.entries.iter().any(holds_struct)
}

/// Whether it may leave a pointer to new memory in what the caller takes for plain data.
fn hides_pointers(plan: &Plan, entry: &Entry) -> bool {
    let hides = |(local, parameter): (LocalId, &Option<Parameter>)| {
        let is_plain = |it: &Parameter| {
            !it.passing.is_pointer()
                && !plan.program.holds_pointer(&it.root.shape.ty)
                && !plan.forms.has_residents(plan.program, &it.root.shape.ty)
        };
        parameter.as_ref().is_some_and(is_plain)
            && (plan.analysis.local(entry.function, local)).any(Uses::HIDES_POINTERS)
    };
    plan.analysis.footprint(entry.function).allocates
        && (0..).map(LocalId).zip(&entry.parameters).any(hides)
}

/// Those from which pointers may lead to anything but statics, or to a closure.
pub(super) fn leading_into_heap(plan: &Plan) -> BTreeSet<GlobalId> {
    let program = plan.program;
    let (mut direct, mut pointed_from) = (Vec::new(), vec![Vec::new(); program.globals.len()]);
    for id in program.global_ids() {
        if !plan.forms.is_in_heap(Object::Global(id)) {
            continue;
        }
        let mut is_direct = plan.forms.callbacks.lasts_in_global(id)
            || plan.forms.callbacks.are_in(program, &program.global(id).ty);
        let targets =
            has_room_for_pointer(plan, id).then(|| plan.analysis.points_to.behind_global(id));
        for target in targets.into_iter().flatten() {
            match target {
                Allocation::Global(target) => pointed_from[target.index()].push(id),
                Allocation::String(_) => {}
                Allocation::Local(..) | Allocation::Heap(_) | Allocation::Outside => {
                    is_direct = true
                }
            }
        }
        direct.extend((is_direct && plan.is_mutable(id)).then_some(id));
    }
    reachable(direct, |id| pointed_from[id.index()].iter().copied())
}

/// Unification says too much of a number that was only computed from an address, such as a seed.
fn has_room_for_pointer(plan: &Plan, id: GlobalId) -> bool {
    let (program, ty) = (plan.program, &plan.program.global(id).ty);
    let size = program.size_of(ty.innermost());
    let is_narrow = ty.innermost().is_number()
        && size < program.machine.pointer_bytes
        && (size > 1 || ty.is_number());
    !is_narrow || (plan.analysis.uses(&Holder::AddressOf(id))).any(Uses::HIDES_POINTERS)
}
