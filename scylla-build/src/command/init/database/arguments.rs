//! Says in the manifest's terms what a command line says, and lists what it cannot.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::flags::{self, Meaning};
use super::words::CommandLine;
use crate::command::init::recipe::{Define, Options, push_new};
use crate::command::paths;
use crate::manifest::names;

const UNKNOWN: &str = "Scylla cannot tell what it does; if the C relies on it and clang honours it, add it to `flags` in Scylla.toml";
const TARGET: &str = "the machine is Cargo's target, so build with a `--target` that matches it";
const NO_FOLDER: &str =
    "there is no such folder; if the build makes it, run the build, and add it to Scylla.toml";

/// A build may link in the same command.
const OTHER_INPUTS: [&str; 6] = ["c", "o", "obj", "a", "so", "lib"];

pub struct Compilation {
    pub file: PathBuf,
    pub options: Options,
    /// Each argument that may matter and is not kept, with advice.
    pub dropped: BTreeSet<(String, &'static str)>,
}

struct Reader<'a> {
    line: &'a CommandLine,
    directory: &'a Path,
    base: &'a Path,
    /// Compilers put these after all the others.
    forwarded: Vec<String>,
    /// A header's place in `flags`, while the folders that it may be in are still to come.
    headers: Vec<usize>,
    compilation: Compilation,
}

impl Compilation {
    pub fn read(line: &CommandLine, file: PathBuf, directory: &Path, base: &Path) -> Self {
        let mut reader = Reader {
            line,
            directory,
            base,
            forwarded: Vec::new(),
            headers: Vec::new(),
            compilation: Self {
                file,
                options: Options::default(),
                dropped: BTreeSet::new(),
            },
        };
        reader.read(line.arguments(), line.is_for_cl());
        while !reader.forwarded.is_empty() {
            let forwarded = std::mem::take(&mut reader.forwarded);
            reader.read(&forwarded, false);
        }
        reader.find_headers();
        reader.compilation
    }
}

impl Reader<'_> {
    fn read(&mut self, words: &[String], is_for_cl: bool) {
        let mut words = words.iter();
        while let Some(word) = words.next() {
            let Some((meaning, joined)) = self.classify(word, is_for_cl) else {
                continue;
            };
            let next = joined.is_none().then(|| words.next()).flatten();
            let written = next.map_or_else(|| word.clone(), |it| format!("{word} {it}"));
            let outcome = match joined.or(next.map(String::as_str)) {
                Some(operand) => self.apply(meaning, word, operand),
                None => Err(UNKNOWN),
            };
            if let Err(help) = outcome {
                self.compilation.dropped.insert((written, help));
            }
        }
    }

    /// `None` for the name of an input.
    fn classify<'w>(&self, word: &'w str, is_for_cl: bool) -> Option<(Meaning, Option<&'w str>)> {
        let unknown = (Meaning::Unknown, Some(""));
        let in_cl = || flags::look_up(flags::CL, &word[1..]);
        if word.starts_with('-') {
            let meaning = is_for_cl.then(in_cl).flatten();
            return meaning
                .or(flags::look_up(flags::GNU, word))
                .or(Some(unknown));
        }
        let path = self.line.path(self.directory, word);
        if paths::in_real_folder(&path) == self.compilation.file {
            return None;
        }
        // A wrapper may hide which compiler this is, and no other reads such a word as an option.
        let meaning = (word.starts_with('/') && !path.is_file())
            .then(in_cl)
            .flatten();
        let is_input = OTHER_INPUTS
            .iter()
            .any(|it| paths::has_extension(&path, it));
        meaning.or((!is_input).then_some(unknown))
    }

    /// The error is advice on an argument that is left out.
    fn apply(&mut self, meaning: Meaning, word: &str, operand: &str) -> Result<(), &'static str> {
        let options = &mut self.compilation.options;
        let folder = || {
            let path = paths::real(&self.line.path(self.directory, operand));
            path.is_dir()
                .then(|| paths::relative(&path, self.base))
                .ok_or(NO_FOLDER)
        };
        let is_in_sysroot = operand.starts_with('=') || operand.starts_with("$SYSROOT");
        let names_macro = operand
            .split(['=', '#', '('])
            .next()
            .is_some_and(names::is_identifier);
        match meaning {
            Meaning::Harmless => {}
            Meaning::Kept => options.flags.push(vec![word.into()]),
            Meaning::Becomes(name) => options.flags.push(vec![format!("{name}{operand}")]),
            Meaning::Define | Meaning::Undefine if !names_macro => return Err(UNKNOWN),
            Meaning::Define => {
                // Microsoft's compiler also takes `#` for `=`.
                let (name, define) = match operand.split_once(['=', '#']) {
                    Some((name, text)) => (name, Define::Text(text.into())),
                    None => (operand, Define::Switch(true)),
                };
                options.define(name, define);
            }
            Meaning::Undefine => options.define(operand, Define::Switch(false)),
            Meaning::Include if is_in_sysroot => {
                options.flags.push(vec!["-I".into(), operand.into()])
            }
            Meaning::Include => push_new(&mut options.include, folder()?),
            Meaning::Folder(flag) => {
                let folder = if is_in_sysroot {
                    operand.into()
                } else {
                    folder()?
                };
                options.flags.push(match flag.ends_with('=') {
                    true => vec![format!("{flag}{folder}")],
                    false => vec![flag.into(), folder],
                });
            }
            Meaning::Header(flag) => {
                self.headers.push(options.flags.len());
                options.flags.push(vec![flag.into(), operand.into()]);
            }
            Meaning::Forwards(false) => self.forwarded.push(operand.into()),
            Meaning::Forwards(true) => {
                let mut parts = operand.split(',');
                while let Some(part) = parts.next() {
                    match part {
                        // Here alone, these take the name of their output.
                        "-MD" | "-MMD" => drop(parts.next()),
                        _ => self.forwarded.push(part.into()),
                    }
                }
            }
            Meaning::Target => return Err(TARGET),
            Meaning::Unknown => return Err(UNKNOWN),
        }
        Ok(())
    }

    /// The compiler looks in its working folder first, which is not ours. A header that is in none
    /// of the user's folders is the system's, and keeps its name.
    fn find_headers(&mut self) {
        let Options { include, flags, .. } = &mut self.compilation.options;
        let given_by = |name: &'static str| {
            flags
                .iter()
                .filter(move |it| it[0] == name)
                .map(|it| &it[1])
        };
        let searched = given_by("-iquote")
            .chain(&*include)
            .chain(given_by("-isystem"));
        let mut folders = vec![self.directory.to_owned()];
        folders.extend(searched.map(|it| self.base.join(it)));
        for &index in &self.headers {
            let name = &mut flags[index][1];
            let mut candidates = folders.iter().map(|it| self.line.path(it, name));
            if let Some(header) = candidates.find(|it| it.is_file()) {
                *name = paths::name_of(&header, self.base);
            }
        }
    }
}
