//! Code that is copied into the output. It is compiled here only to be tested.

#![allow(dead_code, unused_imports, reason = "generated code uses the rest")]

mod boxes;
mod buffers;
mod c_bytes;
mod chosen_kinds;
mod clock;
mod copies;
mod global_errno;
mod local_errno;
mod math;
mod math_tests;
mod memory;
mod offsets;
mod output;
mod output_tests;
mod overlapping;
mod overlapping_tests;
mod paged_cells;
mod va_args;

/// What the translator says of each library.
mod memory_map {
    pub use super::memory::{PoolsOfHeap, STATICS, each_pool_of_heap};

    pub const STATICS_START: usize = 1 << 31;
    pub const STATIC_STRIDE: usize = 1 << 10;
    pub const STATICS_END: usize = STATICS_START + (1 << 20);
    pub const LEAST_ALIGNMENT: usize = 16;
    pub const HAS_ONE_HEAP: bool = false;
    pub const HEAPS_MAY_MERGE: bool = true;
    pub const CAN_FIND_ALL_POINTERS: bool = true;
}
