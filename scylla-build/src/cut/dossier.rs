//! What is known of each function, from the C, its annotations and the manifest together.

use std::collections::BTreeSet;
use std::path::Path;

use super::reading::Readings;
use super::reading::system::{self, Known};
use crate::clang::ast::{self, Ast, Body, CType, Declaration, FunctionRef, Signature};
use crate::clang::survey::{Behaviour, Home, Surveyed, Symbol};
use crate::fixpoint::reachable;
use crate::library::{FunctionFacts, Library, NamePattern, Ownership, PointerFacts, Term};
use crate::source::{Sources, Span};

#[derive(Clone, Copy)]
pub struct Dossier<'a> {
    pub ast: &'a Ast,
    pub library: &'a Library,
    pub sources: &'a Sources,
    pub(super) readings: &'a Readings,
}

/// Whether an entry of `opaque` is about files rather than functions.
pub fn names_files(entry: &NamePattern) -> bool {
    entry.pattern.as_str().contains(['.', '/'])
}

pub fn matches_file(entry: &NamePattern, path: &Path) -> bool {
    let options = glob::MatchOptions {
        require_literal_separator: true,
        ..glob::MatchOptions::new()
    };
    let path = path.to_string_lossy().replace('\\', "/");
    let starts = path.match_indices('/').map(|(slash, _)| slash + 1);
    (starts.chain([0])).any(|start| entry.pattern.matches_with(&path[start..], options))
}

impl<'a> Dossier<'a> {
    pub(super) fn new(
        ast: &'a Ast,
        library: &'a Library,
        sources: &'a Sources,
        readings: &'a Readings,
    ) -> Self {
        Self {
            ast,
            library,
            sources,
            readings,
        }
    }

    /// What the standards say of a function, if it is the C library's or the compiler's.
    pub fn known(self, function: FunctionRef) -> Option<Known> {
        let it = &self.ast.functions[function];
        let is_users =
            it.is_redirected || it.declaration.origin == ast::Origin::User && it.body.is_some();
        (!is_users && self.supplied(function).is_none())
            .then(|| system::known(self.name(function)))?
    }

