//! From C to Mini-C: makes every conversion and side effect explicit, and structures control flow.
//!
//! Types are computed from the leaves up. An expression's Mini-C type may differ from its C type
//! when that loses nothing: a comparison is `Bool`, and `unsigned long` may be `Usize`. Whatever uses
//! a value converts it to the type that it needs.
//!
//! | Where | Job | May touch |
//! |---|---|---|
//! | `roots` | starts from the API, and from what C uses | the `Context` |
//! | `walk` | descends through one function's statements and expressions | its own `Walker` |
//! | `builtins` | the calls that Mini-C has its own forms for | the walk as an `Evaluator` |
//! | `emit` | temporaries, conversions and operators on lowered values | the function's `Emitter` |
//! | `context` | items, layouts and the worklist | the program so far |
//!
//! Each other module has one feature of C, mostly as a pass over Mini-C. This file has their order.

mod alignment;
mod assumptions;
mod builtins;
mod c_library;
mod comments;
mod context;
mod emit;
mod evaluator;
mod fold;
mod indirect;
mod link;
mod made_up;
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
use crate::minic::Program;
use crate::source::Sources;
use assumptions::{Assumptions, Corrections};
use context::Context;
use indirect::Indirect;
use roots::for_c::ForC;

/// The first revision is enough unless a correction itself hides a proof that a union is an enum.
/// The last one gives up all inferred enums, so it has no proof left to lose.
const MOST_REVISIONS: usize = 3;

/// `None` means that `diagnostics` has an error.
pub fn lower(
    ast: &Ast,
    library: &Library,
    sources: &Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Program> {
    let mut assumed = Assumptions::hopeful(ast, library);
    let mut draft = Draft::of(ast, library, sources, &assumed, diagnostics)?;
    for revision in 1..=MOST_REVISIONS {
        if draft.corrections.is_empty() {
            break;
        }
        assumed.correct(draft.corrections);
        if revision == MOST_REVISIONS {
            assumed.keep_only_stated_enums(ast);
        }
        draft = Draft::of(ast, library, sources, &assumed, diagnostics)?;
    }
    diagnostics.append(&mut draft.diagnostics);
    // Only a stated enum can be left, and nothing may quietly make that raw storage now.
    for union in &draft.corrections.untagged {
        diagnostics.extend(tagged::lacks_own_union(
            &ast.records[assumed.unions.tagged[union]],
        ));
    }
    if has_error(diagnostics) {
        return None;
    }
    let mut program = draft.program;
    draft.for_c.pin(&mut program);
    alignment::variables::wrap(&mut program, &ast.alignments);
    link::finish(&mut program);
    out_of_memory::give_null_where_tested(&mut program);
    Some(program)
}

/// The library as it is under some assumptions. It is right only if those need no corrections.
struct Draft {
    program: Program,
    for_c: ForC,
    diagnostics: Vec<Diagnostic>,
    corrections: Corrections,
}

impl Draft {
    /// `None` if there is an error that no revision would mend, which `final_diagnostics` then has.
    fn of(
        ast: &Ast,
        library: &Library,
        sources: &Sources,
        assumed: &Assumptions,
        final_diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Draft> {
        let mut cx = Context::new(ast, library, sources, assumed.c_library, &assumed.unions);
        cx.indirect = Indirect::new(assumed.tags_meet_numbers);
        roots::api::request(&mut cx, library.api.is_some());
        roots::documentation::document_api(&mut cx, library);
        let for_c = roots::for_c::request(&mut cx);
        walk::lower_pending(&mut cx);
        lower_targets(&mut cx);
        roots::function_values::request(&mut cx);
        walk::lower_pending(&mut cx);
        roots::fields::request(&mut cx);
        lower_targets(&mut cx);
        if let Some(global) = cx.items.errno_if_used() {
            c_library::errno::replace_global(&mut cx.items.program, global, &mut cx.diagnostics);
        }
        if has_error(final_diagnostics) || has_error(&cx.diagnostics) {
            made_up::refuse_plainly_unreachable(&mut cx);
            final_diagnostics.append(&mut cx.diagnostics);
            return None;
        }
        let errno = c_library::errno::missing_home(&cx.items.program);

        indirect::dispatch::resolve_calls(&mut cx.indirect, &mut cx.items);
        made_up::refuse_unreachable(&mut cx, c_library::c_makes_addresses(ast, library));
        wipes::keep(&mut cx);
        alignment::heap::settle(&mut cx.items.program, ast, &mut cx.diagnostics);
        alignment::variables::check(&cx.items.program, ast, &mut cx.diagnostics);
        roots::api::publish_names(&mut cx);

        let (mut program, layouts, mut diagnostics) =
            (cx.items.program, cx.layouts, cx.diagnostics);
        stated::apply_type_facts(&mut program, ast, &layouts, &mut diagnostics);
        let untagged = tagged::make_enums(&mut program, ast, &layouts, &mut diagnostics);
        let sole_members = layouts.find_sole_members(&untagged);
        let corrections = Corrections {
            errno,
            untagged,
            sole_members,
            tags_meet_numbers: cx.indirect.needs_other_tags(),
        };
        Some(Draft {
            program,
            for_c,
            diagnostics,
            corrections,
        })
    }
}

/// Lowers the functions that calls through pointers may reach.
fn lower_targets(cx: &mut Context) {
    while indirect::request_targets(cx) {
        walk::lower_pending(cx);
    }
}

fn has_error(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().any(Diagnostic::is_error)
}
