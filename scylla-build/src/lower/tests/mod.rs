//! Tests of the front end, from C files to Mini-C.

mod as_c;
mod assumptions;
mod behaviour;
mod c_libraries;
mod constants;
mod items;
mod jumps;
mod refusals;

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::diagnostic::Diagnostic;
use crate::library::{Library, NamePattern};
use crate::minic::{self, Program};
use crate::source::{Sources, Span};

/// A folder that is removed when the test ends.
struct Folder(PathBuf);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let name = format!(
            "scylla-lower-{}-{}",
            std::process::id(),
            COUNT.fetch_add(1, Ordering::Relaxed)
        );
        let path = std::env::temp_dir().join(name);
        fs::create_dir_all(&path).unwrap();
        for (name, text) in files {
            fs::write(path.join(name), text).unwrap();
        }
        Self(path)
    }

    fn sources(&self) -> Vec<PathBuf> {
        c_files(&self.0)
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}

fn c_files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> = paths
        .filter(|path| path.extension().is_some_and(|extension| extension == "c"))
        .collect();
    paths.sort();
    paths
}

/// No `api` patterns make everything public.
fn library(paths: &[PathBuf], arguments: &[&str], api: &[&str], sources: &mut Sources) -> Library {
    let span = Span {
        file: sources.intern(Path::new("Scylla.toml"), Vec::new),
        start: 0,
        end: 0,
    };
    let patterns = api.iter().map(|pattern| NamePattern {
        pattern: glob::Pattern::new(pattern).unwrap(),
        span,
    });
    let source = |path: &PathBuf| crate::library::Source {
        path: path.clone(),
        flags: arguments.iter().map(|&argument| argument.into()).collect(),
    };
    Library {
        conditions: Vec::new(),
        rewritten: Vec::new(),
        boundary: Default::default(),
        name: "sample".into(),
        sources: paths.iter().map(source).collect(),
        target: None,
        api: Some(patterns.collect()).filter(|_| !api.is_empty()),
        types: Vec::new(),
        signatures: Vec::new(),
        allows_std: true,
        span,
    }
}

/// Lowers and checks. Each error is given as the text that it points at, and its message.
fn lower(
    paths: &[PathBuf],
    arguments: &[&str],
    api: &[&str],
) -> Result<Program, Vec<(String, Diagnostic)>> {
    lower_for(None, paths, arguments, api)
}

/// The same with the C library of another target.
fn lower_for(
    target: Option<&str>,
    paths: &[PathBuf],
    arguments: &[&str],
    api: &[&str],
) -> Result<Program, Vec<(String, Diagnostic)>> {
    let mut sources = Sources::default();
    let mut library = library(paths, arguments, api, &mut sources);
    let mut diagnostics = Vec::new();
    let ast = crate::clang::read(&library, &mut sources, &mut diagnostics);
    library.target = target.map(String::from);
    let Some(program) =
        ast.and_then(|ast| super::lower(&ast, &library, &sources, &mut diagnostics))
    else {
        let text = |span: Span| {
            String::from_utf8_lossy(
                &sources.file(span.file).bytes[span.start as usize..span.end as usize],
            )
            .into_owned()
        };
        return Err(diagnostics
            .into_iter()
            .map(|error| (error.span.map(text).unwrap_or_default(), error))
            .collect());
    };
    if let Err(problem) = minic::check(&program) {
        panic!("{paths:?}: {problem}");
    }
    Ok(program)
}

/// The Mini-C of one file, with everything public.
pub fn lowered(source: &str) -> Program {
    lowered_files(&[("sample.c", source)])
}

/// The same for several, each with its name.
pub fn lowered_files(files: &[(&str, &str)]) -> Program {
    lower(&Folder::with(files).sources(), &[], &[]).unwrap()
}

fn shown(source: &str) -> String {
    lowered(source).to_string()
}

/// What `run` prints and returns for each seed when the C compiler builds it, then the exit status.
pub fn compiled_output(source: &str) -> String {
    behaviour::results(&Folder::with(&[("sample.c", source)]).sources(), &[])
}

#[track_caller]
fn assert_keeps_its_meaning(source: &str) {
    let folder = Folder::with(&[("sample.c", source)]);
    let verdict = behaviour::agrees(&folder.sources(), &[]);
    assert!(verdict.is_ok(), "the meaning changed");
}
