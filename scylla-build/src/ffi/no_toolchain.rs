//! Stands in for `c_half` when the `opaque` feature is off, to say that it is needed.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::cut::Cut;
use super::facts::Facts;
use crate::clang::ast::FunctionRef;
use crate::diagnostic::Diagnostic;
use crate::library::Library;
use crate::minic::Program;
use crate::translate::GeneratedFile;

pub struct CHalf {
    pub report: String,
}

pub fn write(_: Facts, _: &Cut, _: &Program, _: &BTreeSet<FunctionRef>, _: bool) -> CHalf {
    CHalf {
        report: String::new(),
    }
}

pub fn compile(
    c_half: &CHalf,
    library: &Library,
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
