//! What counted memory asks of the library as a whole.

use crate::plan::Plan;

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

/// From where the memory can be reached, if C has no part in it.
#[derive(Clone, Copy)]
pub enum Sharing {
    OneThread,
    AnyThread,
    /// From any thread, and by putting the bytes of a pointer together again.
    ByTheirBytes,
}

pub fn sharing(plan: &Plan) -> Sharing {
    let mut globals = plan.program.global_ids();
    if plan.analysis.moves_pointers_bytewise() {
        Sharing::ByTheirBytes
    } else if globals.any(|id| plan.is_given_pointers(id)) {
        Sharing::AnyThread
    } else {
        Sharing::OneThread
    }
}
