//! The state of one library, in figures.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use serde::Serialize;

use crate::command::counted;
use crate::command::examination::{Examination, Function, State};
use crate::command::excerpts::{Place, c_text, rust_text};
use crate::manifest::Anchors;
use crate::source::{Sources, Span};

#[derive(Serialize)]
pub struct Report {
    pub library: String,
    /// If not, the rest is the state that `on-unsupported = "opaque"` would give.
    pub builds: bool,
    pub total: Tally,
    pub files: Vec<File>,
    /// The one that holds back most comes first.
    pub blockers: Vec<Blocker>,
    pub undefined_behaviour: Vec<Suspect>,
}

#[derive(Clone, Copy, Default, Serialize)]
pub struct Tally {
    pub rust: Amount,
    pub c: Amount,
}

/// Lines are those of the C.
#[derive(Clone, Copy, Default, Serialize)]
pub struct Amount {
    pub functions: usize,
    pub lines: usize,
}

#[derive(Serialize)]
pub struct File {
    pub path: String,
    pub total: Tally,
    pub functions: Vec<Entry>,
}

#[derive(Serialize)]
pub struct Entry {
    pub name: String,
    pub line: usize,
    pub lines: usize,
    pub side: Side,
    #[serde(skip)]
    pub c: String,
    /// The Rust, or a sentence that says why there is none.
    #[serde(skip)]
    pub rust: Result<String, String>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Side {
    Translated,
    Supplied,
    C,
}

/// One cause, and the functions that stay C for it.
#[derive(Serialize)]
pub struct Blocker {
    pub cause: String,
    pub functions: Vec<String>,
    /// Those functions, and all that lead to them.
    pub holds_back: Amount,
    pub place: Place,
    #[serde(skip)]
    spans: Vec<Span>,
}

#[derive(Serialize)]
pub struct Suspect {
    pub message: String,
    pub place: Place,
}

impl Amount {
    fn add(&mut self, lines: usize) {
        self.functions += 1;
        self.lines += lines;
    }
}

impl Tally {
    fn add(&mut self, entry: &Entry) {
        match entry.side {
            Side::C => self.c.add(entry.lines),
            Side::Translated | Side::Supplied => self.rust.add(entry.lines),
        }
    }

    /// Rounded down, so that 100 means all.
    pub fn percent_in_rust(self) -> usize {
        (100 * self.rust.lines)
            .checked_div(self.rust.lines + self.c.lines)
            .unwrap_or(100)
    }
}

impl Report {
    pub fn new(
        library: &str,
        builds: bool,
        examination: &Examination<Vec<(Span, String)>>,
        anchors: &Anchors,
    ) -> Self {
        let sources = &examination.attempt.sources;
        let (mut files, mut total) = (BTreeMap::new(), Tally::default());
        for function in examination.functions.iter().filter(|it| it.has_body) {
            let place = Place::of(function.declaration.extent, sources, anchors);
            let entry = Entry::new(function, place.line, examination);
            let file = files.entry(place.file.clone()).or_insert_with(|| File {
                path: place.file,
                total: Tally::default(),
                functions: Vec::new(),
            });
            total.add(&entry);
            file.total.add(&entry);
            file.functions.push(entry);
        }
        let puns = (examination.puns.iter()).filter_map(|it| Some((it.span?, it.message.clone())));
        let suspects = puns.chain(examination.studied.iter().flatten().cloned());
        let suspects: BTreeSet<_> = suspects.collect();
        let suspect = |(span, message)| Suspect {
            message,
            place: Place::of(span, sources, anchors),
        };
        Self {
            library: library.to_owned(),
            builds,
            total,
            files: files.into_values().collect(),
            blockers: blockers(&examination.functions, sources, anchors),
            undefined_behaviour: suspects.into_iter().map(suspect).collect(),
        }
    }

