//! Stands in for cc and bindgen when the `opaque` feature is off.

use std::path::{Path, PathBuf};

use super::CHalf;
use crate::diagnostic::Diagnostic;
use crate::library::Library;
use crate::translate::GeneratedFile;

pub fn compile(
    c_half: &CHalf,
    library: &Library,
    _: (&[String], Option<&str>),
    _: &Path,
    _: &mut Vec<GeneratedFile>,
) -> Result<PathBuf, Diagnostic> {
    Err(Diagnostic::error(
        format!(
            "library `{}` keeps functions in C, which needs a feature that is off",
            library.name
        ),
        "in Cargo.toml, give `scylla-build` its default features, or `features = [\"opaque\"]`",
    )
    .note(c_half.report.trim_end()))
}
