//! Stands in for `c_half` when the `opaque` feature is off, to say that it is needed.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::Site;
use super::cut::Cut;
use super::facts::Facts;
use crate::clang::ast::FunctionRef;
use crate::diagnostic::Diagnostic;
use crate::library::Library;
use crate::minic::Program;
use crate::source::Sources;
use crate::translate::Translation;

pub struct CHalf {
    pub report: String,
}

pub fn write(_: Facts, _: &Cut, _: &Program, _: &BTreeSet<FunctionRef>, _: bool) -> CHalf {
    CHalf {
        report: String::new(),
    }
}

pub fn build(
    translation: Translation,
    library: &mut Library,
    _: Site,
    _: &mut Sources,
    _: &mut Vec<Diagnostic>,
) -> Result<(Translation, Option<PathBuf>), Vec<Diagnostic>> {
    let Some(c_half) = &translation.c_half else {
        return Ok((translation, None));
    };
    let error = Diagnostic::error(
        format!(
            "library `{}` keeps functions in C, which needs a feature that is off",
            library.name
        ),
        "in Cargo.toml, give `scylla-build` its default features, or `features = [\"opaque\"]`",
    );
    Err(vec![error.note(c_half.report.trim_end())])
}
