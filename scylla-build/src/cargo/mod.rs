//! Everything that we ask of Cargo, or tell it.

mod absent;
pub mod condition;
pub mod configuration;
pub mod dependencies;
pub mod directives;
pub mod environment;
mod invocation;
pub mod metadata;
pub mod package;
pub mod target;
pub mod tool;
