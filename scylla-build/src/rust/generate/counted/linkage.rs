//! What counted memory asks of the library as a whole.

use crate::analysis::{Holder, Uses};
use crate::minic as c;
use crate::plan::{self, Object, Plan};
use crate::rust::support::Sharing;

/// The types that its code names without a path.
pub const TYPE_NAMES: &[&str] = &[
    "AtomicU8",
    "AtomicU16",
    "AtomicU32",
    "AtomicUsize",
    "Loans",
    "Ptr",
    "Scoped",
];

/// The associated constants that it gives a record.
pub const MEMBER_NAMES: &[&str] = &["SIZE"];

/// What its code names without defining it, by path.
pub const IMPORTS: &[(&str, &[&str])] = &[
    (
        "core::sync::atomic",
        &["AtomicU8", "AtomicU16", "AtomicU32", "AtomicUsize"],
    ),
    ("super::counted", &["Ptr", "Scoped"]),
];

/// The module and the name of the type that the root exports, if callers need one.
pub fn exported(plan: &Plan) -> Option<(&'static str, &'static str)> {
    plan.has_handles().then_some(("counted", "Ptr"))
}

pub fn sharing(plan: &Plan) -> Sharing {
    let mut globals = plan.program.global_ids();
    if plan.analysis.moves_pointers_bytewise() {
        Sharing::ByTheirBytes
    } else if globals.any(|id| is_given_pointers(plan, id)) {
        Sharing::AnyThread
    } else {
        Sharing::OneThread
    }
}

/// Whether pointers may be stored in a global, whatever its type.
pub fn is_given_pointers(plan: &Plan, id: c::GlobalId) -> bool {
    let (program, analysis) = (plan.program, &plan.analysis);
    let hides_pointers = || {
        analysis
            .uses(&Holder::AddressOf(id))
            .any(Uses::HIDES_POINTERS)
    };
    (program.holds_pointer(&program.global(id).ty) || hides_pointers())
        && plan.forms.is_counted(Object::Global(id))
        && plan::is_mutable(program, analysis, id)
}