    /// The body that runs when C calls the function. Our own C library is only for Rust.
    pub fn readable_body(self, function: FunctionRef) -> Option<&'a Body> {
        let it = &self.ast.functions[function];
        let body = it.body.as_ref()?;
        let is_replaced = it.declaration.origin == ast::Origin::Bundled
            || self.supplied(function).is_some()
            || self.known(function).is_some();
        (!is_replaced).then_some(body)
    }

    pub fn declaration(self, symbol: Symbol) -> &'a Declaration {
        match symbol {
            Symbol::Function(function) => &self.ast.functions[function].declaration,
            Symbol::Global(global) => &self.ast.globals[global].declaration,
        }
    }

    pub fn name(self, function: FunctionRef) -> &'a str {
        &self.ast.functions[function].declaration.name
    }

    pub fn name_span(self, function: FunctionRef) -> Span {
        self.ast.functions[function].declaration.name_span
    }

    pub fn signature(self, function: FunctionRef) -> &'a Signature {
        &self.ast.functions[function].signature
    }

    pub fn surveyed(self, symbol: Symbol) -> &'a Surveyed {
        &self.ast.survey.symbols[&symbol]
    }

    pub fn function(self, function: FunctionRef) -> &'a Surveyed {
        self.surveyed(Symbol::Function(function))
    }

    pub fn is_defined(self, symbol: Symbol) -> bool {
        !matches!(self.surveyed(symbol).home, Home::System | Home::Nowhere)
    }

    pub fn stated(self, function: FunctionRef) -> Option<&'a FunctionFacts> {
        self.library.boundary.function(self.name(function))
    }

    pub fn is_vouched_for(self, function: FunctionRef) -> bool {
        self.stated(function).is_some_and(|it| it.safe)
    }

    pub fn pointers(self, function: FunctionRef) -> &'a [PointerFacts] {
        self.stated(function).map_or(&[], |it| &it.pointers)
    }

    pub fn pointer(self, function: FunctionRef, path: &Term) -> Option<&'a PointerFacts> {
        self.pointers(function).iter().find(|it| it.path == *path)
    }

    pub fn parameter(self, function: FunctionRef, position: usize) -> Option<&'a PointerFacts> {
        let parameter = self.function(function).parameters.get(position)?;
        self.pointer(function, &Term::name(&parameter.name))
    }

    /// What is stated of a field, if a supplied function sees it as a `Box`.
    pub fn owned(self, function: FunctionRef, path: &Term) -> Option<&'a PointerFacts> {
        self.pointer(function, path)
            .filter(|it| it.ownership == Some(Ownership::Owned))
    }

    pub fn supplied(self, function: FunctionRef) -> Option<&'a str> {
        self.stated(function)?.rust.as_deref()
    }

    /// The heading of the function's table in the manifest.
    pub fn table(self, function: FunctionRef) -> String {
        let (library, name) = (&self.library.name, self.name(function));
        format!("[library.{library}.functions.{name}]")
    }

    fn annotations(self, function: FunctionRef) -> impl Iterator<Item = &'a str> {
        let annotations = self.ast.survey.annotations.get(self.name(function));
        annotations.into_iter().flatten().map(|(text, _)| &**text)
    }

    /// A glob never reaches outside the library, where `str*` would take in `strlen`.
    pub fn is_opaque(self, function: FunctionRef) -> bool {
        let (symbol, name) = (Symbol::Function(function), self.name(function));
        let matches = |entry: &NamePattern| match self.is_defined(symbol) {
            true => !names_files(entry) && entry.pattern.matches(name),
            false => entry.pattern.as_str() == name,
        };
        self.library.boundary.opaque.iter().any(matches)
            || self.is_in_opaque_file(symbol)
            || self.annotations(function).any(|it| it == "scylla_opaque")
    }

    pub fn is_in_opaque_file(self, symbol: Symbol) -> bool {
        let file = self.sources.file(self.declaration(symbol).name_span.file);
        let mut entries = self.library.boundary.opaque.iter();
        self.is_defined(symbol) && entries.any(|it| names_files(it) && matches_file(it, &file.path))
    }

    /// One for each parameter, from `scylla_mutability`. `Err` holds one that does not fit.
    pub fn annotated_mutability(self, function: FunctionRef) -> Option<Result<Vec<bool>, &'a str>> {
        let mut annotations = self.annotations(function);
        let text = annotations.find(|it| it.starts_with("scylla_mutability"))?;
        let parameters = &self.signature(function).parameters;
        Some(parse_mutability(text, parameters).ok_or(text))
    }

    pub fn stated_mutability(self, function: FunctionRef, position: usize) -> Option<bool> {
        let stated = self.parameter(function, position).and_then(|it| it.mutable);
        stated.or_else(|| {
            self.annotated_mutability(function)?
                .ok()?
                .get(position)
                .copied()
        })
    }

    /// The length that is stated for a parameter, or that its function's body shows.
    pub fn length(self, function: FunctionRef, position: usize) -> Option<Term> {
        let stated = self.parameter(function, position);
        let inferred = || {
            let declared = self.function(function).parameters.get(position)?;
            let pointee = self.signature(function).parameters.get(position)?;
            let is_single = declared.is_only_followed && self.has_fixed_size(pointee.element()?);
            (is_single && self.supplied(function).is_none()).then_some(Term::Number(1))
        };
        stated.and_then(|it| it.length().cloned()).or_else(inferred)
    }

    /// Before C99, a last member of length 1 was how to write a flexible one.
    pub fn has_fixed_size(self, ty: &CType) -> bool {
        match ty {
            CType::Record(record) => (self.ast.records[*record].fields.last())
                .is_some_and(|last| self.has_fixed_size(&last.ty)),
            CType::Array(_, length) => *length > 1,
            CType::Void | CType::VariableArray(..) => false,
            _ => true,
        }
    }

    pub fn holds_pointer(self, ty: &CType) -> bool {
        match ty {
            CType::Array(element, _) => self.holds_pointer(element),
            CType::Record(record) => {
                let fields = &self.ast.records[*record].fields;
                fields.is_empty() || fields.iter().any(|it| self.holds_pointer(&it.ty))
            }
            _ => !ty.is_number() && *ty != CType::Void,
        }
    }

    /// The symbol and everything that it names, at any depth.
    pub fn closure(self, start: Symbol) -> BTreeSet<Symbol> {
        reachable([start], |symbol| {
            let is_replaced = matches!(symbol, Symbol::Function(it) if self.supplied(it).is_some());
            let uses = (!is_replaced).then(|| &self.surveyed(symbol).uses);
            uses.into_iter().flatten().copied()
        })
    }

    pub fn any_does(self, symbols: &BTreeSet<Symbol>, does: &dyn Fn(&Behaviour) -> bool) -> bool {
        symbols.iter().any(|&it| does(&self.surveyed(it).behaviour))
    }

    pub fn calls_system(self, symbols: &BTreeSet<Symbol>, is_it: &dyn Fn(&str) -> bool) -> bool {
        let mut system = symbols.iter().filter(|&&it| !self.is_defined(it));
        system.any(|&it| is_it(&self.declaration(it).name))
    }

    /// How many pointers in a row can be followed from a value of this type, up to `most`.
    pub fn depth_within(self, ty: &CType, most: u8) -> u8 {
        match ty {
            _ if most == 0 || ty.is_number() => 0,
            CType::Pointer(pointee) => 1 + self.depth_within(pointee, most - 1),
            CType::Array(element, _) => self.depth_within(element, most),
            CType::Record(record) if !self.ast.records[*record].fields.is_empty() => {
                let fields = self.ast.records[*record].fields.iter();
                fields.fold(0, |depth, it| depth.max(self.depth_within(&it.ty, most)))
            }
            _ => most,
        }
    }
}

/// `scylla_mutability(mut, _) -> mut`, with an entry for each parameter or for each pointer.
fn parse_mutability(text: &str, parameters: &[CType]) -> Option<Vec<bool>> {
    let text: String = text.split_whitespace().collect();
    let (list, result) = text.strip_prefix("scylla_mutability(")?.split_once(')')?;
    let entry = |word| ["_", "mut"].contains(&word).then_some(word == "mut");
    let entries: Vec<bool> = list
        .split_terminator(',')
        .map(entry)
        .collect::<Option<_>>()?;
    if !["", "->mut", "->_"].contains(&result) {
        return None;
    }
    if entries.len() == parameters.len() {
        return Some(entries);
    }
    let mut entries = entries.into_iter();
    let spread = parameters.iter().map(|ty| match ty.is_data_pointer() {
        true => entries.next(),
        false => Some(false),
    });
    let spread = spread.collect::<Option<_>>()?;
    entries.next().is_none().then_some(spread)
}
