//! Guesses how a folder of C is built. It reads the text alone, since clang needs the answer.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use super::recipe::{Options, Recipe, push_new};
use crate::command::paths;
use crate::command::text::BYTE_ORDER_MARK;
use crate::diagnostic::Diagnostic;

/// The name in an `#include`, and whether it is in quotes.
type Include = (String, bool);

struct Tree<'a> {
    by_name: BTreeMap<&'a OsStr, Vec<&'a Path>>,
    includes: BTreeMap<PathBuf, Vec<Include>>,
}

/// What one source includes, directly or not.
#[derive(Default)]
struct Inclusions<'a> {
    files: BTreeSet<PathBuf>,
    /// The names that are left to the search path.
    searched: BTreeSet<String>,
    /// That path, closest first.
    folders: Vec<&'a Path>,
    /// A name, and the folders that have it and are equally close. The first is taken.
    ties: Vec<(String, Vec<&'a Path>)>,
}

pub fn recipe(folder: &Path, base: &Path) -> Recipe {
    let files = paths::files_below(&paths::real(folder));
    let (mut tree, mut recipe) = (Tree::new(&files), Recipe::default());
    let (mut sources, mut included) = (Vec::new(), BTreeSet::new());
    for file in files.iter().filter(|it| paths::has_extension(it, "c")) {
        let found = tree.inclusions(file);
        included.extend(found.files.iter().filter(|it| *it != file).cloned());
        match defines_main(&text_of(file)) {
            true => recipe.omit(file, base, "defines `main`"),
            false => sources.push((file, found)),
        }
    }
    for (part, _) in sources.extract_if(.., |(it, _)| included.contains(*it)) {
        recipe.omit(part, base, "another file includes");
    }
    let mut merged = Vec::new();
    for folder in sources.iter().flat_map(|(_, it)| &it.folders) {
        push_new(&mut merged, *folder);
    }
    let can_merge = sources.iter().all(|(_, it)| it.finds_the_same_in(&merged));
    for (file, found) in &sources {
        let folders = if can_merge { &merged } else { &found.folders };
        let options = Options {
            include: folders.iter().map(|it| paths::relative(it, base)).collect(),
            ..Options::default()
        };
        recipe.sources.push(((*file).clone(), options));
        for (name, folders) in &found.ties {
            push_new(&mut recipe.warnings, guess(name, folders, base));
        }
    }
    recipe
}

fn guess(name: &str, folders: &[&Path], base: &Path) -> Diagnostic {
    let folders: Vec<_> = folders.iter().map(|it| paths::relative(it, base)).collect();
    Diagnostic::warning(
        format!(
            "took `{name}` from {}, but it is also in {}",
            folders[0],
            folders[1..].join(", ")
        ),
        "check `include` in Scylla.toml, or name the build's compile_commands.json instead of a folder",
    )
}

impl<'a> Tree<'a> {
    fn new(files: &'a [PathBuf]) -> Self {
        let mut by_name = BTreeMap::<_, Vec<_>>::new();
        for file in files {
            by_name
                .entry(file.file_name().unwrap_or_default())
                .or_default()
                .push(file.as_path());
        }
        let includes = BTreeMap::new();
        Self { by_name, includes }
    }

    /// Each header comes from the folder closest to the source, which is what a search path in that
    /// order gives.
    fn inclusions(&mut self, source: &Path) -> Inclusions<'a> {
        let distance = |folder: &Path| source.ancestors().position(|it| folder.starts_with(it));
        let rank = |folder: &&'a Path| (distance(folder), folder.components().count(), *folder);
        let (mut found, mut pending) = (Inclusions::default(), vec![source.to_owned()]);
        while let Some(file) = pending.pop() {
            if !found.files.insert(file.clone()) {
                continue;
            }
            let read = || text_of(&file).lines().filter_map(include).collect();
            for (name, is_quoted) in self
                .includes
                .entry(file.clone())
                .or_insert_with(read)
                .clone()
            {
                let beside = file.with_file_name(&name);
                if is_quoted && beside.is_file() {
                    pending.push(paths::in_real_folder(&beside));
                    continue;
                }
                let mut folders = self.folders_with(&name, is_quoted);
                folders.sort_by_key(rank);
                if let Some(&closest) = folders.first() {
                    pending.push(closest.join(&name));
                    push_new(&mut found.folders, closest);
                    folders.retain(|it| distance(it) == distance(closest));
                }
                if folders.len() > 1 {
                    found.ties.push((name.clone(), folders));
                }
                found.searched.insert(name);
            }
        }
        found.folders.sort_by_key(rank);
        found
    }

    fn folders_with(&self, name: &str, is_quoted: bool) -> Vec<&'a Path> {
        let name = Path::new(name);
        let depth = name.components().count();
        let namesakes = name.file_name().and_then(|it| self.by_name.get(it));
        let headers = namesakes
            .into_iter()
            .flatten()
            .filter(|it| it.ends_with(name));
        let folders = headers.filter_map(|it| it.ancestors().nth(depth));
        // A stand-in for a system header, such as compat/stdint.h, must not hide the real one.
        folders
            .filter(|it| is_quoted || depth > 1 || it.ends_with("include"))
            .collect()
    }
}

impl Inclusions<'_> {
    fn finds_the_same_in(&self, other: &[&Path]) -> bool {
        let find = |name, folders: &[&Path]| {
            folders
                .iter()
                .map(|it| it.join(name))
                .find(|it| it.is_file())
        };
        (self.searched.iter()).all(|name| find(name, &self.folders) == find(name, other))
    }
}

pub fn text_of(file: &Path) -> String {
    let bytes = fs::read(file).unwrap_or_default();
    String::from_utf8_lossy(&bytes)
        .trim_start_matches(BYTE_ORDER_MARK)
        .replace('\r', "\n")
}

fn directive(line: &str) -> Option<&str> {
    Some(line.trim_start().strip_prefix('#')?.trim_start())
}

fn include(line: &str) -> Option<Include> {
    let operand = directive(line)?.strip_prefix("include")?.trim_start();
    let (name, _) = operand.strip_prefix(['"', '<'])?.split_once(['"', '>'])?;
    Some((name.into(), operand.starts_with('"')))
}

/// One under `#if` is usually a self-test in a file of the library.
pub fn defines_main(text: &str) -> bool {
    let mut depth = 0;
    text.lines().any(|line| {
        match directive(line) {
            Some(it) if it.starts_with("if") => depth += 1,
            Some(it) if it.starts_with("endif") => depth -= 1,
            _ => {}
        }
        let is_type = |it: char| it.is_ascii_alphanumeric() || " \t_".contains(it);
        let head = line.split_once('(').map_or("", |(head, _)| head);
        let is_declaration = !head.starts_with([' ', '\t']) && head.chars().all(is_type);
        depth == 0 && is_declaration && head.split_whitespace().last() == Some("main")
    })
}
