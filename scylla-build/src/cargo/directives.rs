//! The `cargo::` lines of a build script. Cargo obeys any line of its output, so no text from the
//! user may start one.

use std::collections::BTreeSet;
use std::fmt;
use std::path::{Path, PathBuf};

use super::absent;
use crate::files::identity;

#[derive(Default)]
pub struct Directives {
    paths: BTreeSet<String>,
    variables: BTreeSet<String>,
    libraries: Vec<(String, String)>,
    /// The folder and the name of each.
    archives: Vec<(String, String)>,
    warnings: Vec<String>,
}

impl Directives {
    /// Reruns the build when a file changes, or anything below a folder.
    pub fn watch_path(&mut self, path: &Path, out_dir: &Path) {
        // A name that does not fit on a line is covered by watching a folder above it.
        let Some(text) = path.ancestors().find_map(single_line) else {
            return;
        };
        // Cargo would rerun us on every build for any of these.
        let watched = Path::new(text);
        if watched.exists() && !watched.starts_with(out_dir) && !holds(watched, out_dir) {
            self.paths.insert(text.to_owned());
        }
    }

    /// Reruns the build when one of `files` appears. Each `group` of them is given once.
    pub fn watch_absent(&mut self, files: &BTreeSet<PathBuf>, group: &str, out_dir: &Path) {
        let links = out_dir.join("absent-files").join(group);
        match absent::write_links(files, &links) {
            Ok(()) => self.paths.extend(single_line(&links).map(String::from)),
            // Windows and some file systems give us no links.
            Err(_) => {
                for folder in files
                    .iter()
                    .filter_map(|it| it.ancestors().find(|it| it.exists()))
                {
                    self.watch_path(folder, out_dir);
                }
            }
        }
    }

    pub fn watch_variables(&mut self, mut names: BTreeSet<String>) {
        names.retain(|name| fits_line(name));
        self.variables = names;
    }

    /// Tells `include_scylla!` which file declares a library.
    pub fn announce_library(&mut self, name: &str, declaration: &Path) {
        if let Some(path) = single_line(declaration) {
            self.libraries.push((name.to_owned(), path.to_owned()));
        }
    }

    /// Links a static library whose file is called `lib….a`.
    pub fn link(&mut self, archive: &Path) {
        let folder = archive.parent().and_then(single_line);
        let name = archive
            .file_stem()
            .and_then(|it| single_line(it.as_ref())?.strip_prefix("lib"));
        if let (Some(folder), Some(name)) = (folder, name) {
            self.archives.push((folder.to_owned(), name.to_owned()));
        }
    }

    pub fn warn(&mut self, text: &str) {
        for line in text.split(['\n', '\r']) {
            if !line.is_empty() {
                self.warnings.push(line.to_owned());
            }
        }
    }
}

impl fmt::Display for Directives {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for path in &self.paths {
            writeln!(out, "cargo::rerun-if-changed={path}")?;
        }
        for name in &self.variables {
            writeln!(out, "cargo::rerun-if-env-changed={name}")?;
        }
        for (name, path) in &self.libraries {
            writeln!(out, "cargo::rustc-env=SCYLLA_LIBRARY_{name}={path}")?;
        }
        for (folder, name) in &self.archives {
            writeln!(out, "cargo::rustc-link-search=native={folder}")?;
            writeln!(out, "cargo::rustc-link-lib=static={name}")?;
        }
        for line in &self.warnings {
            writeln!(out, "cargo::warning={line}")?;
        }
        Ok(())
    }
}

/// The path as Cargo would read it back from a directive, if it can be written in one.
pub fn single_line(path: &Path) -> Option<&str> {
    path.to_str().filter(|text| fits_line(text))
}

fn fits_line(text: &str) -> bool {
    !text.contains(['\n', '\r']) && text.trim() == text
}

/// Sees through `..` and links, as Cargo's scan of the folder does.
fn holds(folder: &Path, inner: &Path) -> bool {
    folder.is_dir() && identity(inner).starts_with(identity(folder))
}

#[cfg(test)]
mod tests {
    use super::*;

    const PACKAGE: &str = env!("CARGO_MANIFEST_DIR");

    fn watching(path: &str) -> String {
        let package = Path::new(PACKAGE);
        let mut directives = Directives::default();
        directives.watch_path(&package.join(path), &package.join("src/builder"));
        directives.to_string().replace(PACKAGE, "")
    }

    #[test]
    fn a_warning_cannot_start_a_directive() {
        let mut directives = Directives::default();
        directives.warn("odd\ncargo::rustc-cfg=a\rcargo::rustc-cfg=b");
        assert_eq!(
            directives.to_string(),
            "cargo::warning=odd\n\
             cargo::warning=cargo::rustc-cfg=a\n\
             cargo::warning=cargo::rustc-cfg=b\n"
        );
    }

    #[cfg(unix)]
    #[test]
    fn a_file_name_cannot_start_a_directive() {
        assert_eq!(
            watching("src/cargo/a\ncargo::rustc-cfg=b.c"),
            "cargo::rerun-if-changed=/src/cargo\n"
        );
    }

    #[test]
    fn paths_that_would_rerun_every_build_are_not_watched() {
        assert_eq!(watching("missing.c"), "");
        assert_eq!(watching("src/builder/mod.rs"), "");
        assert_eq!(watching("src/cargo/.."), "");
    }
}
