//! Makes one library: its Rust, from a frozen copy or from the C, and an archive of what stays C.

use std::path::PathBuf;

use super::isolate::isolate;
use crate::diagnostic::Diagnostic;
use crate::ffi;
use crate::frozen::{self, Thawed};
use crate::library::Library;
use crate::manifest::Anchors;
use crate::source::Sources;
use crate::translate::{Translation, translate};

pub struct Production<'a> {
    pub library: &'a mut Library,
    pub anchors: &'a Anchors,
    pub site: ffi::Site<'a>,
}

pub struct Product {
    pub translation: Translation,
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
        match ffi::build(translation, self.library, self.site, sources, diagnostics) {
            Ok((translation, c_archive)) => Some(Product {
                translation,
                c_archive,
            }),
            Err(errors) => {
                for mut error in errors {
                    error.span.get_or_insert(self.library.span);
                    diagnostics.push(error);
                }
                None
            }
        }
    }

    fn thaw_or_translate(
        &self,
        sources: &mut Sources,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Translation> {
        let not_thawed = match frozen::thaw(self.library, self.anchors, sources) {
            Thawed::Fresh(translation, warning) => {
                diagnostics.extend(warning);
                return Some(translation);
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
