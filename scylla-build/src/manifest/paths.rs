//! Turns the manifest's paths, with their globs and `dep:` prefixes, into real ones.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Component, Path, PathBuf};

use super::schema::{Text, invalid_glob};
use super::{Anchors, Folders, names};
use crate::cargo::dependencies::{self, Dependencies};
use crate::cargo::package;
use crate::diagnostic::Diagnostic;
use crate::files::{identity, names_in};
use crate::path_flags::{self, Role};

/// As in a shell, `*` skips hidden files, which editors and macOS leave beside sources.
const GLOB_OPTIONS: glob::MatchOptions = glob::MatchOptions {
    case_sensitive: true,
    require_literal_separator: true,
    require_literal_leading_dot: true,
};

#[derive(Clone, Copy)]
pub enum Kind {
    File,
    Folder,
}

impl Kind {
    fn describes(self, path: &Path) -> bool {
        match self {
            Self::File => path.is_file(),
            Self::Folder => path.is_dir(),
        }
    }

    fn noun(self) -> &'static str {
        match self {
            Self::File => "file",
            Self::Folder => "folder",
        }
    }
}

pub struct Resolver<'a> {
    directory: &'a Path,
    folders: Folders<'a>,
    /// Cargo is asked at most once, and only for a `dep:` path.
    dependencies: Option<Result<Dependencies, Diagnostic>>,
    named_dependencies: BTreeMap<String, PathBuf>,
    consulted: Vec<PathBuf>,
}

impl<'a> Resolver<'a> {
    pub fn new(directory: &'a Path, folders: Folders<'a>) -> Self {
        Self {
            directory,
            folders,
            dependencies: None,
            named_dependencies: BTreeMap::new(),
            consulted: Vec::new(),
        }
    }

    /// Also gives the folders and files that decided what the paths mean.
    pub fn finish(mut self) -> (Anchors, Vec<PathBuf>) {
        if let Some(Ok(dependencies)) = self.dependencies {
            self.consulted.extend(dependencies.decided_by);
        }
        let anchors = Anchors {
            directory: self.directory.to_owned(),
            package: self.folders.working.to_owned(),
            dependencies: self.named_dependencies,
        };
        (anchors, self.consulted)
    }

    /// Without repeats. `None` means that `errors` gained one.
    pub fn resolve_all(
        &mut self,
        entries: &[Text],
        kind: Kind,
        errors: &mut Vec<Diagnostic>,
    ) -> Option<Vec<PathBuf>> {
        let mut paths = Vec::new();
        let mut is_complete = true;
        for entry in entries {
            match self.resolve(entry, kind) {
                Ok(found) => paths.extend(found),
                Err(error) => {
                    is_complete = false;
                    let span = error.span.unwrap_or(entry.span);
                    errors.push(error.at(span));
                }
            }
        }
        let mut seen = BTreeSet::new();
        paths.retain(|path| seen.insert(identity(path)));
        is_complete.then_some(paths)
    }

    /// Makes the paths in them absolute, so that they mean the same to every compiler and command.
    pub fn resolve_flags(&mut self, flags: &[Text]) -> Result<Vec<String>, Diagnostic> {
        let mut resolved: Vec<String> = flags.iter().map(|it| it.text.clone()).collect();
        for flag in path_flags::find(flags) {
            let entry = &flags[flag.index];
            let (base, relative) = self.base(flag.path, entry)?;
            let is_in_dependency = relative != flag.path;
            let as_compiler_reads_it = self.folders.working.join(flag.path);
            let path = match !is_in_dependency && as_compiler_reads_it.exists() {
                true => as_compiler_reads_it,
                false => base.join(relative),
            };
            // Such a header is left for the search path to find.
            if flag.role != Role::Header || is_in_dependency || path.exists() {
                let path: PathBuf = path.components().collect();
                resolved[flag.index] = format!("{}{}", flag.prefix, path.display());
            }
        }
        Ok(resolved)
    }

