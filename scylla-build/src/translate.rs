//! The pipeline, from a resolved library to the text of its Rust modules.

use crate::clang::ast::Ast;
use crate::diagnostic::Diagnostic;
use crate::library::Library;
use crate::source::Sources;
use crate::{analysis, clang, ffi, lower, minic, plan, refine, rust};

pub struct Translation {
    /// They share one folder. `mod.rs` is the root, and declares the others.
    pub files: Vec<GeneratedFile>,
    pub needs_bytemuck: bool,
    /// What the C compiler has to build, if anything stays C.
    pub c_half: Option<ffi::CHalf>,
}

#[derive(PartialEq)]
pub struct GeneratedFile {
    pub name: String,
    pub text: String,
}

/// Is shown what the stages make. With a boundary they may run several times, and the last counts.
pub trait Observer {
    fn lowered(&mut self, _: &minic::Program) {}
    fn planned(&mut self, _: &Ast, _: &plan::Plan, _: &Sources) {}
    fn kept(&mut self, _: &Ast, _: &[ffi::Kept]) {}
}

impl Observer for () {}

/// `None` means that `diagnostics` gained an error. Either way, `sources` gains every file read.
pub fn translate(
    library: &Library,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
    observer: &mut dyn Observer,
) -> Option<Translation> {
    let ast = clang::read(library, sources, diagnostics)?;
    // Only a library that may have untranslated functions is surveyed.
    if !ast.survey.units.is_empty() {
        return ffi::translate(ast, library, sources, diagnostics, observer);
    }
    let mut program = lower::lower(&ast, library, sources, diagnostics)?;
    observer.lowered(&program);
    polish(&mut program, diagnostics);
    let plan = plan::plan(&mut program, diagnostics)?;
    observer.planned(&ast, &plan, sources);
    Some(rust::write(&plan))
}

/// The stages between lowering and planning.
pub fn polish(program: &mut minic::Program, diagnostics: &mut Vec<Diagnostic>) {
    diagnostics.extend(analysis::warnings(program));
    refine::refine(program);
    // A broken invariant would otherwise surface as wrong Rust.
    if let Err(problem) = minic::check(program) {
        panic!("Mini-C is ill-formed: {problem}");
    }
}
