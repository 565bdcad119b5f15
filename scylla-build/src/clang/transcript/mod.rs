//! How libclang read one C file, in enough detail to hold a C compiler to the same: which headers
//! it entered, which branches it took in each, and what it assumed.
//!
//! libclang does not say which inclusion of a header a skipped branch belongs to. So the file is
//! parsed again, with a macro defined in each stretch of the library's text. Those that it meets
//! come back in order.

mod assumptions;
mod text;

use std::collections::BTreeMap;
use std::path::Path;
use std::rc::Rc;

use clang_sys::*;

use super::cursor::FileKey;
use super::load::load;
use super::parse::{Parser, Units};
use super::unit::{File, Unit};
use crate::diagnostic::Diagnostic;
use crate::library::{Library, Source};
use crate::path_flags::{self, Role};
use crate::source::{Sources, count_line_ends};

pub use assumptions::Assumptions;
pub use text::{Directive, Kind, Text};

const MARK: &str = "__scylla_stretch_";

pub struct Transcript {
    /// The headers that flags put in front of the file, as the flags name them.
    pub forced: Vec<(String, Inclusion)>,
    pub main: Inclusion,
    pub assumptions: Assumptions,
}

/// One pass through one of the library's own files.
pub struct Inclusion {
    pub text: Rc<Text>,
    /// The stretches that were not skipped, each with what the directive after it included.
    pub stretches: BTreeMap<usize, Included>,
}

pub enum Included {
    /// Also for a header that `#pragma once` kept out.
    Nothing,
    Own(Inclusion),
    /// Each compiler has its own version of these, or treats them in its own way.
    System,
}

type OwnFiles = BTreeMap<FileKey, Rc<Text>>;

impl Transcript {
    pub fn of(library: &Library, source: &Source) -> Result<Transcript, Diagnostic> {
        let (libclang, units) = (load()?, Units::for_library(library));
        let mut sources = Sources::default();
        let mut parser = Parser::new(&libclang, library, &units, &mut sources);
        let index = parser.parse_source(source)?;
        let own = own_files(index.unit, source);
        let mut assumptions = Assumptions::of(&index, &own, &libclang);

        let texts: Vec<_> = own.into_values().collect();
        let mut marked = Vec::new();
        for (number, text) in texts.iter().enumerate() {
            let mut bytes = with_marks(number, text);
            if text.path == source.path {
                bytes.extend(assumptions::dialect_questions().bytes());
            }
            marked.push((text.path.to_string_lossy().into_owned(), bytes));
        }
        let unreadable = || {
            let message = format!("cannot tell how libclang read {}", source.path.display());
            Diagnostic::error(message, "write its directives without trigraphs")
        };
        let unit = parser
            .parse_instead(source, &marked)
            .ok_or_else(unreadable)?;
        assumptions.add_dialect(&unit);
        let mut forced = inclusions(&unit, &texts);
        let (_, main) =
            (forced.pop_if(|it| it.1.text.path == source.path)).ok_or_else(unreadable)?;
        Ok(Transcript {
            forced,
            main,
            assumptions,
        })
    }
}

/// A folder that a flag names holds the library's own headers, even if the flag is `-isystem`.
fn own_files(unit: &Unit, source: &Source) -> OwnFiles {
    let is_system = |it: &(Role, _)| matches!(it.0, Role::System | Role::AfterSystem);
    let flags = path_flags::paths(&source.flags)
        .into_iter()
        .filter(is_system);
    let mut folders: Vec<_> = flags.map(|(_, path)| path).collect();
    folders.retain(|it| !it.join("stdlib.h").exists() && !it.join("stddef.h").exists());
    let is_own = |file: &File| {
        !unit.is_system(file.key)
            || folders
                .iter()
                .any(|it| Path::new(&file.path).starts_with(it))
    };
    let mut own = OwnFiles::new();
    for file in unit.files().into_iter().filter(is_own) {
        (own.entry(file.key)).or_insert_with(|| Rc::new(Text::new(file.path.into(), file.bytes)));
    }
    // Such a header wraps one of the system's, and works only where it is.
    own.retain(|_, text| {
        text.path == source.path
            || text
                .directives
                .iter()
                .all(|it| it.keyword != "include_next")
    });
    own
}

