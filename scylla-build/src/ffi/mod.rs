//! Libraries with functions that are not translated: opaque ones, which stay C, and supplied ones,
//! which the user writes in Rust.
//!
//! Where the library is cut depends on what translates, so this runs the pipeline until it does.

#[cfg_attr(not(feature = "opaque"), allow(dead_code))]
mod c_half;
mod crossings;
mod cut;
mod extents;
mod facts;
mod hidden_state;
mod report;
mod settings;
mod signature;
mod stubs;
mod symbols;
mod term;
#[cfg_attr(not(feature = "opaque"), path = "no_toolchain.rs")]
mod toolchain;
mod validate;

pub use c_half::CHalf;
pub use report::Kept;
pub use settings::*;
pub use term::Term;
pub use toolchain::compile;
#[cfg(feature = "command")]
pub use {term::Operator, toolchain::c_compiler};

use crate::clang::ast::{Ast, FunctionRef};
use crate::clang::survey::{Home, Symbol};
use crate::collections::SortedSet;
use crate::diagnostic::{Diagnostic, Severity};
use crate::library::Library;
use crate::minic::Crossing;
use crate::source::{Sources, Span};
use crate::translate::{Observer, Translation, polish};
use crate::type_facts::TypeFact;
use crate::{lower, plan, rust};
use crossings::Problem;
use cut::{Choices, Cut};
use facts::Facts;

/// `None` means that `diagnostics` gained an error.
pub fn translate(
    mut ast: Ast,
    library: &Library,
    sources: &Sources,
    diagnostics: &mut Vec<Diagnostic>,
    observer: &mut dyn Observer,
) -> Option<Translation> {
    diagnostics.extend(validate::validate(Facts::new(&ast, library, sources)));
    let api = ast.api.functions.clone();
    let mut choices = Choices::default();
    while diagnostics.iter().all(|it| it.severity != Severity::Error) {
        let facts = Facts::new(&ast, library, sources);
        let cut = Cut::new(facts, &api, &mut choices);
        let is_unwrapped = |&it: &FunctionRef| {
            cut.is_only_c(facts, it)
                && (choices.unwrapped.contains(&it) || !signature::can_wrap(facts, it))
        };
        let (unwrapped, wrapped): (SortedSet<_>, SortedSet<_>) =
            api.iter().copied().partition(is_unwrapped);
        let roles = cut.roles(facts);
        ast.api.functions = api
            .iter()
            .copied()
            .filter(|it| wrapped.contains(it))
            .collect();
        ast.roles = roles;
        let facts = Facts::new(&ast, library, sources);
        match attempt(facts, &cut, &unwrapped, observer) {
            Ok((mut translation, warnings)) => {
                diagnostics.extend(warnings);
                let kept = report::kept(facts, &cut, &choices);
                let (report, warnings) = report::write(facts, &kept);
                diagnostics.extend(warnings);
                if let Some(c_half) = &mut translation.c_half {
                    c_half.report = report;
                }
                ast.api.functions = api;
                observer.kept(&ast, &kept);
                return Some(translation);
            }
            Err(problems) => diagnostics.extend(retreat(facts, &cut, problems, &mut choices)),
        }
    }
    None
}

/// Gives the translation and its warnings.
fn attempt(
    facts: Facts,
    cut: &Cut,
    unwrapped: &SortedSet<FunctionRef>,
    observer: &mut dyn Observer,
) -> Result<(Translation, Vec<Diagnostic>), Vec<Problem>> {
    let untranslatable = |diagnostics: Vec<Diagnostic>| {
        let errors = diagnostics
            .into_iter()
            .filter(|it| it.severity == Severity::Error);
        errors.map(Problem::Untranslatable).collect()
    };
    let mut problems = unlinkable(facts, cut, unwrapped);
    problems.extend(hidden_state::conflicts(facts, cut));
    if !problems.is_empty() {
        return Err(problems);
    }
    let mut diagnostics = Vec::new();
    let Some(mut program) = lower::lower(facts.ast, facts.library, facts.sources, &mut diagnostics)
    else {
        return Err(untranslatable(diagnostics));
    };
    problems = crossings::complete(facts, cut, &mut program);
    if !problems.is_empty() {
        return Err(problems);
    }
    observer.lowered(&program);
    polish(&mut program, &mut diagnostics);
    // What C calls was public so far, so that no pass took it to have only the callers that it saw.
    let items = program.functions.iter_mut().map(|it| &mut it.item);
    for item in items.chain(program.globals.iter_mut().map(|it| &mut it.item)) {
        match item.crossing {
            Some(Crossing::Function(it)) => item.public = facts.ast.api.functions.contains(&it),
            Some(Crossing::Measure(_) | Crossing::Global(_)) => item.public = false,
            None => {}
        }
    }
    let Some(plan) = plan::plan(&mut program, &mut diagnostics) else {
        return Err(untranslatable(diagnostics));
    };
    observer.planned(facts.ast, &plan, facts.sources);
    let mut translation = rust::write(&plan);
    if !cut.units.is_empty() {
        let tracks_memory = rust::tracks_memory(&translation);
        translation.c_half = Some(c_half::write(
            facts,
            cut,
            plan.program,
            unwrapped,
            tracks_memory,
        ));
    }
    Ok((translation, diagnostics))
}