    /// The folder that `path`, a part of `entry`, starts at, and the rest of it.
    fn base<'t>(&mut self, path: &'t str, entry: &Text) -> Result<(PathBuf, &'t str), Diagnostic> {
        let Some(rest) = path.strip_prefix("dep:") else {
            return Ok((self.directory.to_owned(), path));
        };
        let (name, relative) = rest.split_once('/').unwrap_or((rest, ""));
        let folder = self.dependency(name, entry)?;
        self.named_dependencies
            .insert(name.to_owned(), folder.clone());
        Ok((folder, relative))
    }

    fn resolve(&mut self, entry: &Text, kind: Kind) -> Result<Vec<PathBuf>, Diagnostic> {
        // A manifest written on Windows works everywhere.
        let text = entry.text.replace('\\', "/");
        let (base, relative) = self.base(&text, entry)?;
        let literal: PathBuf = base.join(relative).components().collect();
        if kind.describes(&literal) {
            return Ok(vec![literal]);
        }
        let Some((folder, pattern)) = split_at_first_wildcard(&base, relative) else {
            return Err(missing(&entry.text, &literal, kind));
        };
        let found = expand(&folder, pattern, &entry.text, kind)?;
        if found.is_empty() {
            return Err(Diagnostic::error(
                format!("`{}` matches no {}", entry.text, kind.noun()),
                "correct the glob or remove it; paths are relative to the manifest",
            )
            .note(format!("looked in {}", folder.display())));
        }
        self.consulted.push(folder);
        Ok(found)
    }

    fn dependency(&mut self, name: &str, entry: &Text) -> Result<PathBuf, Diagnostic> {
        // Keeping the first entry's span makes a failure of Cargo one error, not one per path.
        let locate =
            || locate(self.directory, self.folders.out_dir).map_err(|error| error.at(entry.span));
        let dependencies = self.dependencies.get_or_insert_with(locate);
        let dependencies = dependencies.as_ref().map_err(Clone::clone)?;
        let folder = dependencies.folder(name).unwrap_or_else(|| {
            let help = names::did_you_mean(name, &dependencies.names()).unwrap_or_else(|| {
                format!("to get its files without building it, run: cargo add {name} --target 'cfg(any())'")
            });
            let error = Diagnostic::error(format!("`{name}` is not a dependency of this package"), help);
            Err(error.note("an optional dependency may need a condition on the feature that turns it on"))
        });
        folder.map_err(|error| error.at(entry.span))
    }
}

fn locate(directory: &Path, out_dir: &Path) -> Result<Dependencies, Diagnostic> {
    let cargo_toml = package::enclosing(directory).or_else(package::current);
    let cargo_toml = cargo_toml.ok_or_else(|| {
        Diagnostic::error(
            "a `dep:` path needs a Cargo package, and the manifest is not in one",
            "move the manifest beside a Cargo.toml, or use a plain path",
        )
    })?;
    dependencies::locate(&cargo_toml, out_dir).map_err(|reason| {
        Diagnostic::error(
            "Cargo cannot say where this dependency is",
            "run `cargo fetch` once with network access, or vendor the dependencies",
        )
        .note(reason)
    })
}

/// The folder that a glob searches, and the rest of it. `None` if there is no wildcard.
fn split_at_first_wildcard<'t>(base: &Path, relative: &'t str) -> Option<(PathBuf, &'t str)> {
    let wildcard = relative.find(['*', '?', '['])?;
    let start = relative[..wildcard].rfind('/').map_or(0, |slash| slash + 1);
    let folder = base.join(&relative[..start]).components().collect();
    Some((folder, &relative[start..]))
}

/// What `pattern` matches below `folder`, in order. `text` is the entry that they are parts of.
fn expand(
    folder: &Path,
    pattern: &str,
    text: &str,
    kind: Kind,
) -> Result<Vec<PathBuf>, Diagnostic> {
    let escaped = glob::Pattern::escape(&folder.to_string_lossy());
    let matches = glob::glob_with(&format!("{escaped}/{pattern}"), GLOB_OPTIONS);
    let mut found = Vec::new();
    for path in matches.map_err(|error| invalid_glob(text, &error))? {
        let path = path.map_err(|error| {
            let message = format!("cannot list {}: {}", error.path().display(), error.error());
            Diagnostic::error(message, "make the folder readable, or narrow the glob")
        })?;
        if kind.describes(&path) {
            found.push(path);
        }
    }
    found.sort();
    Ok(found)
}

fn missing(text: &str, path: &Path, kind: Kind) -> Diagnostic {
    let help = match kind {
        Kind::File if path.is_dir() => {
            format!(
                "for the C in this folder, write `{}/*.c`",
                text.trim_end_matches('/')
            )
        }
        Kind::Folder if path.is_file() => "name the folder that holds this file".to_owned(),
        _ => misspelt_component(path).unwrap_or_else(|| {
            "correct the path or remove it; paths are relative to the manifest".to_owned()
        }),
    };
    Diagnostic::error(format!("there is no {} `{text}`", kind.noun()), help)
        .note(format!("looked for {}", path.display()))
}

fn misspelt_component(path: &Path) -> Option<String> {
    let existing = path.ancestors().find(|ancestor| ancestor.exists())?;
    let Component::Normal(wanted) = path.strip_prefix(existing).ok()?.components().next()? else {
        return None;
    };
    let wanted = wanted.to_string_lossy();
    let siblings = names_in(existing);
    let similar = names::closest(&wanted, &siblings)?;
    Some(format!("did you mean `{similar}` instead of `{wanted}`?"))
}
