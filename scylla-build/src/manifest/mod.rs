//! `Scylla.toml`: from its bytes to libraries whose paths are all resolved.

mod anchors;
mod compilation;
pub mod names;
mod paths;
mod schema;
#[cfg(test)]
pub mod testing;

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::{fs, io};

pub use anchors::Anchors;

use crate::cargo::configuration::Configuration;
use crate::cargo::{package, target};
use crate::diagnostic::Diagnostic;
use crate::files::names_in;
use crate::library::Library;
use crate::source::Sources;
use paths::Resolver;

#[cfg(any(test, feature = "command"))]
pub const JSON_SCHEMA: &str = include_str!("../../scylla.schema.json");

const EXAMPLE: &str = "[library.my_library]\nsources = [\"c/*.c\"]";

#[derive(Default)]
pub struct Manifest {
    /// The selected libraries that have no error.
    pub libraries: Vec<Library>,
    /// Every library, selected or not.
    pub names: Vec<String>,
    /// Folders and files, other than sources, that decided what the paths mean.
    pub consulted: Vec<PathBuf>,
    pub anchors: Anchors,
}

#[derive(Clone, Copy)]
pub struct Folders<'a> {
    /// Where the build script runs.
    pub working: &'a Path,
    pub out_dir: &'a Path,
}

/// Reads the manifest at an absolute path. An empty `selection` means every library.
pub fn load(
    path: &Path,
    selection: &[String],
    configuration: &Configuration,
    folders: Folders,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Manifest {
    let file = match fs::read(path) {
        Ok(bytes) => sources.intern(path, || bytes),
        Err(error) => {
            diagnostics.push(unreadable(path, &error));
            return Manifest::default();
        }
    };
    let directory = path.parent().unwrap_or(path);
    let cargo_toml = package::enclosing(directory);
    let context = schema::Context {
        configuration,
        features: cargo_toml.as_deref().and_then(package::features),
        cfgs: (cargo_toml.as_deref().and_then(package::declared_cfgs)).unwrap_or_default(),
        scratch: folders.out_dir,
    };
    let tables = schema::parse(file, &sources.file(file).bytes, &context, diagnostics);
    let from_environment = target::environment_flags(configuration.target());
    diagnostics.extend(from_environment.clone().err());
    let mut resolver = Resolver::new(directory, folders);
    let (mut names, mut libraries) = (Vec::new(), Vec::new());
    for table in tables {
        names.push(table.name.text.clone());
        if (selection.is_empty() || selection.contains(&table.name.text))
            && let Ok(flags) = &from_environment
            && let Some(sources) = compilation::sources(&table, flags, &mut resolver, diagnostics)
            && table.is_valid
        {
            libraries.push(Library {
                name: table.name.text,
                sources,
                target: configuration.target().map(String::from),
                api: table.api,
                types: table.types,
                signatures: table.signatures,
                allows_std: table.allows_std,
                boundary: table.boundary,
                conditions: table.conditions,
                rewritten: Vec::new(),
                span: table.name.span,
            });
        }
    }
    for name in selection {
        // A manifest without libraries has its own error already.
        if !names.is_empty() && !names.contains(name) {
            diagnostics.push(unknown_library(path, name, &names));
        }
    }
    let (anchors, consulted) = resolver.finish();
    Manifest {
        libraries,
        names,
        consulted,
        anchors,
    }
}

fn unreadable(path: &Path, error: &io::Error) -> Diagnostic {
    if error.kind() != ErrorKind::NotFound {
        return Diagnostic::error(
            format!("cannot read {}: {error}", path.display()),
            "make it a file that this user can read",
        );
    }
    let siblings = names_in(path.parent().unwrap_or(path));
    let wanted = path.file_name().unwrap_or_default().to_string_lossy();
    let help = match names::closest(&wanted, &siblings) {
        Some(similar) => format!("rename `{similar}` to `{wanted}`"),
        None => format!("create it, and name the C to translate:\n{EXAMPLE}"),
    };
    Diagnostic::error(format!("there is no manifest at {}", path.display()), help)
}

fn unknown_library(path: &Path, name: &str, known: &[String]) -> Diagnostic {
    Diagnostic::error(
        format!("{} has no library `{name}`", path.display()),
        names::suggest(name, known, "its libraries are"),
    )
}
