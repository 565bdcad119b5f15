//! What each function does as far as the boundary with C cares. Unlike a body, this also covers
//! what cannot be translated, such as the operands of inline assembly.

use std::collections::{BTreeMap, BTreeSet};

use super::ast::{FunctionRef, GlobalRef, RecordRef};
use crate::source::{FileId, Span};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symbol {
    Function(FunctionRef),
    Global(GlobalRef),
}

impl Symbol {
    pub fn function(self) -> Option<FunctionRef> {
        match self {
            Symbol::Function(function) => Some(function),
            Symbol::Global(_) => None,
        }
    }
}

/// Empty for a library whose manifest and annotations ask for nothing but translation.
#[derive(Default)]
pub struct Survey {
    /// Everything that the API and the exposed functions reach.
    pub symbols: BTreeMap<Symbol, Surveyed>,
    pub units: Vec<SurveyedUnit>,
    /// By the name of the function.
    pub annotations: BTreeMap<String, Vec<(String, Span)>>,
    pub exposed: Vec<FunctionRef>,
    /// The names of all functions that the sources define, reached or not.
    pub defined: BTreeSet<String>,
}

pub struct SurveyedUnit {
    pub file: FileId,
    /// One body in its text may then be that of several functions.
    pub includes_itself: bool,
    /// Names with external linkage.
    pub defines: BTreeSet<String>,
    pub uses: BTreeSet<String>,
}

pub struct Surveyed {
    /// Where it is defined, or else where it is declared.
    pub unit: usize,
    pub home: Home,
    /// What its definition names, and the definitions that name it.
    pub uses: BTreeSet<Symbol>,
    pub users: BTreeSet<Symbol>,
    /// From `{` to `}`, if that is written out in the unit's own file.
    pub body: Option<Span>,
    pub parameters: Vec<Parameter>,
    pub behaviour: Behaviour,
    pub mentions: Mentions,
    pub addresses: Addresses,
    /// The globals that it makes pointers to, rather than only read or assign.
    pub pointed_at: BTreeSet<Symbol>,
}

/// What `malloc` gives, and some ABIs give each array that is as large.
pub const FUNDAMENTAL_ALIGNMENT: u64 = 16;

/// How a definition depends on where memory is.
#[derive(Default)]
pub struct Addresses {
    /// The alignment that it may count on in memory that it is given, beyond that of its type.
    pub assumed_alignment: u64,
    /// Whether it turns a pointer into an integer.
    pub takes_integers: bool,
    /// Whether it can tell two objects with equal contents apart.
    pub tells_apart: bool,
    /// Whether it makes a pointer to a string literal or a compound literal.
    pub points_at_literal: bool,
}

/// Where a definition names each variable. Inside a macro that is where the macro is used.
#[derive(Default)]
pub struct Mentions(pub BTreeSet<(Span, String)>);

impl Mentions {
    /// The names in a statement. `None` if it cannot be told, as after an `#include` in the body.
    pub fn within(&self, span: Span) -> Option<BTreeSet<&str>> {
        let ends = [self.0.first()?, self.0.last()?];
        if span.start == span.end || ends.iter().any(|it| it.0.file != span.file) {
            return None;
        }
        let at = |start| {
            (
                Span {
                    start,
                    end: start,
                    ..span
                },
                String::new(),
            )
        };
        let inside = self.0.range(at(span.start)..at(span.end + 1));
        Some(inside.map(|it| it.1.as_str()).collect())
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Home {
    /// Defined with external linkage.
    Library,
    /// `static`, in a file.
    File,
    /// `static`, in a function.
    Function,
    System,
    Nowhere,
}

pub struct Parameter {
    pub name: String,
    pub spelling: String,
    pub points_at_const: bool,
    pub declared_as_array: bool,
    /// The `32` of `key[32]`.
    pub declared_length: Option<u64>,
    /// The body has it only in `*name` and `name->field`.
    pub is_only_followed: bool,
}

/// What a definition does by itself that limits where the library can be cut.
#[derive(Default)]
pub struct Behaviour {
    pub makes_pointers_from_integers: bool,
    pub makes_integers_from_pointers: bool,
    pub asks_for_alignment: bool,
    /// Loops for as long as a `volatile` or atomic global says.
    pub spins: bool,
    /// By name.
    pub mentioned_fields: BTreeSet<String>,
    /// Of those, the ones that may be given a pointer other than null.
    pub assigned_fields: BTreeSet<String>,
}

/// Where the library is cut. Lowering reads it, and translates everything if it is empty.
#[derive(Default)]
pub struct Roles {
    /// They get a signature, and a body once lowering is done.
    pub untranslated: BTreeSet<FunctionRef>,
    /// C calls them.
    pub entered: BTreeSet<FunctionRef>,
    /// Globals that C defines and both sides use.
    pub imported: BTreeSet<GlobalRef>,
    /// Constants that Rust knows the value of, and yet finds at the address that they have in C.
    pub identified: BTreeSet<GlobalRef>,
    /// Globals that Rust defines for C.
    pub exported: BTreeSet<GlobalRef>,
    /// Records that both translated and untranslated code may see.
    pub crossing_records: BTreeSet<RecordRef>,
}

impl Roles {
    /// Whether no call leaves the translation, and C makes none into it.
    pub fn is_all_translated(&self) -> bool {
        self.untranslated.is_empty() && self.entered.is_empty()
    }
}
