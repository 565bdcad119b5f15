//! `Scylla.toml`: from its bytes to libraries whose paths are all resolved.

pub mod names;
mod paths;
mod schema;

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::diagnostic::Diagnostic;
use crate::library::Library;
use crate::source::Sources;
use paths::Resolver;
use schema::LibraryTable;

const EXAMPLE: &str = "[library.my_library]\nsources = [\"c/*.c\"]";

#[derive(Debug, Default)]
pub struct Manifest {
    /// The selected libraries that have no error. Their arguments do not name a target yet.
    pub libraries: Vec<Library>,
    /// Every library, selected or not.
    pub names: Vec<String>,
    /// Folders and files, other than sources, that decided what the paths mean.
    pub consulted: Vec<PathBuf>,
}

/// Reads the manifest at an absolute path. An empty `selection` means every library.
pub fn load(
    path: &Path,
    selection: &[String],
    out_dir: &Path,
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
    let tables = schema::parse(file, &sources.file(file).bytes, diagnostics);
    let names: Vec<String> = tables.iter().map(|table| table.name.text.clone()).collect();
    if !names.is_empty() {
        let unknown = selection.iter().filter(|name| !names.contains(name));
        diagnostics.extend(unknown.map(|name| unknown_library(path, name, &names)));
    }

    let directory = path.parent().unwrap_or(path);
    let mut resolver = Resolver::new(directory, out_dir);
    let libraries = tables
        .into_iter()
        .filter(|table| selection.is_empty() || selection.contains(&table.name.text))
        .filter_map(|table| resolve(table, &mut resolver, diagnostics))
        .collect();
    Manifest {
        libraries,
        names,
        consulted: resolver.into_consulted(),
    }
}

fn resolve(
    table: LibraryTable,

    resolver: &mut Resolver<'_>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Library> {
    let sources = resolver.files(&table.sources, diagnostics);
    let include = resolver.folders(&table.include, diagnostics);
    let (sources, include) = (sources?, include?);
    let include = include
        .iter()
        .map(|folder| format!("-I{}", folder.display()));
    table.is_valid.then(|| Library {
        name: table.name.text,

        sources,
        arguments: include.chain(table.defines).chain(table.flags).collect(),
        api: table.api,
        types: table.types,
        boundary: table.boundary,
        span: table.name.span,
    })
}

fn unreadable(path: &Path, error: &io::Error) -> Diagnostic {
    if error.kind() != ErrorKind::NotFound {
        return Diagnostic::error(
            format!("cannot read {}: {error}", path.display()),
            "make it a file that this user can read",
        );
    }
    let siblings = names::in_folder(path.parent().unwrap_or(path));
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
