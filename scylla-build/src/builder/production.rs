//! Makes one library: its Rust, from a frozen copy or from the C, and an archive of what stays C.

use std::path::PathBuf;

#[cfg(feature = "opaque")]
use super::agreement;
use super::isolate::isolate;
use crate::c_half::Destination;
use crate::diagnostic::Diagnostic;
use crate::frozen::{self, Thawed};
use crate::generated::GeneratedRust;
use crate::library::Library;
use crate::manifest::Anchors;
use crate::source::Sources;
use crate::translate::{Translation, translate};

pub struct Production<'a> {
    pub library: &'a mut Library,
    pub anchors: &'a Anchors,
    #[cfg_attr(not(feature = "opaque"), expect(dead_code))]
    pub destination: Destination<'a>,
}

pub struct Product {
    pub rust: GeneratedRust,
    pub c_archive: Option<PathBuf>,
}

impl Production<'_> {
    /// `None` means that `diagnostics` gained an error. Either way, `sources` gains every file read.
    pub fn run(
        mut self,
        sources: &mut Sources,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Product> {
        let name = self.library.name.clone();
        let work = || {
            let product = self.produce(sources, diagnostics);
            let is_explained = product.is_some() || diagnostics.iter().any(Diagnostic::is_error);
            assert!(is_explained, "the translator gave up without a reason");
            product
        };
        isolate(&name, work).unwrap_or_else(|error| {
            diagnostics.push(error);
            None
        })
    }

    fn produce(
        &mut self,
        sources: &mut Sources,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Product> {
        let translation = self.thaw_or_translate(sources, diagnostics)?;
        if translation.c_half.is_none() {
            let (rust, c_archive) = (translation.rust, None);
            return Some(Product { rust, c_archive });
        }
        #[cfg(feature = "opaque")]
        let built = agreement::build(
            translation,
            self.library,
            self.destination,
            sources,
            diagnostics,
        );
        #[cfg(not(feature = "opaque"))]
        let built = Err(vec![self.missing_feature(translation)]);
        let report = |errors: Vec<Diagnostic>| {
            for mut error in errors {
                error.span.get_or_insert(self.library.span);
                diagnostics.push(error);
            }
        };
        built.map_err(report).ok()
    }

    #[cfg(not(feature = "opaque"))]
    fn missing_feature(&self, translation: Translation) -> Diagnostic {
        let report = translation.c_half.map(|it| it.report).unwrap_or_default();
        Diagnostic::error(
            format!(
                "library `{}` keeps functions in C, which needs a feature that is off",
                self.library.name
            ),
            "in Cargo.toml, give `scylla-build` its default features, or `features = [\"opaque\"]`",
        )
        .note(report.trim_end())
    }

    fn thaw_or_translate(
        &self,
        sources: &mut Sources,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Translation> {
        let not_thawed = match frozen::thaw(self.library, self.anchors, sources) {
            Thawed::Fresh(rust, warning) => {
                diagnostics.extend(warning);
                return Some(Translation { rust, c_half: None });
            }
            Thawed::Stale(warning) => Some(diagnostics.push_mut(warning).message.clone()),
            Thawed::Unsuitable(note) => Some(note),
            Thawed::NeverFrozen => None,
        };
        let translation = translate(self.library, sources, diagnostics, &mut ());
        // Whoever relied on the copy may have no libclang, and a failed build shows no warnings.
        if let Some(error) = diagnostics.iter_mut().find(|it| it.is_error()) {
            error.notes.extend(not_thawed);
        }
        translation
    }
}
