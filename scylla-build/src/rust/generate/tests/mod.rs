//! Small C, beside the Rust that it becomes once tidied.

mod api;
mod bulk;
mod calls;
mod documentation;
mod enums;
mod heap;
mod macros;
mod pointers;
