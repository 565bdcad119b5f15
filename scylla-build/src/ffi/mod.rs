//! Libraries with functions that are not translated: opaque ones, which stay C, and supplied ones,
//! which the user writes in Rust.
//!
//! Where the library is cut depends on what translates, so this runs the pipeline until it does.

mod addresses;
mod behind;
#[cfg_attr(not(feature = "opaque"), path = "no_toolchain.rs")]
mod c_half;
mod crossings;
mod cut;
mod extents;
mod facts;
mod hidden_state;
mod problems;
mod reading;
mod report;
mod safety;
mod settings;
mod signature;
mod stubs;
mod symbols;
mod term;
mod validate;

pub use c_half::{CHalf, build};
pub use report::Kept;
pub use settings::*;
pub use term::Term;
#[cfg(feature = "command")]
pub use {c_half::c_compiler, term::Operator};

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::path::Path;

use crate::clang::ast::{Ast, FunctionRef};
use crate::diagnostic::Diagnostic;
use crate::library::Library;
use crate::minic::Crossing;
use crate::source::Sources;
use crate::translate::{Observer, Translation, polish};
use crate::{lower, plan, rust};
use cut::{Choices, Cut};
use facts::Facts;
use problems::Problem;

/// Where the C half is built.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "opaque"), expect(dead_code))]
pub struct Site<'a> {
    pub folder: &'a Path,
    /// Whether Cargo reads our output, and is told how to link.
    pub is_build_script: bool,
}

/// `None` means that `diagnostics` gained an error.
pub fn translate(
    mut ast: Ast,
    library: &Library,
    sources: &Sources,
    diagnostics: &mut Vec<Diagnostic>,
    observer: &mut dyn Observer,
) -> Option<Translation> {
    let effects = OnceCell::new();
    diagnostics.extend(validate::validate(Facts::new(
        &ast, library, sources, &effects,
    )));
    let api = ast.api.functions.clone();
    let mut choices = Choices::default();
    while !diagnostics.iter().any(Diagnostic::is_error) {
        let facts = Facts::new(&ast, library, sources, &effects);
        let cut = Cut::new(facts, &api, &mut choices);
        let is_unwrapped = |&it: &FunctionRef| {
            cut.is_only_c(facts, it)
                && (choices.unwrapped.contains(&it) || !signature::can_wrap(facts, it))
        };
        let unwrapped: BTreeSet<_> = api.iter().copied().filter(is_unwrapped).collect();
        ast.roles = cut.roles(facts);
        ast.api.functions.clone_from(&api);
        ast.api.functions.retain(|it| !unwrapped.contains(it));
        let facts = Facts::new(&ast, library, sources, &effects);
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
            Err(problems) => {
                diagnostics.extend(problems::retreat(facts, &cut, problems, &mut choices))
            }
        }
    }
    None
}

/// Gives the translation and its warnings.
fn attempt(
    facts: Facts,
    cut: &Cut,
    unwrapped: &BTreeSet<FunctionRef>,
    observer: &mut dyn Observer,
) -> Result<(Translation, Vec<Diagnostic>), Vec<Problem>> {
    let untranslatable = |diagnostics: Vec<Diagnostic>| {
        let errors = diagnostics.into_iter().filter(Diagnostic::is_error);
        errors.map(Problem::Untranslatable).collect()
    };
    let mut problems = problems::unlinkable(facts, cut, unwrapped);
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
