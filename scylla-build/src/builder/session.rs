//! One build, from the settings to the files written.

use std::io::{self, ErrorKind};
use std::path::{self, Path, PathBuf};

use super::out_dir::OutDir;
use super::production::{Product, Production};
use super::render::render;
use super::{Builder, Error, Output, TranslatedLibrary};
use crate::c_half::Destination;
use crate::cargo::configuration::Configuration;
use crate::cargo::directives::{self, Directives};
use crate::cargo::{environment, package};
use crate::diagnostic::{Diagnostic, Severity};
use crate::generated::GeneratedFile;
use crate::library::Library;
use crate::manifest::{Anchors, Folders};
use crate::source::Sources;
use crate::{frozen, manifest};

pub fn run(settings: &Builder) -> (Result<Output, Error>, Directives) {
    let mut session = match Session::new(settings) {
        Ok(session) => session,
        Err(error) => {
            let reports = vec![render(&error, &Sources::default(), Path::new(""))];
            return (Err(Error { reports }), Directives::default());
        }
    };
    let libraries = session.build();
    session.finish(libraries)
}

struct Session<'a> {
    settings: &'a Builder,
    manifest_path: PathBuf,
    working_folder: PathBuf,
    out_dir: PathBuf,
    target: Option<String>,
    /// Holds the manifest alone.
    sources: Sources,
    directives: Directives,
    errors: Vec<String>,
    warnings: Vec<String>,
}

impl<'a> Session<'a> {
    fn new(settings: &'a Builder) -> Result<Self, Diagnostic> {
        let manifest_path = settings.manifest.clone().unwrap_or_else(|| {
            let cargo_toml = package::current().unwrap_or_default();
            cargo_toml.with_file_name("Scylla.toml")
        });
        let out_dir = match (&settings.out_dir, environment::var("OUT_DIR")) {
            (Some(chosen), _) => absolute(chosen)?,
            (None, Some(cargos)) => absolute(&Path::new(&cargos).join("scylla"))?,
            (None, None) => {
                return Err(Diagnostic::error(
                    "there is nowhere to write the Rust, because `OUT_DIR` is not set",
                    "call Scylla from build.rs, or choose a folder with `Builder::out_dir`",
                ));
            }
        };
        if settings.cargo_directives && directives::single_line(&out_dir).is_none() {
            return Err(Diagnostic::error(
                format!("Cargo cannot be told about the folder {out_dir:?}"),
                "build in a folder whose path is one line of UTF-8",
            ));
        }
        Ok(Self {
            settings,
            manifest_path: absolute(&manifest_path)?,
            working_folder: absolute(Path::new("."))?,
            out_dir,
            target: settings
                .target
                .clone()
                .or_else(|| environment::text("TARGET")),
            sources: Sources::default(),
            directives: Directives::default(),
            errors: Vec::new(),
            warnings: Vec::new(),
        })
    }

    fn build(&mut self) -> Vec<TranslatedLibrary> {
        let mut diagnostics = Vec::new();
        let manifest = manifest::load(
            &self.manifest_path,
            &self.settings.libraries,
            &Configuration::new(self.target.as_deref()),
            Folders {
                working: &self.working_folder,
                out_dir: &self.out_dir,
            },
            &mut self.sources,
            &mut diagnostics,
        );
        for path in &manifest.consulted {
            self.directives.watch_path(path, &self.out_dir);
        }
        self.report(diagnostics, &self.sources.clone());

        let mut translated = Vec::new();
        for library in manifest.libraries {
            translated.extend(self.translate(library, &manifest.anchors));
        }
        if let Err(error) = self.update_out_dir(&translated, &manifest.names) {
            let message = format!("cannot write to {}: {error}", self.out_dir.display());
            let help = match error.kind() {
                ErrorKind::AlreadyExists => "move that away, or choose another `Builder::out_dir`",
                _ => "check that the folder is writable and that its disk has room",
            };
            self.report(vec![Diagnostic::error(message, help)], &Sources::default());
        }
        translated.into_iter().map(|(library, _)| library).collect()
    }

