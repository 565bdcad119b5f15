//! Attaches to each struct what its annotations and the manifest state about it.

use clang_sys::*;

use super::Copier;
use super::api::edit_distance;
use crate::clang::ast::{CType, RecordRef};
use crate::clang::cursor::Cursor;
use crate::collections::sort_by_key;
use crate::diagnostic::Diagnostic;
use crate::type_facts::{FLAGS, Stated, TypeFact, TypeTable};

impl<'u> Copier<'u, '_> {
    pub(super) fn copy_type_facts(&mut self) {
        let tables = &self.parser.library.types;
        let mut found = vec![false; tables.len()];
        for unit in 0..self.units.len() {
            self.unit = unit;
            for cursor in self.named_types() {
                let name = cursor.name();
                let table = tables.iter().position(|table| table.name == name);
                let mut facts = match cursor.kind() {
                    CXCursor_TypedefDecl => self.type_annotations(cursor),
                    _ => Vec::new(),
                };
                facts.extend(table.iter().flat_map(|&it| tables[it].facts.clone()));
                if (table.is_some() || !facts.is_empty())
                    && let CType::Record(record) = self.ty(cursor.ty())
                {
                    found
                        .iter_mut()
                        .enumerate()
                        .for_each(|(it, found)| *found |= table == Some(it));
                    self.state_of(record, facts);
                }
            }
        }
        for (table, _) in tables.iter().zip(found).filter(|(_, found)| !found) {
            let error = self.unknown_type(table);
            self.diagnostics.push(error);
        }
    }

    fn named_types(&self) -> Vec<Cursor<'u>> {
        let mut tags: Vec<_> = self.index().tags.iter().collect();
        sort_by_key(&mut tags, |(name, _)| *name);
        let tags = tags.into_iter().map(|(_, cursor)| cursor);
        tags.chain(&self.index().typedefs).copied().collect()
    }

    /// Each unit that includes a header states the same again.
    fn state_of(&mut self, record: RecordRef, facts: Vec<Stated>) {
        let known = &mut self.ast.records[record].facts;
        for stated in facts {
            if known.iter().all(|it| it.fact != stated.fact) {
                known.push(stated);
            }
        }
    }

    fn unknown_type(&self, table: &TypeTable) -> Diagnostic {
        let name = &table.name;
        let typedefs = self.units.iter().flat_map(|index| &index.typedefs);
        let tags = self.units.iter().flat_map(|index| index.tags.values());
        let closest = (tags.chain(typedefs).map(|cursor| cursor.name()))
            .map(|other| (edit_distance(&other, name), other))
            .min();
        let help = match closest {
            Some((0, other)) if other == *name => {
                "it is a typedef of something else: name a struct by its tag or by a typedef".into()
            }
            Some((distance, other)) if distance <= name.len().div_ceil(3) => {
                format!("did you mean `{other}`?")
            }
            _ => "name a struct by its tag or by a typedef, or remove the table".to_owned(),
        };
        Diagnostic::error(format!("`{name}` in `types` names no struct"), help).at(table.span)
    }

    pub(super) fn type_annotations(&mut self, declaration: Cursor<'u>) -> Vec<Stated> {
        if !declaration.has_attributes() {
            return Vec::new();
        }
        let mut facts = Vec::new();
        for attribute in declaration.children() {
            let text = attribute.name();
            if attribute.kind() != CXCursor_AnnotateAttr || !text.starts_with("scylla_") {
                continue;
            }
            let span = self.extent(attribute);
            match parse(text.trim()) {
                Some(fact) => facts.push(Stated { fact, span }),
                // What only C looks inside is a matter for the boundary with C.
                None if text == "scylla_opaque" => {}
                None => {
                    let known = FLAGS.map(|(.., annotation)| annotation).join("`, `");
                    let help = format!("those for types are `{known}` and `{EMPTY_VARIANT}(Name)`");
                    let error =
                        Diagnostic::error(format!("a type cannot be `{text}`"), help).at(span);
                    if !self.diagnostics.contains(&error) {
                        self.diagnostics.push(error);
                    }
                }
            }
        }
        facts
    }
}

const EMPTY_VARIANT: &str = "scylla_empty_variant";

fn parse(annotation: &str) -> Option<TypeFact> {
    let Some(rest) = annotation.strip_prefix(EMPTY_VARIANT) else {
        let flag = FLAGS.into_iter().find(|(.., name)| *name == annotation);
        return flag.map(|(fact, ..)| fact);
    };
    let name = rest.trim().strip_prefix('(')?.strip_suffix(')')?.trim();
    let is_word = name.chars().all(|it| it.is_alphanumeric() || it == '_');
    (is_word && !name.is_empty()).then(|| TypeFact::EmptyVariant(name.into()))
}
