//! Runs clang on the library's files, and reports what it rejects.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::path::Path;

use super::ast::Origin;
use super::index::Index;
use super::load::Libclang;
use super::lookups::Tracker;
use super::unit::{Error, Request, Unit};
use super::{bundle, encoding, pragmas, reproducible, sysroot};
use crate::cargo::target;
use crate::diagnostic::{Diagnostic, Severity};
use crate::library::{Library, Source};
use crate::source::{FileId, Sources, Span, with_line_feeds};

/// The user's own flags come later, and so override these.
const ARGUMENTS: &[&str] = &[
    // Older versions stop at 256, which is short of our own limit.
    "-fbracket-depth=2048",
    "-xc",
    "-w",
    // gcc swaps the bytes of such a struct, and clang would ignore the attribute.
    "-Dscalar_storage_order(order)=unavailable(\"`scalar_storage_order` cannot be translated\")",
    "-D__scalar_storage_order__(order)=scalar_storage_order(order)",
    // A map of prefixes would otherwise also drop the `./` from `__FILE__`.
    "-fno-file-reproducible",
    // Keeps the C library's functions from being replaced by its private tables and helpers.
    "-D__NO_CTYPE",
    "-D_DONT_USE_CTYPE_INLINE_",
    "-D_CTYPE_DISABLE_MACROS",
];

/// Older compilers only warn of these, and they mean what they always did.
pub const LENIENT_ARGUMENTS: &[&str] = &[
    "-Wno-incompatible-function-pointer-types",
    "-Wno-incompatible-pointer-types",
    "-Wno-implicit-int",
];

/// These come last: optimisation and hardening change what system headers define.
const FINAL_ARGUMENTS: &[&str] = &["-O0", "-U_FORTIFY_SOURCE", "-D_FORTIFY_SOURCE=0"];

/// Larger files are refused before clang spends minutes and gigabytes on them.
const LARGEST_SOURCE_MB: u64 = 32;

/// Owns every unit, so that more can be parsed while cursors into earlier ones are in use.
pub struct Units(Vec<OnceCell<Unit>>);

impl Units {
    pub fn for_library(library: &Library) -> Self {
        // Each source may be parsed again to evaluate the macros of its headers, and its alignments.
        let most = 3 * library.sources.len() + bundle::FILES.len();
        Self((0..most).map(|_| OnceCell::new()).collect())
    }
}

pub struct Parser<'u> {
    libclang: &'u Libclang,
    pub library: &'u Library,
    free_slots: std::slice::Iter<'u, OnceCell<Unit>>,
    pub sources: &'u mut Sources,
    /// By real path, so that a header is one file however it is spelled.
    known_files: BTreeMap<String, FileId>,
    /// For each list of arguments, those that lead to the headers of the target's C library.
    header_searches: BTreeMap<Vec<String>, Vec<String>>,
}

impl<'u> Parser<'u> {
    pub fn new(
        libclang: &'u Libclang,
        library: &'u Library,
        units: &'u Units,
        sources: &'u mut Sources,
    ) -> Self {
        Self {
            libclang,
            library,
            free_slots: units.0.iter(),
            sources,
            known_files: BTreeMap::new(),
            header_searches: BTreeMap::new(),
        }
    }

    fn arguments(&mut self, source: &Source) -> Vec<String> {
        let mut arguments = self.library.clang_arguments(source);
        if !self.header_searches.contains_key(&arguments) {
            let search = self.header_search(&arguments);
            self.header_searches.insert(arguments.clone(), search);
        }
        arguments.extend(self.header_searches[&arguments].clone());
        [reproducible::flags(source), arguments].concat()
    }

    /// Without a sysroot, clang falls back on the host's headers, which describe another machine.
    fn header_search(&self, arguments: &[String]) -> Vec<String> {
        let named = arguments
            .iter()
            .rev()
            .find_map(|it| it.strip_prefix("--target="));
        let Some(triple) = named.filter(|_| target::is_foreign(arguments)) else {
            return Vec::new();
        };
        let (path, text) = (bundle::path("sysroot_probe.c"), sysroot::probe(triple));
        let describes_target = |search: &Vec<String>| {
            let files = [(path.clone(), text.as_bytes())];
            let unit = self.run_clang(&path, &[arguments, search].concat(), &files, true);
            unit.is_some_and(|unit| unit.errors().is_empty())
        };
        let found = sysroot::searches(triple).into_iter().find(describes_target);
        found.unwrap_or_else(|| vec![sysroot::NO_HEADERS.into()])
    }

