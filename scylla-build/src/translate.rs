//! The pipeline, from a resolved library to the text of its Rust modules.

use crate::diagnostic::Diagnostic;
use crate::library::Library;
use crate::source::Sources;
use crate::{analysis, lower, minic, plan, refine, rust};

#[derive(Debug)]
pub struct Translation {
    /// They share one folder. `mod.rs` is the root, and declares the others.
    pub files: Vec<GeneratedFile>,
    pub needs_bytemuck: bool,
}

#[derive(Debug)]
pub struct GeneratedFile {
    pub name: String,
    pub text: String,
}

/// `None` means that `diagnostics` gained an error. Either way, `sources` gains every file read.
pub fn translate(
    library: &Library,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Translation> {
    let mut program = lower::program(library, sources, diagnostics)?;
    diagnostics.extend(analysis::warnings(&program));
    refine::refine(&mut program);
    // A broken invariant would otherwise surface as wrong Rust.
    if let Err(problem) = minic::check(&program) {
        panic!("Mini-C is ill-formed: {problem}");
    }
    let plan = plan::plan(&mut program, diagnostics)?;
    Some(rust::write(&plan))
}
