//! Follows references from the API across all units, and copies each definition that it meets.

mod alignment;
mod api;
mod designators;
mod expr;
mod generic;
mod limits;
mod literal;
mod macros;
mod printed;
mod stmt;
mod survey;
mod type_facts;
mod types;
mod variable_size;

use std::collections::VecDeque;
use std::rc::Rc;

use clang_sys::*;

use super::ast::*;
use super::bundle;
use super::cursor::Cursor;
use super::index::Index;
use super::parse::Parser;
use crate::collections::SortedMap;
use crate::diagnostic::Diagnostic;
use crate::minic::{Inline, Machine};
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
    externals: SortedMap<String, Vec<Located<'u>>>,
    /// The function or global that a declaration refers to, by unit and key.
    symbols: SortedMap<(usize, usize), usize>,
    undefined_functions: SortedMap<String, FunctionRef>,
    pending: VecDeque<(usize, Located<'u>)>,
    /// Records by their description, which is equal for the same type in two units.
    records: SortedMap<String, RecordRef>,
    names: SortedMap<(String, Span), NameRef>,
    macro_shapes: SortedMap<(usize, usize), macros::Shape>,
    scope: stmt::Scope<'u>,
}

pub fn library<'u>(
    parser: Parser<'u>,
    units: Vec<Index<'u>>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Ast {
    let machine = Machine {
        pointer_bytes: units.first().map_or(8, |index| index.unit.pointer_bytes()),
        big_endian: units.first().is_some_and(|index| index.big_endian),
    };
    let mut externals: SortedMap<_, Vec<_>> = SortedMap::new();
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
        symbols: SortedMap::new(),
        undefined_functions: SortedMap::new(),
        pending: VecDeque::new(),
        records: SortedMap::new(),
        names: SortedMap::new(),
        macro_shapes: SortedMap::new(),
        scope: stmt::Scope::default(),
    };
    copier.refuse_constructors();
    copier.copy_type_facts();
    copier.copy_api();
    copier.copy_pending();
    copier.survey();
    copier.link_bundled();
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

    /// Covers the whole use of any macro that the cursor is part of.
    fn extent(&self, cursor: Cursor) -> Span {
        let (start, end) = cursor.extent();
        self.index().span(start.expanded(), end.written())
    }

    fn declaration(&self, cursor: Cursor) -> Declaration {
        let location = cursor.location();
        let position = location.written();
        let name = name_of(cursor);
        let mut name_span = self.index().span(position, position);
        if self
            .index()
            .text_from(position)
            .starts_with(name.as_bytes())
        {
            name_span.end += name.len() as u32;
        }
        let is_system = position.file == 0 || location.is_in_system_header();
        Declaration {
            name,
            name_span,
            extent: self.extent(cursor),
            origin: if is_system {
                Origin::System
            } else {
                self.index().origin
            },
        }
    }

    /// The definition that a linker would choose for a declaration in the current unit.
    fn resolve(&mut self, declared: Cursor<'u>) -> Option<Located<'u>> {
        if !declared.has_linkage() {
            return Some((self.unit, declared));
        }
        // Overloads share a name, so only clang knows which is meant.
        if has_attribute(declared, "overloadable") {
            return Some((self.unit, declared.definition()?));
        }
        let name = declared.name();
        let own = self
            .index()
            .definitions
            .get(&name)
            .map(|&cursor| (self.unit, cursor));
        if !declared.is_external() || self.index().origin == Origin::Bundled && own.is_some() {
            return own;
        }
        let candidates = self.externals.get(&name)?;
        let is_strong = |(_, cursor): &Located| match cursor.kind() {
            CXCursor_FunctionDecl if cursor.is_inline() => false,
            CXCursor_VarDecl if cursor.initialiser().is_none() => false,
            _ => !has_attribute(*cursor, "weak"),
        };
        let strong: Vec<_> = candidates.iter().copied().filter(is_strong).collect();
        let chosen = strong.first().or(candidates.first()).copied();
        if let [first, second, ..] = strong[..] {
            let other = self.parser.library.sources[first.0]
                .file_name()
                .unwrap_or_default();
            let span = self.in_unit(second.0, |this| this.declaration(second.1).name_span);
            let error = Diagnostic::error(
                format!("`{name}` is defined twice"),
                "a library is linked as one program: keep only one of the two files in `sources`",
            );
            let error = error
                .at(span)
                .note(format!("{} defines it too", other.display()));
            if !self.diagnostics.contains(&error) {
                self.diagnostics.push(error);
            }
        }
        chosen
    }

    /// The entry for the function or global that `declared` names, made by `add` if it is new.
    fn symbol(
        &mut self,
        declared: Cursor<'u>,
        add: fn(&mut Self, Cursor<'u>, bool) -> usize,
    ) -> usize {
        let key = (self.unit, declared.key());
        if let Some(&known) = self.symbols.get(&key) {
            return known;
        }
        let symbol = match self.resolve(declared) {
            Some((unit, definition)) => match self.symbols.get(&(unit, definition.key())) {
                Some(&known) => known,
                None => {
                    let symbol = self.in_unit(unit, |this| add(this, definition, true));
                    self.symbols.insert((unit, definition.key()), symbol);
                    self.pending.push_back((symbol, (unit, definition)));
                    symbol
                }
            },
            None => add(self, declared, false),
        };
        self.symbols.insert(key, symbol);
        symbol
    }

    fn function(&mut self, declared: Cursor<'u>) -> FunctionRef {
        self.symbol(declared, |this, cursor, is_defined| {
            let mut reference = this.ast.functions.len();
            if !is_defined {
                let name = cursor.name();
                let name = name
                    .strip_prefix("__builtin_")
                    .filter(|plain| bundle::has(plain))
                    .unwrap_or(&name);
                reference = *this
                    .undefined_functions
                    .entry(name.to_owned())
                    .or_insert(reference);
            }
            if reference == this.ast.functions.len() {
                let function = this.function_heading(cursor);
                this.ast.functions.push(function);
            }
            reference
        })
    }

    fn function_heading(&mut self, cursor: Cursor<'u>) -> Function {
        let first = cursor.first_declaration();
        let ty = cursor.ty();
        // An old-style definition has its parameters' types only in their declarations.
        let mut parameters: Vec<_> = cursor
            .parameters()
            .iter()
            .map(|parameter| parameter.ty())
            .collect();
        if parameters.is_empty() {
            parameters = ty.parameters();
        }
        let signature = Signature {
            points_at_const: (parameters.iter().copied().map(types::points_at_const)).collect(),
            parameters: parameters
                .into_iter()
                .map(|ty| self.ty(ty).decayed())
                .collect(),
            result: self.ty(ty.result()),
            variadic: ty.canonical().kind() == CXType_FunctionProto && ty.is_variadic(),
        };
        Function {
            declaration: self.declaration(cursor),
            prototype: (first.key() != cursor.key()).then(|| self.extent(first)),
            signature: Rc::new(signature),
            inline: if has_attribute(cursor, "always_inline") {
                Inline::Always
            } else if has_attribute(cursor, "noinline") {
                Inline::Never
            } else if cursor.is_inline() {
                Inline::Hint
            } else {
                Inline::Unspecified
            },
            is_weak: has_attribute(cursor, "weak"),
            body: None,
        }
    }

    fn global(&mut self, declared: Cursor<'u>) -> GlobalRef {
        self.symbol(declared, |this, cursor, is_defined| {
            this.note_alignment(cursor);
            let global = Global {
                declaration: this.declaration(cursor),
                ty: this.ty(cursor.ty()),
                is_const: types::is_const(cursor.ty()),
                is_volatile: cursor.ty().canonical().is_volatile(),
                is_thread_local: cursor.is_thread_local(),
                // An alias looks like a variable that starts as zero.
                is_defined: is_defined && !has_attribute(cursor, "alias"),
                initialiser: None,
            };
            this.ast.globals.push(global);
            this.ast.globals.len() - 1
        })
    }

    fn copy_pending(&mut self) {
        while let Some((symbol, (unit, cursor))) = self.pending.pop_front() {
            self.unit = unit;
            self.scope = stmt::Scope::of(cursor);
            if cursor.kind() == CXCursor_FunctionDecl {
                self.ast.functions[symbol].body = self.body(cursor);
            } else {
                self.ast.globals[symbol].initialiser =
                    cursor.initialiser().map(|value| self.initial_value(value));
            }
        }
    }

    fn initial_value(&mut self, value: Cursor<'u>) -> Expr {
        let Err(excess) = limits::check(value) else {
            return self.expr(value);
        };
        let span = self.extent(excess.at);
        // In braces, it can initialise any type.
        let refused = Initialiser {
            designators: Vec::new(),
            value: Expr {
                kind: expr::unsupported(&excess.what),
                ty: CType::INT,
                span,
            },
        };
        Expr {
            kind: ExprKind::List(vec![refused]),
            ty: self.ty(value.ty()),
            span,
        }
    }

    /// Gives bodies from our own C library to the functions that the user's files do not define.
    fn link_bundled(&mut self) {
        let reads_errno = bundle::ERRNO_FUNCTIONS
            .iter()
            .any(|&name| self.undefined_functions.contains_key(name));
        for source in bundle::SOURCES {
            if !self
                .undefined_functions
                .keys()
                .any(|name| source.serves(name))
            {
                continue;
            }
            let Some(index) = self.parser.parse_bundled(source, reads_errno) else {
                continue;
            };
            let definitions = index.definitions.clone();
            self.unit = self.units.len();
            self.units.push(index);
            for (name, cursor) in definitions {
                if let Some(&function) = self
                    .undefined_functions
                    .get(&name)
                    .filter(|_| source.serves(&name))
                {
                    self.ast.functions[function] = self.function_heading(cursor);
                    self.symbols.insert((self.unit, cursor.key()), function);
                    self.pending.push_back((function, (self.unit, cursor)));
                } else if bundle::is_helper(&name) && cursor.is_external() {
                    self.function(cursor);
                }
            }
            self.copy_pending();
        }
    }

    /// Nothing refers to such a function, yet leaving it out would change what the library does.
    fn refuse_constructors(&mut self) {
        for unit in 0..self.units.len() {
            self.unit = unit;
            let definitions = self.index().definitions.values();
            let constructors: Vec<_> = definitions
                .filter(|&&cursor| has_attribute(cursor, "constructor"))
                .map(|&cursor| self.declaration(cursor))
                .collect();
            for Declaration {
                name, name_span, ..
            } in constructors
            {
                let error = Diagnostic::error(
                    format!("`{name}` runs before `main`, which safe Rust cannot arrange"),
                    "turn the `constructor` attribute off with `defines`, list the function in `api`, and call it first",
                );
                self.diagnostics.push(error.at(name_span));
            }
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

/// libclang exposes few attributes, but prints them all. An inherited one is printed only where it
/// was written.
fn has_attribute(cursor: Cursor, name: &str) -> bool {
    let is_written_on = |cursor: Cursor| {
        let text = cursor.printed(false);
        [format!("(({name}"), format!("::{name}")]
            .iter()
            .any(|form| text.contains(form))
    };
    cursor.has_attributes() && (is_written_on(cursor) || is_written_on(cursor.first_declaration()))
}