    pub fn parse_sources(&mut self, diagnostics: &mut Vec<Diagnostic>) -> Option<Vec<Index<'u>>> {
        let library = self.library;
        let mut errors = Vec::new();
        let mut indices = Vec::new();
        let mut tracker = Tracker::default();
        for source in &library.sources {
            match self.parse_source(source) {
                Ok(index) => {
                    tracker.record(source, &index, &mut self.sources.lookups);
                    let width = |index: &Index| index.unit.pointer_bytes();
                    if indices.first().is_some_and(|it| width(it) != width(&index)) {
                        errors.push(self.another_machine(source));
                    }
                    for error in self.faults(&index, source) {
                        // An error in a header is found once for each file that includes it.
                        if !errors.contains(&error) {
                            errors.push(error);
                        }
                    }
                    indices.push(index);
                }
                Err(error) => errors.push(error.at(library.span)),
            }
        }
        let parsed = errors.iter().all(is_warning);
        diagnostics.append(&mut errors);
        parsed.then_some(indices)
    }

    fn another_machine(&self, source: &Source) -> Diagnostic {
        let message = format!(
            "{} has pointers of another size than the library's other files",
            source.path.display()
        );
        let help = "give the flags that choose the machine to the whole library";
        Diagnostic::error(message, help).at(self.library.span)
    }

    pub fn parse_source(&mut self, source: &Source) -> Result<Index<'u>, Diagnostic> {
        let (path, arguments) = (&source.path, &self.arguments(source));
        if path
            .metadata()
            .is_ok_and(|it| it.len() > LARGEST_SOURCE_MB * 1_000_000)
        {
            let message = format!("{} is larger than {LARGEST_SOURCE_MB} MB", path.display());
            let help = "split it, or take it out of `sources` and build it with the cc crate";
            return Err(Diagnostic::error(message, help));
        }
        let index = self.parse(&path.to_string_lossy(), arguments, None, Origin::User);
        index.ok_or_else(|| {
        let message = format!("clang could not start on {}", path.display());
        let help = "check that the file can be read, and that clang knows the target and each of `flags`";
        Diagnostic::error(message, help).note(format!("its arguments were: {}", arguments.join(" ")))
    })
    }

    fn faults(&self, index: &Index, source: &Source) -> Vec<Diagnostic> {
        let mut faults = Vec::new();
        for &(file, bytes) in index.files.values() {
            faults.extend(encoding::check(file, bytes));
        }
        // What clang says about a file in the wrong encoding is noise.
        if faults.iter().all(is_warning) {
            for error in index.unit.errors() {
                faults.push(self.explain(index, source, error));
            }
            pragmas::refuse_storage_orders(index, &mut faults);
        }
        faults
    }

    /// Parses a source again with `suffix` after it, to see what the suffix declares.
    pub fn parse_extended(
        &mut self,
        source: usize,
        file: FileId,
        suffix: &str,
    ) -> Option<Index<'u>> {
        let text = [&self.sources.file(file).bytes, suffix.as_bytes()].concat();
        let source = &self.library.sources[source];
        let mut arguments = self.arguments(source);
        arguments.push("-ferror-limit=0".into());
        let path = source.path.to_string_lossy();
        self.parse(&path, &arguments, Some(&text), Origin::User)
    }

    /// Parses a source again, with other texts for some of its files.
    #[cfg(feature = "opaque")]
    pub fn parse_instead(&mut self, source: &Source, texts: &[(String, Vec<u8>)]) -> Option<Unit> {
        let arguments = self.arguments(source);
        let texts: Vec<_> = texts
            .iter()
            .map(|(path, text)| (path.clone(), &text[..]))
            .collect();
        self.run_clang(&source.path.to_string_lossy(), &arguments, &texts, true)
    }

    pub fn parse_bundled(&mut self, source: &bundle::BundledFile) -> Option<Index<'u>> {
        let users = self.library.clang_arguments(&self.library.sources[0]);
        let arguments = bundle::arguments(&users);
        let text = Some(source.text.as_bytes());
        self.parse(
            &bundle::path(source.name),
            &arguments,
            text,
            Origin::Bundled,
        )
        .filter(|index| index.unit.errors().is_empty())
    }

    fn run_clang(
        &self,
        path: &str,
        own_arguments: &[String],
        texts: &[(String, &[u8])],
        skip_bodies: bool,
    ) -> Option<Unit> {
        let mut arguments: Vec<String> = (ARGUMENTS.iter().chain(LENIENT_ARGUMENTS))
            .map(|&argument| argument.into())
            .collect();
        if let Some(directory) = &self.libclang.resource_directory {
            arguments.push(format!("-resource-dir={}", directory.display()));
        }
        arguments.extend_from_slice(own_arguments);
        arguments.extend(FINAL_ARGUMENTS.iter().map(|&argument| argument.into()));
        arguments.extend(["-idirafter".into(), bundle::path("include")]);
        let mut virtual_files = bundle::headers();
        for (path, text) in &self.library.rewritten {
            let is_replaced = texts.iter().any(|it| it.0 == *path);
            virtual_files.extend((!is_replaced).then(|| (path.clone(), &text[..])));
        }
        virtual_files.extend_from_slice(texts);
        let request = Request {
            path,
            arguments: &arguments,
            virtual_files: &virtual_files,
            skip_bodies,
        };
        Unit::parse(self.libclang, &request)
    }

    fn parse(
        &mut self,
        path: &str,
        own_arguments: &[String],
        text: Option<&[u8]>,
        origin: Origin,
    ) -> Option<Index<'u>> {
        let skip_bodies = text.is_some() && origin == Origin::User;
        let text = text.map(|text| (path.to_owned(), text));
        let unit = self.run_clang(path, own_arguments, text.as_slice(), skip_bodies)?;
        let unit = self.free_slots.next()?.get_or_init(|| unit);

        let mut files = BTreeMap::new();
        let mut main_file = None;
        for file in unit.files() {
            let identity = if file.real_path.is_empty() {
                &file.path
            } else {
                &file.real_path
            };
            let intern = || {
                self.sources
                    .intern(Path::new(&file.path), || with_line_feeds(file.bytes))
            };
            let id = *self
                .known_files
                .entry(identity.clone())
                .or_insert_with(intern);
            if file.path == path {
                main_file = Some(id);
            }
            files.insert(file.key, (id, file.bytes));
        }
        let read = || std::fs::read(path).unwrap_or_default();
        let main_file = main_file.unwrap_or_else(|| self.sources.intern(Path::new(path), read));
        Some(Index::new(unit, files, main_file, origin))
    }

    fn explain(&self, index: &Index, source: &Source, error: Error) -> Diagnostic {
        let table = format!("[library.{}] in Scylla.toml", self.library.name);
        let span = index.files.get(&error.position.file).map(|&(file, bytes)| {
            let start = error.position.offset;
            let rest = bytes.get(start as usize..).unwrap_or_default();
            Span {
                file,
                start,
                end: start + token_length(rest),
            }
        });
        let mut diagnostic = if let Some(header) = error.message.strip_suffix(" file not found") {
            let mut help = format!("add the folder that holds it to `include` under {table}");
            if target::is_foreign(&self.library.clang_arguments(source)) {
                help += ";\nif it is part of the target's C library, set SCYLLA_CFLAGS=--sysroot=<folder>";
            }
            Diagnostic::error(
                format!("cannot find the header `{}`", header.trim_matches('\'')),
                help,
            )
        } else if error.message.contains("byte order mark") {
            Diagnostic::error(error.message, encoding::SAVE_AS_UTF8)
        } else if span.is_none() {
            Diagnostic::error(
                format!("clang reports: {}", error.message),
                format!("check `flags` and `defines` under {table}"),
            )
        } else {
            Diagnostic::error(
                format!("this C does not compile: {}", error.message),
                format!(
                    "fix the C, or give {table} the `defines`, `include` and `flags` that it is built with"
                ),
            )
        };
        diagnostic.notes = error.notes;
        diagnostic.at(span.unwrap_or(self.library.span))
    }
}

fn is_warning(diagnostic: &Diagnostic) -> bool {
    diagnostic.severity == Severity::Warning
}

/// Roughly the length of the word or header name that `text` starts with.
fn token_length(text: &[u8]) -> u32 {
    let is_word = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'_';
    let length = match text {
        [] => 0,
        [b'"' | b'<', rest @ ..] => match rest.iter().position(|byte| b"\"> \n".contains(byte)) {
            Some(end) if b"\">".contains(&rest[end]) => end + 2,
            _ => 1,
        },
        _ => text.iter().take_while(is_word).count().max(1),
    };
    length as u32
}
