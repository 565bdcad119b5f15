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
//! [`Builder`] does the same with settings, and returns its errors. It also works outside a build
//! script:
//!
//! ```
//! # let folder = tempfile::tempdir()?;
//! # std::env::set_current_dir(&folder)?;
//! use std::fs;
//!
//! fs::write("first.c", "int first(const char *text) { return text[0] != 0; }")?;
//! fs::write("Scylla.toml", "[library.text]\nsources = ['first.c']")?;
//! let builder = scylla_build::Builder::new().manifest("Scylla.toml").out_dir("out");
//! let output = builder.cargo_directives(false).build()?;
//! let module = output.libraries()[0].root().with_file_name("first.rs");
//! assert!(fs::read_to_string(module)?.contains("pub fn first(text: &[u8]) -> i32"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! libclang 17 or newer is loaded when the build script runs, unless `cargo scylla freeze` has saved
//! the translation in the crate.
//!
//! # Features
//!
//! - `opaque`, on by default, compiles and binds the functions that stay C.
//! - `command` builds `cargo scylla`. A build script does not need it.

#![deny(unsafe_code)]
#![warn(missing_docs)]

mod analysis;
mod builder;
#[cfg_attr(not(feature = "opaque"), expect(dead_code))]
mod c_half;
mod cargo;
mod clang;
#[cfg(feature = "command")]
#[doc(hidden)]
pub mod command;
mod crossings;
mod cut;
mod diagnostic;
mod files;
mod fixpoint;
mod frozen;
mod generated;
mod interface;
mod library;
mod lower;
mod manifest;
mod minic;
mod path_flags;
mod plan;
mod refine;
mod rust;
mod source;
#[cfg(test)]
mod support;
mod translate;
mod type_facts;

pub use builder::{Builder, Error, Output, TranslatedLibrary, build};
