//! Attaches to each struct what its annotations and the manifest state about it.

use clang_sys::*;

use super::attributes::annotations;
use super::{Copier, spelling};
use crate::clang::ast::{CType, RecordRef};
use crate::clang::cursor::Cursor;
use crate::clang::index::Index;
use crate::diagnostic::Diagnostic;
use crate::type_facts::{EMPTY_VARIANT, FLAGS, Stated, TypeFact, TypeTable};

impl<'u> Copier<'u, '_> {
    pub(super) fn copy_type_facts(&mut self) {
        let tables = &self.parser.library.types;
        let mut found = vec![false; tables.len()];
        for unit in 0..self.units.len() {
            self.unit = unit;
            for cursor in named_types(self.index()) {
                let name = cursor.name();
                let table = tables.iter().position(|table| table.name == name);
                let mut facts = match cursor.kind() {
                    CXCursor_TypedefDecl => self.type_annotations(cursor),
                    _ => Vec::new(),
                };
                if let Some(table) = table {
                    facts.extend_from_slice(&tables[table].facts);
                }
                if (table.is_some() || !facts.is_empty())
                    && let CType::Record(record) = self.ty(cursor.ty())
                {
                    if let Some(table) = table {
                        found[table] = true;
                    }
                    self.add_facts(record, facts);
                }
            }
        }
        for (position, table) in tables.iter().enumerate() {
            if !found[position] {
                self.diagnostics.push(self.unknown_type(table));
            }
        }
    }

    /// Each unit that includes a header states the same again.
    fn add_facts(&mut self, record: RecordRef, facts: Vec<Stated>) {
        let known = &mut self.ast.records[record].facts;
        for stated in facts {
            if known.iter().all(|it| it.fact != stated.fact) {
                known.push(stated);
            }
        }
    }

    fn unknown_type(&self, table: &TypeTable) -> Diagnostic {
        let name = &table.name;
        let mut names = Vec::new();
        for index in &self.units {
            for cursor in named_types(index) {
                names.push(cursor.name());
            }
        }
        names.sort();
        let help = match spelling::closest(name, &names) {
            Some(other) if other == name => {
                "it is a typedef of something else: name a struct by its tag or by a typedef".into()
            }
            Some(other) => format!("did you mean `{other}`?"),
            _ => "name a struct by its tag or by a typedef, or remove the table".to_owned(),
        };
        Diagnostic::error(format!("`{name}` in `types` names no struct"), help).at(table.span)
    }

    pub(super) fn type_annotations(&mut self, declaration: Cursor<'u>) -> Vec<Stated> {
        let mut facts = Vec::new();
        for attribute in annotations(declaration) {
            let text = attribute.name();
            let span = self.extent(attribute);
            match parse(text.trim()) {
                Some(fact) => facts.push(Stated { fact, span }),
                // What only C looks inside is a matter for the boundary with C.
                None if text == "scylla_opaque" => {}
                None => {
                    let known = FLAGS.map(|(.., annotation)| annotation).join("`, `");
                    let help = format!("those for types are `{known}` and `{EMPTY_VARIANT}(Name)`");
                    let error = Diagnostic::error(format!("a type cannot be `{text}`"), help);
                    self.report_once(error.at(span));
                }
            }
        }
        facts
    }
}

fn named_types<'u>(index: &Index<'u>) -> Vec<Cursor<'u>> {
    index
        .tags
        .values()
        .chain(&index.typedefs)
        .copied()
        .collect()
}

fn parse(annotation: &str) -> Option<TypeFact> {
    let Some(rest) = annotation.strip_prefix(EMPTY_VARIANT) else {
        let flag = FLAGS.into_iter().find(|(.., name)| *name == annotation);
        return flag.map(|(fact, ..)| fact);
    };
    let name = rest.trim().strip_prefix('(')?.strip_suffix(')')?.trim();
    let is_word = name.chars().all(|it| it.is_alphanumeric() || it == '_');
    (is_word && !name.is_empty()).then(|| TypeFact::EmptyVariant(name.into()))
}
