//! From C to Mini-C: makes every conversion and side effect explicit, and structures control flow.
//!
//! Types are computed from the leaves up. An expression's Mini-C type may differ from its C type
//! when that loses nothing: a comparison is `Bool`, and `unsigned long` may be `Usize`. Whatever uses
//! a value converts it to the type that it needs.

mod api;
mod assign;
mod bits;
mod body;
mod build;
mod builtins;
mod call;
mod comments;
mod context;
mod convert;
mod encode;
mod expr;
mod fold;
mod format;
mod indirect;
mod initialiser;
mod layout;
mod link;
mod math;
mod operators;
mod place;
mod refusal;
mod stmt;
mod structure;
mod switch;
#[cfg(test)]
mod tests;
mod variadic;

use crate::clang;
use crate::diagnostic::{Diagnostic, Severity};
use crate::library::Library;
use crate::minic::Program;
use crate::source::Sources;

/// `None` means that `diagnostics` gained an error. Either way, `sources` gains every file read.
pub fn program(
    library: &Library,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Program> {
    let earlier = diagnostics.len();
    let ast = clang::read(library, sources, diagnostics)?;
    let mut context = context::Context::new(&ast, library, sources, diagnostics);
    context.request_api();
    context.lower_pending();
    while context.request_indirect_targets() {
        context.lower_pending();
    }
    if context.diagnostics[earlier..]
        .iter()
        .any(|diagnostic| diagnostic.severity == Severity::Error)
    {
        return None;
    }
    context.resolve_indirect_calls();
    context.publish_names();
    let mut program = context.program;
    link::finish(&mut program);
    Some(program)
}
