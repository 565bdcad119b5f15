//! Decides which functions are translated, which are opaque and stay C, and which the user supplies
//! in Rust, and what may be assumed of those that are not translated.
//!
//! Where the library is cut depends on what translates, so `search` tries cuts until one does.

pub mod addresses;
mod dossier;
mod hidden_state;
mod problems;
pub mod reading;
mod report;
pub mod safety;
mod sides;
pub mod signature;
#[cfg(test)]
mod tests;
mod validate;

pub use dossier::Dossier;
pub use problems::Problem;
pub use report::{Kept, report};
pub use sides::Cut;

use crate::clang::ast::Ast;
use crate::diagnostic::Diagnostic;
use crate::library::Library;
use crate::source::Sources;
use reading::Readings;
use sides::Concessions;

/// Finds a cut for which `translate` succeeds, and leaves its roles in `ast`. Each round only moves
/// functions towards C, so the search ends. `None` means that `diagnostics` gained an error.
pub fn search<T>(
    ast: &mut Ast,
    library: &Library,
    sources: &Sources,
    diagnostics: &mut Vec<Diagnostic>,
    mut translate: impl FnMut(Dossier, &Cut, &mut Vec<Diagnostic>) -> Result<T, Vec<Problem>>,
) -> Option<(T, Cut)> {
    let readings = Readings::new(ast);
    let dossier = Dossier::new(ast, library, sources, &readings);
    // Only a library that may have untranslated functions is surveyed.
    if ast.survey.units.is_empty() {
        let nothing = Cut::default();
        return Some((translate(dossier, &nothing, diagnostics).ok()?, nothing));
    }
    diagnostics.extend(validate::validate(dossier));
    let api = ast.api.functions.clone();
    let mut concessions = Concessions::default();
    while !diagnostics.iter().any(Diagnostic::is_error) {
        let dossier = Dossier::new(ast, library, sources, &readings);
        let cut = Cut::new(dossier, &api, &mut concessions);
        ast.roles = cut.roles(dossier);
        ast.api.functions.clone_from(&api);
        ast.api.functions.retain(|it| !cut.unwrapped.contains(it));

        let dossier = Dossier::new(ast, library, sources, &readings);
        let mut warnings = Vec::new();
        let outcome =
            problems::check(dossier, &cut).and_then(|()| translate(dossier, &cut, &mut warnings));
        match outcome {
            Ok(translation) => {
                diagnostics.extend(warnings);
                diagnostics.extend(cut.kept.iter().filter_map(|it| it.warning(dossier)));
                ast.api.functions = api;
                return Some((translation, cut));
            }
            Err(problems) => {
                diagnostics.extend(problems::retreat(dossier, &cut, problems, &mut concessions));
            }
        }
    }
    None
}
