//! C beside its plan. With `UPDATE_EXPECT=1`, a run writes the plans in.

mod contexts;
mod example;
mod forms;
mod reasons;
mod rounds;

use crate::clang::ast::Ast;
use crate::manifest::testing::sample;
use crate::minic::Program;
use crate::plan::Plan;
use crate::source::Sources;
use crate::translate::{Observer, translate};

const HEADERS: &str = "#include <stdint.h>\n#include <stdlib.h>\n#include <string.h>\n";

/// What each stage makes of a file.
#[derive(Default)]
struct Stages {
    lowered: String,
    refined: String,
    plan: String,
    rust: String,
}

impl Observer for Stages {
    fn lowered(&mut self, program: &Program) {
        self.lowered = program.to_string();
    }

    fn planned(&mut self, _: &Ast, plan: &Plan, _: &Sources) {
        (self.refined, self.plan) = (plan.program.to_string(), plan.to_string());
    }
}

/// `settings` is more lines for the library's table in `Scylla.toml`.
fn stages(c: &str, settings: &str) -> Stages {
    let (sources, diagnostics) = (&mut Sources::default(), &mut Vec::new());
    let (library, _folder) = sample(&[HEADERS, c].concat(), settings, sources);
    let mut stages = Stages::default();
    let translation = translate(&library, sources, diagnostics, &mut stages);
    let translation = translation.unwrap_or_else(|| panic!("{c}\n{diagnostics:#?}"));
    let mut files = translation.rust.files.into_iter();
    stages.rust = files.find(|it| it.name == "sample.rs").unwrap().text;
    stages
}
