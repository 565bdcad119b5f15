//! Reads C with libclang, and copies what the API reaches into owned data.

// libclang's constants keep their C names, and patterns match on them.
#![allow(non_upper_case_globals)]

pub mod ast;
mod bundle;
mod copy;
#[allow(unsafe_code)]
mod cursor;
mod encoding;
mod host_symbols;
mod index;
pub mod items;
#[allow(unsafe_code)]
mod load;
mod lookups;
mod parse;
mod pragmas;
pub mod reproducible;
pub mod survey;
mod sysroot;
#[cfg(feature = "opaque")]
pub mod transcript;
#[allow(unsafe_code)]
mod unit;

use crate::diagnostic::Diagnostic;
use crate::library::Library;
use crate::source::Sources;

pub use bundle::ERRNO_FUNCTIONS;
pub use copy::DEEPEST_NESTING;
#[cfg(feature = "opaque")]
pub use parse::LENIENT_ARGUMENTS;

/// Where the libclang that would be used has its own headers.
#[cfg(feature = "opaque")]
pub fn resource_directory() -> Result<Option<std::path::PathBuf>, Diagnostic> {
    load::load().map(|libclang| libclang.resource_directory)
}

/// `None` when the C does not parse. Errors in linking it leave an `Ast`, so that lowering can add
/// its own.
pub fn read(
    library: &Library,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<ast::Ast> {
    let libclang = load::load().map_err(|error| diagnostics.push(error)).ok()?;
    let units = parse::Units::for_library(library);
    let mut parser = parse::Parser::new(&libclang, library, &units, sources);
    let indices = parser.parse_sources(diagnostics)?;
    Some(copy::library(parser, indices, diagnostics))
}
