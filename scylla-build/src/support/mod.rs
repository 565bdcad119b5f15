//! Code that is copied into the output. It is compiled here only to be tested.

#![allow(dead_code, unused_imports, reason = "generated code uses the rest")]

mod any_thread;
mod boxes;
mod c_bytes;
mod cells;
mod chosen_kinds;
mod clock;
mod copies;
mod counted;
mod counted_api;
mod counted_tests;
mod global_errno;
mod loans;
mod local_errno;
mod math;
mod math_tests;
mod memory;
mod offsets;
mod one_thread;
mod output;
mod output_tests;
mod resident;
mod rust_callbacks;
mod va_args;

const POINTERS_MOVE_BYTEWISE: bool = true;

// It can do all that `one_thread` can, which the translated cases cover.
use any_thread as sharing;
