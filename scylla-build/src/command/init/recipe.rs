//! How to build some C, and the table of `Scylla.toml` that says so.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use toml_edit::{Array, DocumentMut, InlineTable, Table, Value, value};

use crate::command::paths;

#[derive(Default)]
pub struct Recipe {
    pub sources: Vec<PathBuf>,
    pub include: Vec<PathBuf>,
    pub options: Options,
    /// Each completes "left out …".
    pub omissions: Vec<String>,
}

#[derive(Default, PartialEq)]
pub struct Options {
    pub defines: BTreeMap<String, Define>,
    pub flags: Vec<String>,
}

#[derive(PartialEq)]
pub enum Define {
    Switch(bool),
    Text(String),
}

impl Recipe {
    /// `reason` completes "left out the file, which …".
    pub fn omit(&mut self, file: &Path, base: &Path, reason: &str) {
        let file = paths::relative(file, base);
        push_new(&mut self.omissions, format!("{file}, which {reason}"));
    }

    pub fn table(&self, name: &str, base: &Path) -> String {
        let mut table = Table::new();
        let include = self.include.iter().map(|it| paths::relative(it, base));
        let lists = [
            ("sources", self.source_entries(base)),
            ("include", include.collect()),
            ("flags", self.options.flags.clone()),
        ];
        for (key, entries) in lists.into_iter().filter(|(_, it)| !it.is_empty()) {
            table[key] = value(list(entries));
        }
        let define = |(name, define): (&String, &Define)| match define {
            Define::Switch(is_defined) => (name.clone(), Value::from(*is_defined)),
            Define::Text(text) => (name.clone(), Value::from(text)),
        };
        if !self.options.defines.is_empty() {
            table["defines"] = value(
                self.options
                    .defines
                    .iter()
                    .map(define)
                    .collect::<InlineTable>(),
            );
        }
        format!("[library.{name}]\n{}", DocumentMut::from(table))
    }

    /// A glob for each folder whose C is all taken, except the crate's own, which Cargo cannot watch.
    fn source_entries(&self, base: &Path) -> Vec<String> {
        let mut entries = Vec::new();
        for source in &self.sources {
            let folder = source.parent().unwrap_or(base);
            let siblings = fs::read_dir(folder).into_iter().flatten().flatten();
            let mut siblings = siblings
                .map(|it| it.path())
                .filter(|it| paths::has_extension(it, "c"));
            let name = paths::relative(folder, base);
            let is_plain = name != "." && glob::Pattern::escape(&name) == name;
            let entry = match is_plain && siblings.all(|it| self.sources.contains(&it)) {
                true => format!("{name}/*.c"),
                false => paths::relative(source, base),
            };
            push_new(&mut entries, entry);
        }
        entries
    }
}

pub fn push_new<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if !list.contains(&item) {
        list.push(item);
    }
}

/// On one line if that is short.
fn list(entries: Vec<String>) -> Array {
    let mut array: Array = entries.into_iter().collect();
    if array.to_string().len() > 80 {
        array
            .iter_mut()
            .for_each(|it| it.decor_mut().set_prefix("\n  "));
        array.set_trailing_comma(true);
        array.set_trailing("\n");
    }
    array
}
