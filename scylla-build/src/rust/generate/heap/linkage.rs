//! What the heap asks of the library as a whole.

use crate::plan::{HeapUse, Plan};
use crate::rust::syntax::*;

/// The types that its code names without a path.
pub const TYPE_NAMES: &[&str] = &[
    "AtomicU8",
    "AtomicU16",
    "AtomicU32",
    "AtomicUsize",
    "Global",
    HANDLE,
    "Heap",
    "Loans",
    "Pointer",
    "PoolsOfHeap",
];

const HANDLE: &str = "Handle";

/// The associated constants that it gives a record.
pub const MEMBER_NAMES: &[&str] = &["SIZE"];

/// What its code names without defining it, by path.
pub const IMPORTS: &[(&str, &[&str])] = &[
    (
        "core::sync::atomic",
        &["AtomicU8", "AtomicU16", "AtomicU32", "AtomicUsize"],
    ),
    ("super::memory", &["Global", HANDLE, "Heap", "Pointer"]),
];

/// The items of the support module `memory` that callers of these need.
pub fn exported<'a>(items: impl Iterator<Item = &'a Item>) -> Vec<&'static str> {
    let mut has_handle = false;
    for item in items {
        item.kind.functions(&mut |function| {
            let parameters = function
                .parameters
                .iter()
                .map(|it| &function.variables[it.0 as usize].ty);
            for ty in parameters.chain(&function.result) {
                ty.walk(&mut |part| {
                    has_handle |= matches!(part, Ty::Named(name, _) if name == HANDLE)
                });
            }
        });
    }
    Vec::from_iter(has_handle.then_some(HANDLE))
}

/// Whether a heap outlasts a call, and needs a lock since any thread may make the next.
pub fn shares_heap(plan: &Plan) -> bool {
    plan.entries.iter().any(|it| it.heap == HeapUse::Library)
        || plan.has_lasting_heap() && plan.program.c_library.has_std
}