    /// Whether a blocker is at this place.
    pub fn mentions(&self, span: Option<Span>) -> bool {
        span.is_some_and(|span| self.blockers.iter().any(|it| it.spans.contains(&span)))
    }

    pub fn headline(&self) -> String {
        let Tally { rust, c } = self.total;
        format!(
            "{} of {} and {}% of their lines {} safe Rust",
            rust.functions,
            counted(rust.functions + c.functions, "function"),
            self.total.percent_in_rust(),
            match self.builds {
                true => "are",
                false => "would be",
            }
        )
    }
}

pub const DOES_NOT_BUILD: &str =
    "It does not build yet. With on-unsupported = \"opaque\", what is refused stays in C.";

impl Entry {
    fn new<T>(function: &Function, line: usize, examination: &Examination<T>) -> Self {
        let (sources, translation) = (
            &examination.attempt.sources,
            &examination.attempt.translation,
        );
        let (side, rust) = match &function.state {
            State::Translated(definitions) if definitions.is_empty() => {
                (Side::Translated, Err("No call of it is left.".into()))
            }
            State::Translated(definitions) => {
                let texts = definitions
                    .iter()
                    .filter_map(|it| rust_text(it, translation.as_ref()?));
                (Side::Translated, Ok(texts.collect::<Vec<_>>().join("\n\n")))
            }
            State::Supplied(path) => (Side::Supplied, Err(format!("Supplied by {path}."))),
            State::Kept(kept) => (Side::C, Err(format!("Stays in C: {}.", kept.why()))),
        };
        Self {
            name: function.declaration.name.clone(),
            line,
            lines: length(function, sources),
            side,
            c: c_text(function.declaration.extent, sources),
            rust,
        }
    }
}

fn length(function: &Function, sources: &Sources) -> usize {
    c_text(function.declaration.extent, sources).lines().count()
}

fn blockers(functions: &[Function], sources: &Sources, anchors: &Anchors) -> Vec<Blocker> {
    let mut by_cause: BTreeMap<&str, Vec<(&Function, Span)>> = BTreeMap::new();
    for function in functions {
        if let State::Kept(kept) = &function.state {
            // Messages start with the function's name, and the rest is what they have in common.
            let own_name = format!("`{}` ", function.declaration.name);
            let cause = kept.why().strip_prefix(&own_name).unwrap_or(kept.why());
            let span = kept.diagnostic().and_then(|it| it.span);
            let span = span.unwrap_or(function.declaration.name_span);
            by_cause.entry(cause).or_default().push((function, span));
        }
    }
    let blocker = |(cause, kept): (&str, Vec<(&Function, Span)>)| {
        let held: BTreeSet<_> = kept.iter().flat_map(|(it, _)| &it.reached_from).collect();
        let mut holds_back = Amount::default();
        for function in functions.iter().filter(|it| held.contains(&it.key())) {
            holds_back.add(length(function, sources));
        }
        Blocker {
            cause: cause.to_owned(),
            functions: kept
                .iter()
                .map(|(it, _)| it.declaration.name.clone())
                .collect(),
            holds_back,
            place: Place::of(kept[0].1, sources, anchors),
            spans: kept.iter().map(|(_, span)| *span).collect(),
        }
    };
    let mut blockers: Vec<_> = by_cause.into_iter().map(blocker).collect();
    blockers.sort_by_key(|it| Reverse(it.holds_back.lines));
    blockers
}

impl Blocker {
    /// The first few functions, and the cause.
    pub fn summary(&self) -> String {
        let (shown, others) = self.functions.split_at(self.functions.len().min(3));
        let others = match others.len() {
            0 => String::new(),
            count => format!(" and {count} more"),
        };
        format!("`{}`{others}: {}", shown.join("`, `"), self.cause)
    }
}

impl fmt::Display for Amount {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            out,
            "{}, {}",
            counted(self.functions, "function"),
            counted(self.lines, "line")
        )
    }
}
