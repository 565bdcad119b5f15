//! Makes one program of the two halves.
//!
//! The C compiler gets copies that leave it no choice of header or branch. Its flags are given to
//! the translator too. Only if it cannot compile what libclang chose do both take its branches.

use std::path::PathBuf;

use super::production::Product;
use crate::c_half::Destination;
use crate::c_half::compile::{Failure, Toolchain, compile, follow_compiler};
use crate::diagnostic::Diagnostic;
use crate::library::Library;
use crate::source::Sources;
use crate::translate::{Translation, translate};

/// How many of the conditions on which the compilers differ an error shows.
const MOST_SHOWN: usize = 8;

struct Build<'a> {
    library: &'a mut Library,
    sources: &'a mut Sources,
    destination: Destination<'a>,
    toolchain: Toolchain,
    translation: Translation,
    /// Those of the translation.
    warnings: &'a mut Vec<Diagnostic>,
}

/// Compiles what `translation` leaves in C, and gives the archive with the translation that fits
/// it. That may be a new one, whose warnings then replace the old.
pub fn build(
    translation: Translation,
    library: &mut Library,
    destination: Destination,
    sources: &mut Sources,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Product, Vec<Diagnostic>> {
    let mut build = Build {
        toolchain: Toolchain::find(library, destination).map_err(|it| vec![it])?,
        library,
        sources,
        destination,
        translation,
        warnings,
    };
    build.share_flags()?;
    build.share_processor();
    let c_archive = match build.compile() {
        Err(Failure::Rejected(error)) => build.follow_compiler(error)?,
        other => other.map_err(|it| vec![it.into()])?,
    };
    let rust = build.translation.rust;
    Ok(Product { rust, c_archive })
}

impl Build<'_> {
    fn translate(&mut self) -> Result<(Translation, Vec<Diagnostic>), Vec<Diagnostic>> {
        let mut diagnostics = Vec::new();
        match translate(self.library, self.sources, &mut diagnostics, &mut ()) {
            Some(translation) => Ok((translation, diagnostics)),
            None => Err(diagnostics
                .into_iter()
                .filter(Diagnostic::is_error)
                .collect()),
        }
    }

    fn compile(&mut self) -> Result<Option<PathBuf>, Failure> {
        let Translation { c_half, rust } = &mut self.translation;
        let compile = |it| {
            compile(
                it,
                self.library,
                &self.toolchain,
                self.destination,
                &mut rust.files,
            )
        };
        c_half.as_ref().map(compile).transpose()
    }

    /// They come first, so that the manifest's override them.
    fn add_flags(&mut self, flags: &[String]) {
        for source in &mut self.library.sources {
            source.flags.splice(0..0, flags.iter().cloned());
        }
    }

    fn share_flags(&mut self) -> Result<(), Vec<Diagnostic>> {
        let flags = self.toolchain.meaningful.clone();
        if !flags.is_empty() {
            self.add_flags(&flags);
            let why = format!(
                "part of the library stays in C, so all of it is read with the C compiler's flags: {}",
                flags.join(" ")
            );
            (self.translation, *self.warnings) =
                self.translate().map_err(|it| explained(it, &why))?;
        }
        Ok(())
    }

    /// The C half may learn of the processor's extensions if the Rust is none the wiser. Otherwise
    /// a flag of whoever builds the crate could change its API, or have its C refused.
    fn share_processor(&mut self) {
        let flags = self.toolchain.processor.clone();
        if flags.is_empty() {
            return;
        }
        let plain = self.library.sources.clone();
        self.add_flags(&flags);
        match self.translate() {
            Ok((new, warnings)) if new.rust.files == self.translation.rust.files => {
                (self.translation, *self.warnings) = (new, warnings);
            }
            _ => self.library.sources = plain,
        }
    }

    fn follow_compiler(
        &mut self,
        rejection: Diagnostic,
    ) -> Result<Option<PathBuf>, Vec<Diagnostic>> {
        let followed = follow_compiler(self.library, &self.toolchain, self.destination.folder);
        let mut places = followed.map_err(|it| vec![it])?;
        if places.is_empty() {
            return Err(vec![rejection]);
        }
        places.truncate(MOST_SHOWN);
        let why = format!(
            "{} cannot compile the branches that libclang takes, so both took its own at:\n{}",
            self.toolchain.name(),
            places.join("\n")
        );
        (self.translation, *self.warnings) = self.translate().map_err(|it| explained(it, &why))?;
        self.compile().map_err(|it| vec![it.into()])
    }
}

fn explained(errors: Vec<Diagnostic>, why: &str) -> Vec<Diagnostic> {
    errors.into_iter().map(|it| it.note(why)).collect()
}
