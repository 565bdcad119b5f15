//! The pipeline, from a resolved library to the text of its Rust modules and of its C half.

use crate::c_half::{self, CHalf};
use crate::clang::ast::Ast;
use crate::cut::{self, Cut, Dossier, Kept, Problem};
use crate::diagnostic::Diagnostic;
use crate::generated::GeneratedRust;
use crate::library::Library;
use crate::source::Sources;
use crate::{analysis, clang, crossings, interface, lower, minic, plan, refine, rust};

pub struct Translation {
    pub rust: GeneratedRust,
    /// What the C compiler has to build, if anything stays C.
    pub c_half: Option<CHalf>,
}

/// Is shown what the stages make. They run once for each cut that is tried, and the last counts.
pub trait Observer {
    fn lowered(&mut self, _: &minic::Program) {}
    fn planned(&mut self, _: &Ast, _: &plan::Plan, _: &Sources) {}
    fn kept(&mut self, _: &Ast, _: &[Kept]) {}
}

impl Observer for () {}

/// `None` means that `diagnostics` gained an error. Either way, `sources` gains every file read.
pub fn translate(
    library: &Library,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
    observer: &mut dyn Observer,
) -> Option<Translation> {
    let mut ast = clang::read(library, sources, diagnostics)?;
    let (translation, cut) = cut::search(
        &mut ast,
        library,
        sources,
        diagnostics,
        |dossier, cut, diagnostics| translate_with(dossier, cut, diagnostics, observer),
    )?;
    observer.kept(&ast, &cut.kept);
    Some(translation)
}

/// The stages that depend on the cut.
fn translate_with(
    dossier: Dossier,
    cut: &Cut,
    diagnostics: &mut Vec<Diagnostic>,
    observer: &mut dyn Observer,
) -> Result<Translation, Vec<Problem>> {
    let mut program = lower::lower(dossier.ast, dossier.library, dossier.sources, diagnostics)
        .ok_or_else(|| Problem::refusals(diagnostics))?;
    crossings::complete(dossier, cut, &mut program)?;
    observer.lowered(&program);
    diagnostics.extend(analysis::warnings(&program));

    refine::refine(&mut program);
    crossings::hide_from_api(dossier, &mut program);
    if let Err(errors) = interface::apply(dossier.library, &mut program) {
        diagnostics.extend(errors);
        return Err(Problem::refusals(diagnostics));
    }
    // A broken invariant would otherwise surface as wrong Rust.
    if let Err(problem) = minic::check(&program) {
        panic!("Mini-C is ill-formed: {problem}");
    }

    let plan =
        plan::plan(&mut program, diagnostics).ok_or_else(|| Problem::refusals(diagnostics))?;
    observer.planned(dossier.ast, &plan, dossier.sources);

    let rust = rust::write(&plan);
    let c_half = c_half::write(dossier, cut, plan.program, rust.tracks_memory);
    Ok(Translation { rust, c_half })
}
