//! Small C, beside the Rust that it becomes once tidied.

mod api;
mod bulk;
mod calls;
mod counted;
mod documentation;
mod enums;
mod macros;
mod pointers;
