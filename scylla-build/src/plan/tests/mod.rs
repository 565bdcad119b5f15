//! C beside its plan. With `UPDATE_EXPECT=1`, a run writes the plans in.

mod forms;
mod reasons;
mod rounds;

use std::fs;

use crate::cargo::configuration::Configuration;
use crate::clang::ast::Ast;
use crate::manifest::{self, Folders};
use crate::plan::Plan;
use crate::source::Sources;
use crate::translate::{Observer, translate};

const HEADERS: &str = "#include <stdint.h>\n#include <stdlib.h>\n#include <string.h>\n";

struct Printed(String);

impl Observer for Printed {
    fn planned(&mut self, _: &Ast, plan: &Plan, _: &Sources) {
        self.0 = plan.to_string();
    }
}

/// `settings` is more lines for the library's table in `Scylla.toml`.
fn planned(c: &str, settings: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let (folder, mut printed) = (folder.path(), Printed(String::new()));
    let path = folder.join("Scylla.toml");
    fs::write(folder.join("sample.c"), [HEADERS, c].concat()).unwrap();
    fs::write(
        &path,
        format!("[library.sample]\nsources = ['sample.c']\n{settings}"),
    )
    .unwrap();
    let folders = Folders {
        working: folder,
        out_dir: folder,
    };
    let (sources, diagnostics) = (&mut Sources::default(), &mut Vec::new());
    let manifest = manifest::load(
        &path,
        &[],
        &Configuration::new(None),
        folders,
        sources,
        diagnostics,
    );
    let library = manifest.libraries.first();
    let translation = library.and_then(|it| translate(it, sources, diagnostics, &mut printed));
    assert!(translation.is_some(), "{c}\n{diagnostics:#?}");
    printed.0
}
