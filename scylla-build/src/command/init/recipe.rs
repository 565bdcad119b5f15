//! How to build some C, and the tables of `Scylla.toml` that say so.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use toml_edit::{Array, DocumentMut, InlineTable, Key, Table, Value, value};

use crate::command::paths;
use crate::diagnostic::Diagnostic;

#[derive(Default)]
pub struct Recipe {
    /// Each with all of its options.
    pub sources: Vec<(PathBuf, Options)>,
    pub warnings: Vec<Diagnostic>,
}

/// Paths are as the manifest writes them.
#[derive(Clone, Default, PartialEq)]
pub struct Options {
    pub include: Vec<String>,
    pub defines: BTreeMap<String, Define>,
    /// Each flag with its operand, if that is a word of its own.
    pub flags: Vec<Vec<String>>,
}

#[derive(Clone, PartialEq)]
pub enum Define {
    Switch(bool),
    Text(String),
}

impl Recipe {
    /// `reason` completes "left out the file, which …".
    pub fn omit(&mut self, file: &Path, base: &Path, reason: &str) {
        let message = format!("left out {}, which {reason}", paths::name_of(file, base));
        let help = "if the library needs that, add it to Scylla.toml";
        push_new(&mut self.warnings, Diagnostic::warning(message, help));
    }

    /// The library's table has what all its files share, and the rest is in tables for single files.
    pub fn tables(&self, name: &str, base: &Path) -> String {
        let all = self.sources.iter().map(|(_, options)| options.clone());
        let shared = all.reduce(Options::shared_with).unwrap_or_default();
        let sources: Vec<_> = self.sources.iter().map(|(it, _)| it.as_path()).collect();
        let mut table = Table::new();
        table["sources"] = value(list(entries(&sources, base)));
        let mut text = format!("[library.{name}]\n{}", shared.added_to(table));
        let mut groups = Vec::<(Options, Vec<&Path>)>::new();
        for (source, options) in self.sources.iter().filter(|(_, it)| *it != shared) {
            let own = options.beyond(&shared);
            match groups.iter_mut().find(|(it, _)| *it == own) {
                Some((_, files)) => files.push(source),
                None => groups.push((own, vec![source])),
            }
        }
        for (options, files) in groups {
            for key in entries(&files, base).into_iter().map(Key::new) {
                text += &format!(
                    "\n[library.{name}.files.{key}]\n{}",
                    options.added_to(Table::new())
                );
            }
        }
        text
    }
}

impl Options {
    /// The last word on a macro counts, with or without parameters.
    pub fn define(&mut self, name: &str, define: Define) {
        let bare = |name: &str| name.split('(').next().map(str::to_owned);
        self.defines.retain(|known, _| bare(known) != bare(name));
        self.defines.insert(name.into(), define);
    }

    /// Order matters. A file's own folders come before the library's, and its own flags after.
    fn shared_with(mut self, other: Self) -> Self {
        let from_end = self.include.iter().rev().zip(other.include.iter().rev());
        let common = from_end.take_while(|(one, other)| one == other).count();
        self.include.drain(..self.include.len() - common);
        let from_start = self.flags.iter().zip(&other.flags);
        self.flags
            .truncate(from_start.take_while(|(one, other)| one == other).count());
        self.defines
            .retain(|name, define| other.defines.get(name) == Some(define));
        self
    }

    fn beyond(&self, shared: &Self) -> Self {
        let mut defines = self.defines.clone();
        defines.retain(|name, _| !shared.defines.contains_key(name));
        Self {
            include: self.include[..self.include.len() - shared.include.len()].to_vec(),
            defines,
            flags: self.flags[shared.flags.len()..].to_vec(),
        }
    }

    fn added_to(&self, mut table: Table) -> DocumentMut {
        for (key, entries) in [
            ("include", self.include.clone()),
            ("flags", self.flags.concat()),
        ] {
            if !entries.is_empty() {
                table[key] = value(list(entries));
            }
        }
        let define = |(name, define): (&String, &Define)| match define {
            Define::Switch(is_defined) => (name.clone(), Value::from(*is_defined)),
            Define::Text(text) => (name.clone(), Value::from(text)),
        };
        if !self.defines.is_empty() {
            table["defines"] = value(self.defines.iter().map(define).collect::<InlineTable>());
        }
        table.into()
    }
}

/// A glob for each folder whose C is all taken, except the crate's own, which Cargo cannot watch.
fn entries(files: &[&Path], base: &Path) -> Vec<String> {
    let is_c = |file: &Path| paths::has_extension(file, "c");
    let is_hidden = |file: &Path| {
        file.file_name()
            .is_some_and(|it| it.to_string_lossy().starts_with('.'))
    };
    let taken: BTreeSet<_> = files.iter().copied().collect();
    let glob_for = |folder: &Path| {
        let siblings = fs::read_dir(folder).into_iter().flatten().flatten();
        let mut siblings = siblings.map(|it| it.path()).filter(|it| is_c(it));
        let name = paths::relative(folder, base);
        let is_plain = name != "." && glob::Pattern::escape(&name) == name;
        (is_plain && siblings.all(|it| taken.contains(&*it))).then(|| format!("{name}/*.c"))
    };
    let (mut globs, mut entries) = (BTreeMap::new(), Vec::new());
    for file in files {
        let folder = file.parent().unwrap_or(base);
        let glob = globs.entry(folder).or_insert_with(|| glob_for(folder));
        let glob = glob.clone().filter(|_| is_c(file) && !is_hidden(file));
        push_new(
            &mut entries,
            glob.unwrap_or_else(|| paths::name_of(file, base)),
        );
    }
    entries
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
