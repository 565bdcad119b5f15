//! What stands in the way of a cut, and how the next cut avoids it.

use std::collections::BTreeSet;

use super::dossier::Dossier;
use super::hidden_state;
use super::sides::{Concessions, Cut};
use super::signature::keep_in_c;
use crate::clang::ast::{FunctionRef, Presence};
use crate::clang::survey::{Home, Symbol};
use crate::diagnostic::Diagnostic;
use crate::library::OnUnsupported;
use crate::source::Span;
use crate::type_facts::TypeFact;

pub enum Problem {
    /// Solved by keeping in C whatever the diagnostic points into.
    Untranslatable(Diagnostic),
    /// Solved by keeping this function in C.
    In(FunctionRef, Diagnostic),
    /// Solved by letting C keep its own copy of this function.
    Unenterable(FunctionRef, Diagnostic),
    Fatal(Diagnostic),
}

impl Problem {
    /// One for each error that a stage has reported.
    pub fn refusals(diagnostics: &[Diagnostic]) -> Vec<Problem> {
        let errors = diagnostics.iter().filter(|it| it.is_error());
        errors.cloned().map(Problem::Untranslatable).collect()
    }

    /// An error at the function's name. Without other `help`, it says to keep that in C.
    pub fn within(
        dossier: Dossier,
        function: FunctionRef,
        message: String,
        help: Option<String>,
    ) -> Problem {
        let help = help.unwrap_or_else(|| keep_in_c(dossier, function));
        Problem::In(
            function,
            Diagnostic::error(message, help).at(dossier.name_span(function)),
        )
    }
}

/// Finds the problems that show before anything is translated.
pub fn check(dossier: Dossier, cut: &Cut) -> Result<(), Vec<Problem>> {
    let mut problems = unlinkable(dossier, cut);
    problems.extend(hidden_state::conflicts(dossier, cut));
    problems.is_empty().then_some(()).ok_or(problems)
}

/// What no other cut can mend.
fn unlinkable(dossier: Dossier, cut: &Cut) -> Vec<Problem> {
    let mut errors = Vec::new();
    for &symbol in &cut.c {
        let declaration = dossier.declaration(symbol);
        let (name, home) = (&declaration.name, dossier.surveyed(symbol).home);
        let presence = match symbol {
            Symbol::Function(it) => dossier.ast.functions[it].presence,
            Symbol::Global(it) => dossier.ast.globals[it].presence,
        };
        let error = match symbol {
            _ if presence == Presence::Absent => continue,
            Symbol::Function(it) if home == Home::Nowhere && !dossier.is_opaque(it) => {
                Diagnostic::error(
                    format!(
                        "`{name}` has no body in `sources`, and is neither supplied in Rust nor opaque"
                    ),
                    dossier.library.how_to_provide(name),
                )
            }
            Symbol::Global(_) if home == Home::Nowhere => Diagnostic::error(
                format!("`{name}` is not defined in `sources`"),
                "add the file that defines it to `sources`",
            ),
            Symbol::Function(it) if dossier.is_vouched_for(it) && cut.unwrapped.contains(&it) => {
                Diagnostic::error(
                    format!("`{name}` is said to be `safe`, but it needs raw pointers"),
                    format!(
                        "a safe function returns no pointer, and takes none that C keeps or that points at pointers:\nstate `ownership = \"borrowed\"` under {} in Scylla.toml where that is so, or remove `safe`",
                        dossier.table(it)
                    ),
                )
            }
            Symbol::Function(it) if home == Home::File && cut.unwrapped.contains(&it) => {
                Diagnostic::error(
                    format!(
                        "`{name}` is `static` and stays in C, so Rust can call it only through a safe wrapper"
                    ),
                    format!(
                        "state the `length` of each of its pointers under {} in Scylla.toml, or take it out of `api`",
                        dossier.table(it)
                    ),
                )
            }
            _ => continue,
        };
        errors.push(Problem::Fatal(error.at(declaration.name_span)));
    }
    for &record in &dossier.ast.roles.crossing_records {
        let record = &dossier.ast.records[record];
        if record.facts.iter().any(|it| it.fact == TypeFact::Adt) {
            let error = Diagnostic::error(
                format!(
                    "`{}` is to be an enum, but untranslated code may see it as a tag and a union",
                    record.declaration.name
                ),
                "translate the functions that can reach it, or do not make it an enum",
            );
            errors.push(Problem::Fatal(error.at(record.declaration.name_span)));
        }
    }
    errors
}

/// Moves to C what the problems call for. Gives errors where that is not allowed or cannot help.
pub fn retreat(
    dossier: Dossier,
    cut: &Cut,
    problems: Vec<Problem>,
    concessions: &mut Concessions,
) -> Vec<Diagnostic> {
    let may_keep = dossier.library.boundary.on_unsupported == OnUnsupported::Opaque;
    let (mut errors, mut has_new_copies) = (Vec::new(), false);
    for problem in problems {
        let (culprits, error) = match problem {
            Problem::Unenterable(it, error) if cut.untranslated.contains(&it) => {
                (BTreeSet::new(), error)
            }
            Problem::Unenterable(it, error) if !cut.exposed.contains(&it) => {
                concessions.copied.insert(it, error);
                has_new_copies = true;
                continue;
            }
            Problem::Unenterable(it, error) | Problem::In(it, error) => ([it].into(), error),
            Problem::Untranslatable(error) => (culprits(dossier, cut, error.span), error),
            Problem::Fatal(error) => (BTreeSet::new(), error),
        };
        if !may_keep || culprits.is_empty() {
            errors.push(error);
            continue;
        }
        for function in culprits {
            match cut.is_only_c(dossier, function) {
                true => drop(concessions.unwrapped.insert(function)),
                false => drop(
                    concessions
                        .unsupported
                        .entry(function)
                        .or_insert(error.clone()),
                ),
            }
        }
    }
    // With fewer crossings, the other problems may be gone.
    if has_new_copies { Vec::new() } else { errors }
}

/// The functions that have to stay C for an error at `span` to go away. Each is a step forward.
fn culprits(dossier: Dossier, cut: &Cut, span: Option<Span>) -> BTreeSet<FunctionRef> {
    let is_here = |symbol| {
        let extent = dossier.declaration(symbol).extent;
        dossier.is_defined(symbol)
            && span.is_some_and(|it| {
                it.file == extent.file && (extent.start..extent.end).contains(&it.start)
            })
    };
    let functions_of = |is_wanted: &dyn Fn(Symbol) -> bool| {
        let mut functions = BTreeSet::new();
        for &symbol in &cut.rust {
            match symbol {
                _ if !is_wanted(symbol) => {}
                Symbol::Function(function) => drop(functions.insert(function)),
                Symbol::Global(_) => functions.extend(cut.rust_users(dossier, symbol)),
            }
        }
        functions
    };
    let mut found = functions_of(&is_here);
    for &wrapped in &dossier.ast.api.functions {
        if cut.is_only_c(dossier, wrapped) && is_here(Symbol::Function(wrapped)) {
            found.insert(wrapped);
        }
    }
    if !found.is_empty() {
        return found;
    }
    // The error is in code that is not the user's, so any translated function may lead to it.
    functions_of(&|symbol| dossier.is_defined(symbol))
}
