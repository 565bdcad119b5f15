//! Translates unmodified C to safe Rust from a build script.

#![deny(unsafe_code)]

mod diagnostic;
mod library;
mod minic;
mod refine;
mod rust;
mod source;
mod translate;
