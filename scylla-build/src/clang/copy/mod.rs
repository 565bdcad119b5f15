//! Follows references from the API across all units, and copies each definition that it meets.

mod addresses;
mod alignment;
mod api;
mod api_macros;
mod assembly;
mod attributes;
mod behaviour;
mod designators;
mod expr;
mod flexible;
mod generic;
mod identity;
mod limits;
mod literal;
mod macros;
mod offset_of;
mod operators;
mod printed;
mod prototypes;
mod spelling;
mod stmt;
mod survey;
mod symbols;
mod type_facts;
mod type_names;
mod types;
mod variable_arrays;
mod visible;

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use rustc_hash::FxHashMap;

use super::ast::*;
use super::cursor::Cursor;
use super::index::Index;
use super::parse::Parser;
use super::pragmas::OptimiserRequests;
use crate::diagnostic::Diagnostic;
use crate::minic::Machine;
use crate::source::Span;

pub use limits::DEEPEST_NESTING;

/// A cursor, and the index of the unit that it is in.
type Located<'u> = (usize, Cursor<'u>);

struct Copier<'u, 'd> {
    parser: Parser<'u>,
    diagnostics: &'d mut Vec<Diagnostic>,
    units: Vec<Index<'u>>,
    /// The unit that is being copied from.
    unit: usize,
    ast: Ast,
    /// Every definition with external linkage.
    externals: BTreeMap<String, Vec<Located<'u>>>,
    /// The functions with external linkage that an attribute or a pragma makes stand for another.
    aliases: BTreeSet<String>,
    /// The function or global that a declaration refers to, by unit and key.
    symbols: FxHashMap<(usize, usize), usize>,
    undefined_functions: BTreeMap<String, FunctionRef>,
    pending: VecDeque<(usize, Located<'u>)>,
    identities: identity::Identities<'u>,
    names: BTreeMap<(String, Span), NameRef>,
    macro_replacements: FxHashMap<(usize, usize), macros::Replacement>,
    alignment_requests: alignment::Requests,
    scope: stmt::Scope<'u>,
}

pub fn library<'u>(
    parser: Parser<'u>,
    units: Vec<Index<'u>>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Ast {
    let aliases = (units.iter().flat_map(|index| index.weak.aliases.clone())).collect();
    let requests = OptimiserRequests::of(parser.sources);
    let machine = Machine {
        pointer_bytes: units.first().map_or(8, |index| index.unit.pointer_bytes()),
        big_endian: units.first().is_some_and(|index| index.big_endian),
        signed_overflow_wraps: requests.wrapping
            || (parser.library.sources.iter().flat_map(|it| &it.flags))
                .any(|flag| matches!(flag.as_str(), "-fwrapv" | "-fno-strict-overflow")),
    };
    let mut externals: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (unit, index) in units.iter().enumerate() {
        for (name, &cursor) in &index.definitions {
            if cursor.is_external() {
                externals
                    .entry(name.clone())
                    .or_default()
                    .push((unit, cursor));
            }
        }
    }
    let mut copier = Copier {
        parser,
        diagnostics,
        units,
        unit: 0,
        ast: Ast {
            machine,
            may_turn_optimiser_off: requests.turning_off,
            functions: Vec::new(),
            globals: Vec::new(),
            records: Vec::new(),
            names: Vec::new(),
            api: Api::default(),
            survey: Default::default(),
            roles: Default::default(),
            alignments: Default::default(),
            macro_uses: Default::default(),
        },
        externals,
        aliases,
        symbols: FxHashMap::default(),
        undefined_functions: BTreeMap::new(),
        pending: VecDeque::new(),
        identities: Default::default(),
        names: BTreeMap::new(),
        macro_replacements: FxHashMap::default(),
        alignment_requests: BTreeMap::new(),
        scope: stmt::Scope::default(),
    };
    copier.refuse_constructors();
    copier.note_aliases();
    copier.copy_type_facts();
    copier.copy_api();
    copier.copy_pending();
    copier.survey();
    copier.evaluate_alignments();
    copier.link_bundled();
    flexible::extend_globals(&mut copier.ast);
    copier.ast
}

impl<'u> Copier<'u, '_> {
    fn index(&self) -> &Index<'u> {
        &self.units[self.unit]
    }

    fn in_unit<T>(&mut self, unit: usize, copy: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.unit, unit);
        let copied = copy(self);
        self.unit = outer;
        copied
    }

    /// Each unit that includes a header finds its faults again.
    fn report_once(&mut self, error: Diagnostic) {
        if !self.diagnostics.contains(&error) {
            self.diagnostics.push(error);
        }
    }

    /// Covers the whole use of any macro that the cursor is part of.
    fn extent(&self, cursor: Cursor) -> Span {
        let (start, end) = cursor.extent();
        self.index().span(start.expanded(), end.written())
    }

    fn declaration(&self, cursor: Cursor) -> Declaration {
        let position = cursor.location().written();
        let name = name_of(cursor);
        let mut name_span = self.index().span(position, position);
        if self
            .index()
            .text_from(position)
            .starts_with(name.as_bytes())
        {
            name_span.end += name.len() as u32;
        }

        Declaration {
            name,
            name_span,
            extent: self.extent(cursor),
            origin: if cursor.is_system() {
                Origin::System
            } else {
                self.index().origin
            },
        }
    }
}

/// Empty for what is anonymous, which libclang describes by its file and line.
fn name_of(cursor: Cursor) -> String {
    let name = cursor.name();
    if name.contains('(') {
        String::new()
    } else {
        name
    }
}
