//! Translates unmodified C to safe Rust from a build script.
//!
//! Name the C in a `Scylla.toml` beside `Cargo.toml`:
//!
//! ```toml
//! [library.checksum]
//! sources = ["c/*.c"]
//! ```
//!
//! Call [`build`] from the `main` of `build.rs`:
//!
//! ```no_run
//! scylla_build::build();
//! ```
//!
//! Then `scylla_macros::include_scylla!(checksum);` declares `pub mod checksum` in your crate.
//! [`Builder`] does the same with settings, and returns its errors.
//!
//! libclang 17 or newer is loaded when the build script runs.

#![deny(unsafe_code)]
#![warn(missing_docs)]

mod analysis;
mod builder;
mod cargo;
mod clang;
mod diagnostic;
mod ffi;
mod library;
mod lower;
mod manifest;
mod minic;
mod plan;
mod refine;
mod rust;
mod source;
#[cfg(test)]
mod support;
mod translate;
mod type_facts;

pub use builder::{Builder, Error, Output, TranslatedLibrary, build};
