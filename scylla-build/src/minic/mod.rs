//! Mini-C: a whole library as one typed program, with every conversion and side effect explicit
//! and all control flow structured.

pub mod build;
mod check;
mod choices;
mod code;
mod constant;
mod equality;
mod external;
mod flow;
mod local_numbers;
mod macros;
mod members;
mod nodes;
mod operators;
mod print;
mod program;
mod records;
mod runtime;
mod shape;
#[cfg(test)]
mod tests;
mod types;
mod unused;
mod visit;
mod wording;

pub use check::check;
pub use choices::*;
pub use code::*;
pub use constant::*;
pub use equality::*;
pub use external::*;
pub use flow::{completes, first_unused_label};
pub use local_numbers::LocalNumbers;
pub use macros::*;
pub use members::*;
pub use nodes::*;
pub use operators::*;
pub use program::*;
pub use records::*;
pub use runtime::*;
pub use shape::*;
pub use types::*;
pub use unused::{compact, remove_unused_items};
pub use visit::*;
pub use wording::*;
