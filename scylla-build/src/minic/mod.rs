//! Mini-C: a whole library as one typed program, with every conversion and side effect explicit
//! and all control flow structured.

mod code;
mod program;
mod types;
mod visit;

pub use code::*;
pub use program::*;
pub use types::*;
pub use visit::*;
