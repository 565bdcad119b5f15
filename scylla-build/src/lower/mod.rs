//! From C to Mini-C: makes every conversion and side effect explicit, and structures control flow.
//!
//! Types are computed from the leaves up. An expression's Mini-C type may differ from its C type
//! when that loses nothing: a comparison is `Bool`, and `unsigned long` may be `Usize`. Whatever uses
//! a value converts it to the type that it needs.

mod alignment;
mod builtins;
mod c_library;
mod comments;
mod context;
mod emit;
mod evaluator;
mod fold;
mod indirect;
mod link;
mod out_of_memory;
mod refusal;
mod roots;
mod stated;
mod structure;
mod tagged;
#[cfg(test)]
pub mod tests;
mod traversal;
mod walk;
mod wipes;

pub use refusal::constant_left_out;

use crate::clang::ast::Ast;
use crate::diagnostic::Diagnostic;
use crate::library::Library;
use crate::minic::*;
use crate::source::Sources;
use context::{Context, Unions};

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
    let mut unions = Unions {
        tagged: tagged::candidates(ast),
        sole_members: Default::default(),
    };
    unions
        .tagged
        .retain(|union, _| !ast.roles.crossing_records.contains(union));
    let mut c_library = c_library::choose(ast, library);
    loop {
        let mut cx = Context::new(ast, library, sources, c_library, &unions);
        roots::api::request(&mut cx, library.api.is_some());
        let for_c = roots::for_c::request(&mut cx);
        walk::lower_pending(&mut cx);
        while indirect::request_targets(&mut cx) {
            walk::lower_pending(&mut cx);
        }
        if let Some(global) = cx.items.errno_if_used() {
            c_library::errno::replace_global(&mut cx.items.program, global, &mut cx.diagnostics);
        }
        if has_error(diagnostics) || has_error(&cx.diagnostics) {
            diagnostics.append(&mut cx.diagnostics);
            return None;
        }
        if let Some(home) = c_library::errno::missing_home(&cx.items.program) {
            c_library.errno = Some(home);
            continue;
        }
        indirect::dispatch::resolve_calls(&mut cx.indirect, &mut cx.items);
        wipes::keep(&mut cx);
        alignment::heap::settle(&mut cx.items.program, ast, &mut cx.diagnostics);
        alignment::variables::check(&cx.items.program, ast, &mut cx.diagnostics);
        roots::api::publish_names(&mut cx);
        let mut program = cx.items.program;
        stated::apply_type_facts(&mut program, ast, &cx.layouts, &mut cx.diagnostics);
        let raw = tagged::make_enums(&mut program, ast, &cx.layouts, &mut cx.diagnostics);
        let sole = cx.layouts.find_sole_members();
        if raw.is_empty() && sole.is_empty() {
            diagnostics.append(&mut cx.diagnostics);
            return (!has_error(diagnostics)).then(|| {
                for_c.pin(&mut program);
                alignment::variables::wrap(&mut program, &ast.alignments);
                link::finish(&mut program);
                out_of_memory::give_null_where_tested(&mut program);
                program
            });
        }
        unions.tagged.retain(|union, _| !raw.contains(union));
        unions.sole_members.extend(sole);
    }
}

fn has_error(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().any(Diagnostic::is_error)
}
