//! What reading the C proves of a function that is not translated. Whatever is not recognised may
//! do anything.

mod effects;
mod flow;
mod reach;
pub mod syntax;
pub mod system;

pub use effects::{DEEPEST, Effect, Effects, Origin};
pub use reach::{Count, End, Reach, reach};
