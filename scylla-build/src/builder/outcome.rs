//! What a build returns.

use std::fmt;
use std::path::{Path, PathBuf};

/// The result of a successful build.
#[derive(Debug)]
pub struct Output {
    pub(super) libraries: Vec<TranslatedLibrary>,
    pub(super) warnings: Vec<String>,
}

impl Output {
    /// The libraries that were translated, in order of name.
    pub fn libraries(&self) -> &[TranslatedLibrary] {
        &self.libraries
    }

    /// Each warning as a person should see it. The wording may change between versions.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// Where the Rust for one library is, and the C that it came from.
#[derive(Debug)]
pub struct TranslatedLibrary {
    pub(super) name: String,
    pub(super) root: PathBuf,
    pub(super) c_sources: Vec<PathBuf>,
    /// For each of the sources.
    pub(super) c_flags: Vec<Vec<String>>,
    pub(super) c_archive: Option<PathBuf>,
}

impl TranslatedLibrary {
    /// The `name` of `[library.name]`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The library's `mod.rs`. Its other modules are in the same folder.
    pub fn root(&self) -> &Path {
        &self.root
    }

    /// The C files, with globs and `dep:` paths resolved.
    pub fn c_sources(&self) -> &[PathBuf] {
        &self.c_sources
    }

    /// Each C file with its include paths, defines and flags, but not the target. They let a C
    /// compiler build the original, to compare the two.
    pub fn c_files(&self) -> impl Iterator<Item = (&Path, &[String])> {
        let flags = self.c_flags.iter().map(Vec::as_slice);
        self.c_sources.iter().map(PathBuf::as_path).zip(flags)
    }

    /// The flags of the first of [`c_files`](Self::c_files). They are those of every file, unless
    /// the manifest has `files` tables.
    pub fn c_flags(&self) -> &[String] {
        &self.c_flags[0]
    }

    /// The static library of the functions that stay C, if any do. In a build script, Cargo is told
    /// to link it. `report.txt` beside it says why each of them is there.
    pub fn c_archive(&self) -> Option<&Path> {
        self.c_archive.as_deref()
    }
}

/// Every error of a failed build. It displays as rustc's errors do, over many lines.
pub struct Error {
    pub(super) reports: Vec<String>,
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.reports.join("\n\n"))
    }
}

/// `unwrap` and a `main` that returns an error both print this form, mid-line.
impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Scylla cannot translate the C\n\n{self}\n")
    }
}

impl std::error::Error for Error {}
