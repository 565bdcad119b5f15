//! Memory that is laid out as in C. Generated code sees all these as one module.

#![allow(clippy::collapsible_if, reason = "it is also compiled as edition 2021")]

mod access;
mod anchors;
mod any_thread;
mod blocks;
mod callbacks;
mod cells;
mod closures;
mod faults;
mod gifts;
mod globals;
mod handles;
mod heap;
mod held;
mod lazy;
mod links;
mod loans;
mod nearby;
mod no_pools;
mod one_thread;
mod operations;
mod pointers;
mod pools;
mod residents;
mod statics;
mod stored_closures;
mod table;
mod territories;
mod tests;
mod tracing;
mod views;
mod windows;

// It can do all that `one_thread` can, which the translated cases cover.
use any_thread as sharing;

pub use cells::{Cell, Paged, Run};
pub use tests::{PoolsOfHeap, STATICS, each_pool_of_heap};
