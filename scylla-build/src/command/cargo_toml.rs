//! Edits of the user's `Cargo.toml` that keep its comments and layout.

use std::path::Path;

use toml_edit::{DocumentMut, Item, TableLike, Value};

use super::changes::{self, Changes};
use crate::diagnostic::Diagnostic;

const KINDS: [&str; 3] = ["dependencies", "dev-dependencies", "build-dependencies"];

pub struct CargoToml<'a> {
    path: &'a Path,
    original: String,
    document: DocumentMut,
}

impl<'a> CargoToml<'a> {
    pub fn open(path: &'a Path) -> Result<Self, Diagnostic> {
        let original = changes::read(path)?;
        let document = parse(path, &original)?;
        Ok(Self {
            path,
            original,
            document,
        })
    }

    pub fn has(&self, kind: &str, name: &str) -> bool {
        self.document
            .get(kind)
            .is_some_and(|it| it.get(name).is_some())
    }

    /// Whether `package.build` names the build script, or turns it off.
    pub fn configures_build_script(&self) -> bool {
        self.has("package", "build")
    }

    /// A dependency that is there already stays as it is.
    pub fn add(&mut self, kind: &str, name: &str, source: impl Into<Value>) {
        if !self.has(kind, name) {
            let table = self.document.entry(kind).or_insert_with(toml_edit::table);
            table[name] = Item::Value(source.into());
        }
    }

    pub fn add_bytemuck(&mut self) {
        self.add("dependencies", "bytemuck", "1");
    }

    /// Removes a dependency of any kind and target, and its features from the package's own.
    pub fn remove(&mut self, name: &str) {
        remove_from(self.document.as_table_mut(), name);
        for (_, target) in entries(self.document.get_mut("target")) {
            if let Some(target) = target.as_table_like_mut() {
                remove_from(target, name);
            }
        }
        let names_it =
            |entry: &str| entry.trim_start_matches("dep:").split(['/', '?']).next() == Some(name);
        for (_, feature) in entries(self.document.get_mut("features")) {
            if let Some(list) = feature.as_array_mut() {
                list.retain(|it| !it.as_str().is_some_and(names_it));
            }
        }
    }

    pub fn save(self, changes: &mut Changes) {
        let text = changes::with_line_endings_of(&self.original, &self.document.to_string());
        changes.update(self.path.to_owned(), text);
    }
}

pub fn parse(path: &Path, text: &str) -> Result<DocumentMut, Diagnostic> {
    text.parse().map_err(|error: toml_edit::TomlError| {
        let message = format!("{} is not valid TOML", path.display());
        Diagnostic::error(message, "correct its syntax").note(error.to_string().trim())
    })
}

fn entries(table: Option<&mut Item>) -> impl Iterator<Item = (toml_edit::KeyMut<'_>, &mut Item)> {
    let table = table.and_then(Item::as_table_like_mut);
    table.into_iter().flat_map(|it| it.iter_mut())
}

fn remove_from(scope: &mut dyn TableLike, name: &str) {
    for kind in KINDS {
        if let Some(table) = scope.get_mut(kind).and_then(Item::as_table_like_mut) {
            table.remove(name);
        }
    }
}
