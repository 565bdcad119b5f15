//! Everything that we ask of Cargo, or tell it.

pub mod condition;
pub mod configuration;
pub mod dependencies;
pub mod directives;
pub mod environment;
mod metadata;
pub mod package;
pub mod target;
pub mod tool;
