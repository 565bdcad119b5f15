//! Fills in the survey, and has everything copied that C might need from Rust.

use std::collections::{BTreeMap, BTreeSet};

use clang_sys::*;

use super::addresses::addresses;
use super::attributes::annotations;
use super::behaviour::{is_only_followed, references};
use super::{Copier, Located, types};
use crate::clang::cursor::Cursor;
use crate::clang::survey::{
    Addresses, Behaviour, Home, Mentions, Parameter, Surveyed, SurveyedUnit, Symbol,
};
use crate::source::Span;

impl<'u> Copier<'u, '_> {
    pub(super) fn survey(&mut self) {
        self.read_annotations();
        let library = self.parser.library;
        if library.boundary.is_empty() && self.ast.survey.annotations.is_empty() {
            return;
        }
        let mut pending = self.select_api();
        for unit in 0..library.sources.len() {
            self.unit = unit;
            self.survey_unit(&mut pending);
        }
        while let Some((unit, declared)) = pending.pop() {
            self.unit = unit;
            let symbol = self.symbol_of(declared);
            if !self.ast.survey.symbols.contains_key(&symbol) {
                let surveyed = self.survey_symbol(declared, &mut pending);
                self.ast.survey.symbols.insert(symbol, surveyed);
            }
        }
        note_users(&mut self.ast.survey.symbols);
        self.copy_pending();
    }

    fn read_annotations(&mut self) {
        for unit in 0..self.parser.library.sources.len() {
            self.unit = unit;
            for function in self.index().attributed_functions.clone() {
                for attribute in annotations(function) {
                    let span = self.declaration(function).name_span;
                    let known = self.ast.survey.annotations.entry(function.name());
                    known.or_default().push((attribute.name(), span));
                }
            }
        }
    }

    fn survey_unit(&mut self, exposed: &mut Vec<Located<'u>>) {
        let (index, file) = (self.index(), self.index().main_file);
        let mut read = index.unit.files();
        read.retain(|it| index.files.get(&it.key).is_some_and(|it| it.0 == file));
        let mut unit = SurveyedUnit {
            file,
            includes_itself: read.len() > 1,
            defines: BTreeSet::new(),
            uses: BTreeSet::new(),
        };
        for (name, cursor) in self.index().definitions.clone() {
            if cursor.location().is_in_system_header() {
                continue;
            }
            for used in references(cursor) {
                if used.is_external() {
                    unit.uses.insert(used.name());
                }
            }
            if cursor.is_external() {
                unit.defines.insert(name.clone());
            }
            if cursor.kind() == CXCursor_FunctionDecl {
                if cursor.is_external() && self.is_exposed(&name) {
                    let function = self.function(cursor);
                    self.ast.survey.exposed.push(function);
                    exposed.push((self.unit, cursor));
                }
                self.ast.survey.defined.insert(name);
            }
        }
        self.ast.survey.units.push(unit);
    }

    fn is_exposed(&self, name: &str) -> bool {
        let mut entries = self.parser.library.boundary.expose.iter();
        let mut annotations = self.ast.survey.annotations.get(name).into_iter().flatten();
        entries.any(|entry| entry.pattern.matches(name))
            || annotations.any(|(text, _)| text == "scylla_expose")
    }

    fn symbol_of(&mut self, declared: Cursor<'u>) -> Symbol {
        match declared.kind() {
            CXCursor_FunctionDecl => Symbol::Function(self.function(declared)),
            _ => Symbol::Global(self.global(declared)),
        }
    }

    fn survey_symbol(&mut self, declared: Cursor<'u>, pending: &mut Vec<Located<'u>>) -> Surveyed {
        let definition = self.resolve(declared);
        let (unit, cursor) = definition.unwrap_or((self.unit, declared));
        self.unit = unit;

        let is_builtin = cursor.name().starts_with("__");
        let home = match definition {
            None if is_builtin || cursor.first_declaration().is_system() => Home::System,
            _ if cursor.is_system() => Home::System,
            None => Home::Nowhere,
            _ if cursor.is_external() => Home::Library,
            _ if cursor.has_linkage() => Home::File,
            _ => Home::Function,
        };
        let mut surveyed = Surveyed {
            unit,
            home,
            uses: BTreeSet::new(),
            users: BTreeSet::new(),
            body: None,
            parameters: (0..).zip(cursor.parameters()).map(parameter).collect(),
            behaviour: Behaviour::default(),
            mentions: Mentions::default(),
            addresses: Addresses::default(),
            pointed_at: BTreeSet::new(),
        };
        if !matches!(home, Home::System | Home::Nowhere) {
            for used in references(cursor) {
                if surveyed.uses.insert(self.symbol_of(used)) {
                    pending.push((unit, used));
                }
            }
            surveyed.body = self.written_body(cursor);
            if !self.parser.library.boundary.may_meet_c() && self.ast.survey.annotations.is_empty()
            {
                return surveyed;
            }
            surveyed.behaviour = Behaviour::of(cursor);
            surveyed.mentions = self.mentions(cursor);
            let pointed_at;
            (surveyed.addresses, pointed_at) = addresses(cursor);
            surveyed.pointed_at = pointed_at
                .into_iter()
                .map(|it| self.symbol_of(it))
                .collect();
            for (parameter, declared) in surveyed.parameters.iter_mut().zip(cursor.parameters()) {
                parameter.is_only_followed = is_only_followed(cursor, declared);
            }
        }
        surveyed
    }

    fn mentions(&self, definition: Cursor) -> Mentions {
        let kinds = [CXCursor_DeclRefExpr, CXCursor_VarDecl].into_iter();
        let mention = |name: Cursor| {
            let at = name.location().expanded();
            (self.index().span(at, at), name.name())
        };
        let names = kinds.flat_map(|kind| definition.descendants(kind));
        Mentions(names.map(mention).collect())
    }

    fn written_body(&self, function: Cursor) -> Option<Span> {
        let is_once = !self.ast.survey.units[self.unit].includes_itself;
        let (start, end) = function.body().filter(|_| is_once)?.extent();
        let span = self.index().span(start.expanded(), end.expanded());
        let bytes = &self.parser.sources.file(span.file).bytes;
        let text = bytes.get(span.start as usize..span.end as usize)?;
        (span.file == self.index().main_file && text.starts_with(b"{") && text.ends_with(b"}"))
            .then_some(span)
    }
}

fn note_users(symbols: &mut BTreeMap<Symbol, Surveyed>) {
    let mut edges = Vec::new();
    for (&user, surveyed) in &*symbols {
        edges.extend(surveyed.uses.iter().map(|&used| (user, used)));
    }
    for (user, used) in edges {
        symbols
            .entry(used)
            .and_modify(|it| _ = it.users.insert(user));
    }
}

fn parameter((position, cursor): (usize, Cursor)) -> Parameter {
    let ty = cursor.ty().canonical();
    let declared_as_array = ty.element().kind() != CXType_Invalid;
    let name = cursor.name();
    Parameter {
        name: match name.is_empty() {
            true => format!("argument{position}"),
            false => name,
        },
        spelling: cursor.ty().spelling(),
        points_at_const: types::points_at_const(ty),
        declared_as_array,
        declared_length: (ty.kind() == CXType_ConstantArray).then(|| ty.length()),
        is_only_followed: false,
    }
}
