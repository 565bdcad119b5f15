//! From C to Mini-C: makes every conversion and side effect explicit, and structures control flow.
//!
//! Types are computed from the leaves up. An expression's Mini-C type may differ from its C type
//! when that loses nothing: a comparison is `Bool`, and `unsigned long` may be `Usize`. Whatever uses
//! a value converts it to the type that it needs.

mod aligned;
mod aligned_heap;
mod api;
mod assemble;
mod assign;
mod barrier;
mod bits;
mod body;
mod builtins;
mod c_library;
mod call;
mod calloc;
mod comments;
mod context;
mod convert;
mod encode;
mod errno;
mod expr;
mod external;
mod fold;
mod format;
mod function;
mod indirect;
mod initialiser;
mod integer_builtins;
mod layout;
mod link;
mod loops;
mod math;
mod memory_builtins;
mod null_tests;
mod operators;
mod out_of_memory;
mod place;
mod print;
mod refusal;
mod scan;
mod stated;
mod stmt;
mod stop;
mod structure;
mod switch;
mod tagged;
#[cfg(test)]
pub mod tests;
mod variadic;
mod walk;
mod wipes;

pub use api::holds_function_pointer;
pub use refusal::{constant_left_out, keep_in_c, provide_function};

use std::collections::BTreeMap;

use crate::clang::ast::Ast;
use crate::diagnostic::Diagnostic;
use crate::library::Library;
use crate::minic::Program;
use crate::source::Sources;

#[cfg(test)]
pub fn program(
    library: &Library,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Program> {
    let ast = crate::clang::read(library, sources, diagnostics)?;
    lower(&ast, library, sources, diagnostics)
}

/// `None` means that `diagnostics` has an error.
pub fn lower(
    ast: &Ast,
    library: &Library,
    sources: &Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Program> {
    let mut payload_unions = tagged::candidates(ast);
    payload_unions.retain(|union, _| !ast.roles.crossing_records.contains(union));
    let mut sole_members = BTreeMap::new();
    let mut c_library = c_library::choose(ast, library, &c_library::triple(library));
    let after_reading = diagnostics.len();
    loop {
        let mut context = context::Context::new(ast, library, sources, diagnostics);
        context.program.c_library = c_library;
        context.payload_unions = payload_unions.clone();
        context.sole_members = sole_members.clone();
        context.request_api();
        let for_c = context.request_for_c();
        context.lower_pending();
        while context.request_indirect_targets() {
            context.lower_pending();
        }
        context.settle_errno();
        if has_error(context.diagnostics) {
            return None;
        }
        if let Some(home) = context.missing_errno() {
            c_library.errno = Some(home);
            diagnostics.truncate(after_reading);
            continue;
        }
        context.resolve_indirect_calls();
        context.keep_wipes();
        context.settle_heap_alignment();
        context.check_variable_alignments();
        context.publish_names();
        context.apply_type_facts();
        let raw = context.make_enums();
        let sole = context.find_sole_members();
        let mut program = context.program;
        if raw.is_empty() && sole.is_empty() {
            return (!has_error(diagnostics)).then(|| {
                for_c.pin(&mut program);
                aligned::wrap_variables(&mut program, &ast.alignments);
                link::finish(&mut program);
                out_of_memory::give_null_where_tested(&mut program);
                program
            });
        }
        payload_unions.retain(|union, _| !raw.contains(union));
        sole_members.extend(sole);
        diagnostics.truncate(after_reading);
    }
}

fn has_error(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().any(Diagnostic::is_error)
}
