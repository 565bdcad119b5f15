//! `api`: prints the public signatures, saves them, or compares them with those that were saved.

mod listing;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::fmt;
use std::path::Path;

use serde::Serialize;

use super::arguments::Api;
use super::changes::{self, Changes};
use super::package::Package;
use super::project::Project;
use super::shell::{BAD, GOOD, Shell, harmless};
use super::text::BYTE_ORDER_MARK;
use super::{Failure, Outcome, counted, paths};
use crate::diagnostic::Diagnostic;
use crate::library::Library;

const FOLDER: &str = "scylla-api";
/// Starts the first line of each listing, and so tells a saved copy from another file.
const HEADING: &str = "// library.";

#[derive(Serialize)]
struct Signatures {
    library: String,
    signatures: Vec<String>,
}

#[derive(Serialize)]
struct Difference<'a> {
    library: &'a str,
    removed: Vec<&'a str>,
    added: Vec<&'a str>,
}

pub fn run(options: &Api, package: &Package, shell: &Shell) -> Outcome {
    let (project, libraries) = Project::select(&options.selection, package, shell)?;
    let folder = (options.folder.clone()).unwrap_or_else(|| project.anchors.directory.join(FOLDER));
    let (mut changes, mut errors) = (Changes::new(&package.folder), Vec::new());
    if options.check && options.selection.libraries.is_empty() {
        errors.extend(lost_libraries(&folder, &libraries, package));
    }
    for library in libraries {
        let path = folder.join(format!("{}.txt", library.name));
        if options.save && !changes.watch(&path).is_some_and(|it| is_listing(&it)) {
            changes.require_absent(&path)?;
        }
        let now = Signatures::of(library, &project, package)?;
        if options.save {
            changes.update(path, now.to_string());
        } else if options.check {
            errors.extend(now.compare(&path, package, shell)?);
        } else {
            shell.report("api", &now);
        }
    }
    if (options.save || options.check) && changes.is_empty() && errors.is_empty() {
        shell.status("Unchanged", "the public signatures are as they were saved");
    } else if options.save {
        changes.apply(false, shell)?;
    }
    errors.iter().for_each(|it| shell.remark(it));
    errors.is_empty().then_some(()).ok_or(Failure::Found)
}

fn is_listing(text: &str) -> bool {
    (text.trim_start_matches(BYTE_ORDER_MARK)).starts_with(HEADING)
}

/// To remove a library, or to rename it, breaks all its callers.
fn lost_libraries(folder: &Path, libraries: &[Library], package: &Package) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    for path in paths::files_below(folder) {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        if path.parent() == Some(folder)
            && libraries.iter().all(|it| it.name != name)
            && changes::read(&path).is_ok_and(|it| is_listing(&it))
        {
            let path = paths::relative(&path, &package.folder);
            errors.push(Diagnostic::error(
                format!("library `{name}` is gone, which breaks its callers"),
                format!("if that is meant, remove {path}"),
            ));
        }
    }
    errors
}

impl Signatures {
    fn of(mut library: Library, project: &Project, package: &Package) -> Outcome<Self> {
        let rust = project.produce(&mut library, package)?;
        let files = rust.files.into_iter().map(|it| (it.name, it.text));
        let signatures = listing::public_api(&files.collect()).map_err(|error| {
            Failure::Bug(Diagnostic::error(
                format!("internal error: the translation cannot be read: {error}"),
                "this is a bug in Scylla: please report it, with the C",
            ))
        })?;
        Ok(Self {
            library: library.name,
            signatures,
        })
    }

    /// Reports the lines that differ, and gives the error that they amount to.
    fn compare(
        &self,
        path: &Path,
        package: &Package,
        shell: &Shell,
    ) -> Outcome<Option<Diagnostic>> {
        let library = &self.library;
        if !path.exists() {
            let path = paths::relative(path, &package.folder);
            let message = format!("the signatures of `{library}` have not been saved in {path}");
            let help = "run it with `--save` in place of `--check`";
            return Ok(Some(Diagnostic::error(message, help)));
        }
        let saved = changes::read(path)?;
        let mut before = Vec::from_iter(saved.trim_start_matches(BYTE_ORDER_MARK).lines());
        before.retain(|it| !it.is_empty() && !it.starts_with("//"));
        let now = Vec::from_iter(self.signatures.iter().map(String::as_str));
        let (removed, added) = (without(&before, &now), without(&now, &before));
        let (count, consequence) = match (removed.len(), added.len()) {
            (0, 0) => return Ok(None),
            (0, count) => (count, "new, and none has changed"),
            (count, _) => (count, "changed or gone, which can break its callers"),
        };
        let difference = Difference {
            library,
            removed,
            added,
        };
        shell.report("api-difference", &difference);
        let (lines, verb) = (
            counted(count, "line"),
            if count == 1 { "is" } else { "are" },
        );
        Ok(Some(Diagnostic::error(
            format!("{lines} of the API of `{library}` {verb} {consequence}"),
            "if that is meant, run it with `--save` in place of `--check`",
        )))
    }
}

fn without<'a>(lines: &[&'a str], others: &[&str]) -> Vec<&'a str> {
    let others = BTreeSet::from_iter(others.iter().copied());
    Vec::from_iter(lines.iter().copied().filter(|it| !others.contains(it)))
}

impl fmt::Display for Signatures {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{HEADING}{}", self.library)?;
        (self.signatures.iter()).try_for_each(|it| writeln!(out, "{it}"))
    }
}

impl fmt::Display for Difference<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{HEADING}{}", self.library)?;
        for line in &self.removed {
            writeln!(out, "{BAD}-{BAD:#} {}", harmless(line))?;
        }
        (self.added.iter()).try_for_each(|it| writeln!(out, "{GOOD}+{GOOD:#} {it}"))
    }
}
