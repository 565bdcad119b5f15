//! The libraries of a crate, read as its build script would read them.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::arguments::{Build, Selection};
use super::package::Package;
use super::shell::Shell;
use super::{Failure, Outcome, counted};
use crate::builder::{Production, is_internal, isolate};
use crate::c_half::Destination;
use crate::cargo::configuration::{self, Configuration};
use crate::diagnostic::Diagnostic;
use crate::generated::GeneratedRust;
use crate::library::Library;
use crate::manifest::{self, Anchors, Folders};
use crate::source::Sources;
use crate::translate::{Observer, Translation, translate};

/// What decides a translation, apart from the files.
#[derive(Clone)]
pub struct Setting {
    pub manifest_path: PathBuf,
    pub target: String,
    pub features: BTreeSet<String>,
}

pub struct Project<'a> {
    pub setting: Setting,
    pub anchors: Anchors,
    shell: &'a Shell,
    /// Holds the manifest alone.
    sources: Sources,
}

/// One run of the translator.
pub struct Attempt {
    pub translation: Option<Translation>,
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
}

impl Setting {
    pub fn new(package: &Package, build: &Build) -> Result<Self, Diagnostic> {
        let beside = || package.folder.join("Scylla.toml");
        Ok(Self {
            manifest_path: build.scylla_toml.clone().unwrap_or_else(beside),
            target: package.configuration.target(build.target.as_deref())?,
            features: package.features(build)?,
        })
    }
}

pub fn host() -> Result<String, Diagnostic> {
    configuration::host().map_err(|error| Diagnostic::error(error, "put rustc on the PATH"))
}

fn subject(library: &Library) -> String {
    let files = counted(library.sources.len(), "file");
    format!("{} ({files})", library.name)
}

impl<'a> Project<'a> {
    pub fn select(
        selection: &Selection,
        package: &Package,
        shell: &'a Shell,
    ) -> Outcome<(Self, Vec<Library>)> {
        let setting = Setting::new(package, &selection.build)?;
        Self::open(setting, &selection.libraries, package, shell)
    }

    /// An empty `selection` means every library.
    pub fn open(
        setting: Setting,
        selection: &[String],
        package: &Package,
        shell: &'a Shell,
    ) -> Outcome<(Self, Vec<Library>)> {
        let target = Some(setting.target.as_str());
        let rustflags = package.configuration.rustflags(&setting.target)?;
        let (mut sources, mut diagnostics) = (Sources::default(), Vec::new());
        let manifest = manifest::load(
            &setting.manifest_path,
            selection,
            &Configuration::with_features(target, setting.features.clone())
                .with_rustflags(rustflags),
            Folders {
                working: &package.folder,
                out_dir: &package.scratch,
            },
            &mut sources,
            &mut diagnostics,
        );
        let project = Self {
            setting,
            anchors: manifest.anchors,
            shell,
            sources,
        };
        project.show(&diagnostics, &project.sources);
        match diagnostics.iter().any(Diagnostic::is_error) {
            true => Err(Failure::Explained),
            false => Ok((project, manifest.libraries)),
        }
    }

    pub fn show<'d>(
        &self,
        diagnostics: impl IntoIterator<Item = &'d Diagnostic>,
        sources: &Sources,
    ) {
        for diagnostic in diagnostics.into_iter().collect::<BTreeSet<_>>() {
            self.shell.diagnostic(diagnostic, sources, &self.anchors);
        }
    }

    /// Shows none of the diagnostics.
    pub fn attempt(
        &self,
        library: &Library,
        observer: &mut (impl Observer + Send),
    ) -> Outcome<Attempt> {
        let (mut sources, mut diagnostics) = (self.sources.clone(), Vec::new());
        let work = || {
            // Asked first, so that a missing libclang is not taken for a fault of the C.
            crate::clang::resource_directory()?;
            Ok::<_, Diagnostic>(translate(library, &mut sources, &mut diagnostics, observer))
        };
        let subject = subject(library);
        let result =
            (self.shell).progress("Translating", &subject, || isolate(&library.name, work));
        let translation = result.map_err(Failure::Bug)??;
        Ok(Attempt {
            translation: translation.filter(|_| !diagnostics.iter().any(Diagnostic::is_error)),
            sources,
            diagnostics,
        })
    }

    /// Shows the errors of an attempt that failed.
    pub fn insist(&self, attempt: Attempt) -> Outcome<(Translation, Sources)> {
        self.show(
            attempt.diagnostics.iter().filter(|it| it.is_error()),
            &attempt.sources,
        );
        Ok((attempt.translation.ok_or(Failure::Found)?, attempt.sources))
    }

    /// The Rust that a build would give: from a fresh frozen copy, and with the bindings of what
    /// stays C, which is compiled for that. Shows the errors, if there are any.
    pub fn produce(&self, library: &mut Library, package: &Package) -> Outcome<GeneratedRust> {
        let (mut sources, mut diagnostics) = (self.sources.clone(), Vec::new());
        let (subject, folder) = (subject(library), package.scratch.join("c"));
        let destination = Destination {
            folder: &folder.join(&library.name),
            is_build_script: false,
        };
        let production = Production {
            library,
            anchors: &self.anchors,
            destination,
        };
        let run = || production.run(&mut sources, &mut diagnostics);
        let product = self.shell.progress("Translating", &subject, run);
        diagnostics.retain(Diagnostic::is_error);
        if let Some(product) = product.filter(|_| diagnostics.is_empty()) {
            return Ok(product.rust);
        }
        if let Some(bug) = diagnostics.iter().find(|it| is_internal(it)) {
            return Err(Failure::Bug(bug.clone()));
        }
        // A missing libclang is no fault of the C.
        crate::clang::resource_directory()?;
        self.show(&diagnostics, &sources);
        Err(Failure::Found)
    }

    /// For a command whose Rust has to stand without the C. `done` completes "it cannot be …".
    pub fn translate_wholly(
        &self,
        library: &Library,
        done: &str,
    ) -> Outcome<(GeneratedRust, Sources)> {
        let (translation, sources) = self.insist(self.attempt(library, &mut ())?)?;
        let Some(c_half) = &translation.c_half else {
            return Ok((translation.rust, sources));
        };
        let error = Diagnostic::error(
            format!(
                "library `{}` keeps functions in C, so it cannot be {done}",
                library.name
            ),
            "translate them, supply them in Rust, or take their callers out of `api`",
        );
        self.show(
            [&error.at(library.span).note(c_half.report.trim_end())],
            &sources,
        );
        Err(Failure::Found)
    }
}