fn with_marks(number: usize, text: &Text) -> Vec<u8> {
    let (mut marked, mut line) = (Vec::new(), 1);
    for index in 0..=text.directives.len() {
        marked.extend(format!("\n#define {MARK}{number}_{index}\n#line {line}\n").bytes());
        let stretch = text.stretch(index);
        let end = (text.directives.get(index)).map_or(stretch.end, |it| it.range.end);
        marked.extend_from_slice(&text.bytes[stretch.start..end]);
        line += count_line_ends(&text.bytes[stretch.start..end]);
    }
    marked
}

fn read_mark(name: &str) -> Option<(usize, usize)> {
    let (number, stretch) = name.strip_prefix(MARK)?.split_once('_')?;
    Some((number.parse().ok()?, stretch.parse().ok()?))
}

/// Those that no file includes, by the names that they were asked for. The source is the last.
fn inclusions(unit: &Unit, texts: &[Rc<Text>]) -> Vec<(String, Inclusion)> {
    let mut own = unit.files();
    own.retain(|file| texts.iter().any(|it| it.path == Path::new(&file.path)));
    let is_own = |key| own.iter().any(|it| it.key == key);

    // A header has no name here if a system header includes it. It is then left as it is.
    let mut open: Vec<(Option<String>, Inclusion)> = Vec::new();
    let (mut outermost, mut asked_for) = (Vec::new(), None);
    let note = |open: &mut [(_, Inclusion)], included| {
        let latest = open.last_mut().and_then(|it| it.1.stretches.last_entry());
        latest.map(|mut it| it.insert(included));
    };
    for cursor in unit.root().children() {
        if cursor.kind() == CXCursor_InclusionDirective {
            let includer = cursor.location().written().file;
            asked_for = (includer == 0 || is_own(includer)).then(|| cursor.name());
            if is_own(includer) && !is_own(cursor.included_file()) {
                note(&mut open, Included::System);
            }
        } else if cursor.kind() == CXCursor_MacroDefinition
            && let Some((number, stretch)) = read_mark(&cursor.name())
        {
            let text = texts[number].clone();
            let is_last = stretch == text.directives.len();
            if stretch == 0 {
                let stretches = BTreeMap::new();
                open.push((asked_for.take(), Inclusion { text, stretches }));
            }
            if let Some((_, current)) = open.last_mut() {
                current.stretches.insert(stretch, Included::Nothing);
            }
            match open.pop_if(|_| is_last) {
                Some((name, it)) if open.is_empty() => {
                    outermost.push((name.unwrap_or_default(), it))
                }
                Some((Some(_), it)) => note(&mut open, Included::Own(it)),
                _ => {}
            }
        }
    }
    outermost
}

impl Inclusion {
    /// The conditions that were evaluated, by the index of their directive, and whether each held.
    pub fn conditions(&self) -> BTreeMap<usize, bool> {
        let (mut conditions, mut is_undecided) = (BTreeMap::new(), Vec::new());
        for (index, directive) in self.text.directives.iter().enumerate() {
            let is_evaluated = match directive.kind {
                Kind::If => self.stretches.contains_key(&index),
                Kind::Elif => is_undecided.pop() == Some(true),
                Kind::Endif => {
                    is_undecided.pop();
                    continue;
                }
                Kind::Else | Kind::Include | Kind::Embed => continue,
            };
            let holds = self.stretches.contains_key(&(index + 1));
            is_undecided.push(is_evaluated && !holds);
            conditions.extend(is_evaluated.then_some((index, holds)));
        }
        conditions
    }
}