/// What no other cut can mend.
fn unlinkable(facts: Facts, cut: &Cut, unwrapped: &SortedSet<FunctionRef>) -> Vec<Problem> {
    let mut errors = Vec::new();
    for &symbol in &cut.c {
        let declaration = facts.declaration(symbol);
        let (name, home) = (&declaration.name, facts.surveyed(symbol).home);
        let error = match symbol {
            Symbol::Function(it) if home == Home::Nowhere && !facts.is_opaque(it) => {
                Diagnostic::error(
                    format!(
                        "`{name}` has no body in `sources`, and is neither supplied in Rust nor opaque"
                    ),
                    lower::provide_function(&facts.library.name, name),
                )
            }
            Symbol::Global(_) if home == Home::Nowhere => Diagnostic::error(
                format!("`{name}` is not defined in `sources`"),
                "add the file that defines it to `sources`",
            ),
            Symbol::Function(it) if home == Home::File && unwrapped.contains(&it) => {
                Diagnostic::error(
                    format!(
                        "`{name}` is `static` and stays in C, so Rust can call it only through a safe wrapper"
                    ),
                    format!(
                        "state the `length` of each of its pointers under {} in Scylla.toml, or take it out of `api`",
                        facts.table(it)
                    ),
                )
            }
            _ => continue,
        };
        errors.push(Problem::Fatal(error.at(declaration.name_span)));
    }
    for &record in &facts.ast.roles.crossing_records {
        let record = &facts.ast.records[record];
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
fn retreat(
    facts: Facts,
    cut: &Cut,
    problems: Vec<Problem>,
    choices: &mut Choices,
) -> Vec<Diagnostic> {
    let may_keep = facts.library.boundary.on_unsupported == OnUnsupported::Opaque;
    let (mut errors, mut has_new_copies) = (Vec::new(), false);
    for problem in problems {
        let (culprits, error) = match problem {
            Problem::Unenterable(it, error) if cut.untranslated.contains(&it) => {
                (SortedSet::new(), error)
            }
            Problem::Unenterable(it, error) if !cut.exposed.contains(&it) => {
                choices.copied.insert(it, error);
                has_new_copies = true;
                continue;
            }
            Problem::Unenterable(it, error) | Problem::In(it, error) => ([it].into(), error),
            Problem::Untranslatable(error) => (culprits(facts, cut, error.span), error),
            Problem::Fatal(error) => (SortedSet::new(), error),
        };
        if !may_keep || culprits.is_empty() {
            errors.push(error);
            continue;
        }
        for function in culprits {
            match cut.is_only_c(facts, function) {
                true => drop(choices.unwrapped.insert(function)),
                false => drop(choices.unsupported.entry(function).or_insert(error.clone())),
            }
        }
    }
    // With fewer crossings, the other problems may be gone.
    if has_new_copies { Vec::new() } else { errors }
}

/// The functions that have to stay C for an error at `span` to go away. Each is a step forward.
fn culprits(facts: Facts, cut: &Cut, span: Option<Span>) -> SortedSet<FunctionRef> {
    let is_here = |&symbol: &Symbol| {
        let extent = facts.declaration(symbol).extent;
        facts.is_defined(symbol)
            && span.is_some_and(|it| {
                it.file == extent.file && (extent.start..extent.end).contains(&it.start)
            })
    };
    let wrapped = facts
        .ast
        .api
        .functions
        .iter()
        .filter(|&&it| cut.is_only_c(facts, it));
    let candidates = cut
        .rust
        .iter()
        .copied()
        .chain(wrapped.map(|&it| Symbol::Function(it)));
    let as_functions = |symbol| match symbol {
        Symbol::Function(function) => [function].into(),
        Symbol::Global(_) => cut.rust_users(facts, symbol),
    };
    let found: SortedSet<_> = candidates.filter(is_here).flat_map(as_functions).collect();
    if !found.is_empty() {
        return found;
    }
    // The error is in code that is not the user's, so any translated function may lead to it.
    let translated = cut.rust.iter().copied().filter(|&it| facts.is_defined(it));
    translated.flat_map(as_functions).collect()
}
