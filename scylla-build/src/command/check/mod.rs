//! `check`: how far the migration has come, and what stands in its way.

mod html;
mod report;
mod suspects;
mod text;

use std::fs;
use std::path::Path;

use super::arguments::Check;
use super::changes::Changes;
use super::package::Package;
use super::project::Project;
use super::shell::Shell;
use super::{Failure, Outcome};
use crate::diagnostic::Diagnostic;
use crate::plan::Plan;
use report::Report;

pub fn run(options: &Check, package: &Package, shell: &Shell) -> Outcome {
    if let Some(path) = &options.html {
        require_ours(path)?;
    }
    let (project, libraries) = Project::select(&options.selection, package, shell)?;
    let (mut reports, mut is_refused) = (Vec::new(), false);
    for mut library in libraries {
        let study = |_: &_, plan: &Plan, _: &_| suspects::find(plan.program);
        let (examination, refused) = project.examine_leniently(&mut library, &study)?;
        let attempt = refused.as_ref().unwrap_or(&examination.attempt);
        let report = Report::new(
            &library.name,
            refused.is_none(),
            &examination,
            &project.anchors,
        );
        // The report lists casts and what stays C in a shorter form.
        let is_listed = |it: &Diagnostic| refused.is_none() && report.mentions(it.span);
        let others = attempt.diagnostics.iter().filter(|it| !is_listed(it));
        project.show(
            others.filter(|it| !examination.puns.contains(it)),
            &attempt.sources,
        );
        is_refused |= refused.is_some();
        if examination.attempt.translation.is_some() {
            shell.report("check", &report);
            reports.push(report);
        }
    }
    if let Some(path) = options.html.as_ref().filter(|_| !reports.is_empty()) {
        let mut changes = Changes::new(&package.folder);
        changes.update(path.clone(), html::page(package.name(), &reports));
        changes.apply(false, shell)?;
    }
    if is_refused {
        Err(Failure::Found)
    } else {
        Ok(())
    }
}

/// A slip such as `--html src/lib.rs` must cost nothing.
fn require_ours(path: &Path) -> Result<(), Diagnostic> {
    let is_ours = |old: Vec<u8>| old.is_empty() || old.starts_with(html::OPENING.as_bytes());
    if !path.exists() || path.is_file() && fs::read(path).is_ok_and(is_ours) {
        return Ok(());
    }
    Err(Diagnostic::error(
        format!(
            "{} exists, and is not a page that Scylla wrote",
            path.display()
        ),
        "give `--html` the name of a new file",
    ))
}