    fn translate(
        &mut self,
        mut library: Library,
        anchors: &Anchors,
    ) -> Option<(TranslatedLibrary, Vec<GeneratedFile>)> {
        // Each library starts afresh, so that its Rust cannot depend on which others are built.
        let mut sources = self.sources.clone();
        let mut diagnostics = Vec::new();
        let destination = Destination {
            folder: &OutDir(&self.out_dir).c_folder(&library.name),
            is_build_script: self.settings.cargo_directives,
        };
        let production = Production {
            library: &mut library,
            anchors,
            destination,
        };
        let product = production.run(&mut sources, &mut diagnostics);
        if product.as_ref().is_some_and(|it| it.rust.needs_bytemuck) {
            diagnostics.extend(self.missing_bytemuck(&library));
        }
        let frozen = frozen::folder(anchors, &library.name);
        self.directives.watch_path(&frozen, &self.out_dir);
        for source in &library.sources {
            self.directives.watch_path(&source.path, &self.out_dir);
        }
        if self.settings.cargo_directives {
            let absent = &sources.lookups.absent;
            self.directives
                .watch_absent(absent, &library.name, &self.out_dir);
        }
        self.report(diagnostics, &sources);

        let Product { rust, c_archive } = product?;
        let translated = TranslatedLibrary {
            root: OutDir(&self.out_dir).root(&library.name),
            name: library.name,
            c_sources: library.sources.iter().map(|it| it.path.clone()).collect(),
            c_flags: library.sources.into_iter().map(|it| it.flags).collect(),
            c_archive,
        };
        Some((translated, rust.files))
    }

    fn missing_bytemuck(&self, library: &Library) -> Option<Diagnostic> {
        let cargo_toml = package::current().filter(|_| self.settings.cargo_directives)?;
        package::lacks_dependency(&cargo_toml, "bytemuck").then(|| {
            Diagnostic::error(
                format!("library `{}` needs the `bytemuck` crate", library.name),
                "run: cargo add bytemuck",
            )
            .at(library.span)
            .note("its C views memory at another type, which bytemuck does safely")
        })
    }

    /// Renders `diagnostics`, and watches the files that were read to produce them.
    fn report(&mut self, mut diagnostics: Vec<Diagnostic>, sources: &Sources) {
        let read = sources.files().map(|file| &file.path);
        for path in read.chain(&sources.lookups.present) {
            self.directives.watch_path(path, &self.out_dir);
        }
        diagnostics.sort();
        let base = self.manifest_path.parent().unwrap_or(&self.manifest_path);
        for diagnostic in &diagnostics {
            let text = render(diagnostic, sources, base);
            let reports = match diagnostic.severity {
                Severity::Error => &mut self.errors,
                Severity::Warning => &mut self.warnings,
            };
            // Libraries share files, and all of them miss the same libclang.
            if !reports.contains(&text) {
                reports.push(text);
            }
        }
    }

    fn update_out_dir(
        &self,
        translated: &[(TranslatedLibrary, Vec<GeneratedFile>)],
        in_manifest: &[String],
    ) -> io::Result<()> {
        let out_dir = OutDir(&self.out_dir);
        let selection = &self.settings.libraries;
        let is_selected = |name: &String| selection.is_empty() || selection.contains(name);
        if !self.errors.is_empty() {
            return out_dir.remove(&is_selected);
        }
        out_dir.remove(&|name| !in_manifest.contains(name))?;
        let write_all = || {
            for (library, files) in translated {
                out_dir.write(&library.name, files)?;
                if library.c_archive.is_none() {
                    out_dir.remove_c_folder(&library.name)?;
                }
            }
            Ok(())
        };
        write_all().or_else(|error| out_dir.remove(&is_selected).and(Err(error)))
    }

    fn finish(mut self, libraries: Vec<TranslatedLibrary>) -> (Result<Output, Error>, Directives) {
        self.directives.watch_variables(environment::watched());
        for warning in &self.warnings {
            // Cargo writes its own "warning: " before every line.
            self.directives
                .warn(warning.trim_start_matches("warning: "));
        }
        if !self.errors.is_empty() {
            let reports = self.errors;
            return (Err(Error { reports }), self.directives);
        }
        for library in &libraries {
            let declaration = OutDir(&self.out_dir).declaration(&library.name);
            self.directives
                .announce_library(&library.name, &declaration);
            if let Some(archive) = &library.c_archive {
                self.directives.link(archive);
            }
        }
        let warnings = self.warnings;
        (
            Ok(Output {
                libraries,
                warnings,
            }),
            self.directives,
        )
    }
}

fn absolute(path: &Path) -> Result<PathBuf, Diagnostic> {
    path::absolute(path).map_err(|error| {
        Diagnostic::error(
            format!("cannot use the path {path:?}: {error}"),
            "give the `Builder` an absolute path",
        )
    })
}
