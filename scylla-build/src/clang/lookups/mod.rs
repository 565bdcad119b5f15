//! Where the preprocessor looked for files. A file that appears in one of those places changes the
//! program as an edit does, and libclang tells only of the headers that it read.

mod probes;

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::{env, fs};

use super::cursor::FileKey;
use super::index::Index;
use crate::cargo::environment;
use crate::library::Source;
use crate::path_flags::{self, Role};
use crate::source::{FileId, Lookups, with_line_feeds};

/// The folders that the user has added to clang's, in the order in which it tries them.
#[derive(Clone, PartialEq)]
struct SearchPath {
    /// For `#include "…"` alone.
    quoted: Vec<PathBuf>,
    before_system: Vec<PathBuf>,
    after_system: Vec<PathBuf>,
    embedded: Vec<PathBuf>,
}

impl SearchPath {
    fn new(paths: &[(Role, PathBuf)]) -> Self {
        let with = |role| -> Vec<PathBuf> {
            let paths = paths.iter().filter(|it| it.0 == role);
            paths.map(|it| it.1.clone()).collect()
        };
        let from = |variable| -> Vec<PathBuf> {
            let list = environment::var(variable);
            list.iter().flat_map(env::split_paths).collect()
        };
        let system = [with(Role::System), from("C_INCLUDE_PATH")].concat();
        let after_system = with(Role::AfterSystem);
        let mut before_system = [with(Role::Include), from("CPATH")].concat();
        // A folder that is named both ways is searched as the system's.
        before_system.retain(|it| !system.contains(it) && !after_system.contains(it));
        before_system.extend(system);
        Self {
            quoted: with(Role::Quoted),
            before_system,
            after_system,
            embedded: with(Role::Embedded),
        }
    }

    /// `beside` is the includer's folder, if the name is in quotes.
    fn folders<'a>(&'a self, beside: Option<&'a Path>) -> impl Iterator<Item = &'a Path> {
        let quoted = self.quoted.iter().filter(move |_| beside.is_some());
        let folders = quoted.chain(&self.before_system).chain(&self.after_system);
        beside.into_iter().chain(folders.map(PathBuf::as_path))
    }
}

/// One `#include`, as far as it decides the search.
#[derive(PartialEq, Eq, Hash)]
struct Inclusion {
    /// The including file's folder, if the name may be in quotes.
    beside: Option<PathBuf>,
    name: String,
    /// `#include_next` passes over files of that name, and a macro may hide how it is quoted.
    may_pass_over: bool,
}

/// Remembers what the units of a library share, which is most of it.
#[derive(Default)]
pub struct Tracker {
    search_path: Option<SearchPath>,
    /// With that search path.
    followed: HashSet<Inclusion>,
    /// Those of each file of the user's, and whether any may ask for a file.
    directives: BTreeMap<FileId, (Vec<String>, bool)>,
}

impl Tracker {
    pub fn record(&mut self, source: &Source, index: &Index, lookups: &mut Lookups) {
        let paths = path_flags::paths(&source.flags);
        let search_path = SearchPath::new(&paths);
        if self.search_path.replace(search_path.clone()).as_ref() != Some(&search_path) {
            self.followed.clear();
        }
        // Each unit has its own spelling of a header's path, and quotes start from that.
        let files = index.unit.files().into_iter();
        let files: BTreeMap<FileKey, PathBuf> = files.map(|it| (it.key, it.path.into())).collect();

        for inclusion in inclusions(index, &files) {
            if !self.followed.contains(&inclusion) {
                for folder in search_path.folders(inclusion.beside.as_deref()) {
                    if lookups.look(&folder.join(&inclusion.name)) && !inclusion.may_pass_over {
                        break;
                    }
                }
                self.followed.insert(inclusion);
            }
        }
        self.record_probes(source, index, &files, &search_path, lookups);
    }

    fn record_probes(
        &mut self,
        source: &Source,
        index: &Index,
        files: &BTreeMap<FileKey, PathBuf>,
        search_path: &SearchPath,
        lookups: &mut Lookups,
    ) {
        let users_folders = path_flags::users_folders(source);
        let (mut users, mut beside, mut system) = (Vec::new(), BTreeSet::new(), Vec::new());
        for (key, path) in files {
            let (file, bytes) = index.files[key];
            if !users_folders.iter().any(|it| path.starts_with(it)) {
                system.push(path);
                continue;
            }
            self.directives.entry(file).or_insert_with(|| {
                let directives = probes::directives(&with_line_feeds(bytes));
                let may_probe = directives.iter().any(|it| probes::may_probe(it));
                (directives, may_probe)
            });
            users.push(file);
            beside.extend(path.parent());
        }
        let defined: Vec<String> = (source.flags.iter())
            .filter_map(|flag| flag.strip_prefix("-D").unwrap_or(flag).split_once('='))
            .map(|(name, body)| format!("define {name} {body}"))
            .collect();
        let in_files = users.iter().map(|file| &self.directives[file]);
        if !in_files.clone().any(|it| it.1) && !defined.iter().any(|it| probes::may_probe(it)) {
            return;
        }
        let directives = in_files.flat_map(|it| &it.0).chain(&defined);
        let directives: Vec<&str> = directives.map(String::as_str).collect();

        let system = system_folders(index, &system);
        for name in probes::names(&directives, probes::HEADER_OPERATORS) {
            let searched = search_path.folders(source.path.parent());
            for folder in searched.chain(beside.union(&system).copied()) {
                lookups.look(&folder.join(&name));
            }
        }
        for name in probes::names(&directives, probes::DATA_OPERATORS) {
            let searched = search_path.embedded.iter().map(PathBuf::as_path);
            for path in searched.chain(beside.clone()).map(|it| it.join(&name)) {
                if lookups.look(&path) {
                    let bytes = fs::read(&path).unwrap_or_default();
                    lookups.embedded.insert(path, bytes);
                }
            }
        }
    }
}

fn inclusions(index: &Index, files: &BTreeMap<FileKey, PathBuf>) -> Vec<Inclusion> {
    let mut inclusions = Vec::new();
    for cursor in &index.inclusions {
        let (position, name) = (cursor.location().written(), cursor.name());
        let text = index.text_from(position);
        let is_written = |delimiter: &str| {
            let line = text.split(|&byte| byte == b'\n').next().unwrap_or_default();
            let words = String::from_utf8_lossy(line).replace([' ', '\t'], "");
            words.starts_with(&format!("#include{delimiter}"))
        };
        let beside = match files.get(&position.file) {
            _ if is_written("<") => None,
            Some(includer) => includer.parent().map(PathBuf::from),
            // It comes from `-include` or `-imacros`.
            None => env::current_dir().ok(),
        };
        inclusions.push(Inclusion {
            may_pass_over: beside.is_some() && !is_written("\""),
            beside,
            name,
        });
    }
    inclusions
}

/// The system's folders that gave the unit one of `headers`. libclang does not list the others.
fn system_folders<'p>(index: &Index, headers: &[&'p PathBuf]) -> BTreeSet<&'p Path> {
    let names: BTreeSet<PathBuf> = index.inclusions.iter().map(|it| it.name().into()).collect();
    let is_named = |header: &Path, folder| {
        (header.strip_prefix(folder)).is_ok_and(|name| names.contains(name))
    };
    let folders = headers
        .iter()
        .flat_map(|&header| (header.ancestors()).filter(move |&folder| is_named(header, folder)));
    folders.collect()
}
