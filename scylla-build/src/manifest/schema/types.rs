//! The `[library.….types.NAME]` tables.

use toml::Spanned;

use super::{Key, Reader, Value, names};
use crate::type_facts::{FLAGS, Stated, TypeFact, TypeTable};

pub const EMPTY_VARIANTS: &str = "empty-variants";

const EXAMPLE: &str = "write it like this:\n[library.my_library.types.my_struct]\nslice = true";

impl Reader<'_> {
    pub(super) fn types(&mut self, value: &Value<'_>) -> Vec<TypeTable> {
        let mut tables = Vec::new();
        for (name, facts) in self.entries("types", value, EXAMPLE) {
            let mut table = TypeTable {
                name: name.get_ref().to_string(),
                span: self.span(name.span()),
                facts: Vec::new(),
            };
            for (key, value) in self.entries(&format!("types.{}", table.name), facts, EXAMPLE) {
                self.type_entry(key, value, &mut table);
            }
            tables.push(table);
        }
        tables
    }

    fn type_entry(&mut self, key: &Key<'_>, value: &Value<'_>, table: &mut TypeTable) {
        let name = key.get_ref().as_ref();
        if name == EMPTY_VARIANTS {
            return self.empty_variants(value, table);
        }
        let Some((fact, ..)) = FLAGS.iter().find(|(_, key, _)| *key == name).cloned() else {
            let mut keys = FLAGS.map(|(_, key, _)| key).to_vec();
            keys.push(EMPTY_VARIANTS);
            let message = format!("unknown key `{name}` for type `{}`", table.name);
            let help = names::suggest(name, &keys, "the keys are");
            return self.error(key.span(), message, help);
        };
        if self.flag(name, value) == Some(true) {
            let span = self.span(key.span());
            table.facts.push(Stated { fact, span });
        }
    }

    fn empty_variants(&mut self, value: &Value<'_>, table: &mut TypeTable) {
        let help = format!(r#"write it like this: {EMPTY_VARIANTS} = ["Nothing", "End"]"#);
        let entries: Option<Vec<Spanned<String>>> = self.typed(EMPTY_VARIANTS, value, &help);
        for entry in entries.unwrap_or_default() {
            if names::is_identifier(entry.get_ref()) {
                let span = self.span(entry.span());
                let fact = TypeFact::EmptyVariant(entry.into_inner());
                table.facts.push(Stated { fact, span });
            } else {
                let message = "a variant's name must be an identifier";
                self.error(entry.span(), message, &help);
            }
        }
    }
}
