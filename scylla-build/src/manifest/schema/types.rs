//! The `[library.….types.NAME]` tables.

use toml::Spanned;

use super::{Key, Reader, Value, names};
use crate::type_facts::{FLAGS, Stated, TypeFact, TypeTable};

pub const EMPTY_VARIANTS: &str = "empty-variants";

impl Reader<'_> {
    pub(super) fn types(&mut self, value: &Value<'_>) -> Vec<TypeTable> {
        let Some(tables) = value.get_ref().as_table() else {
            self.not_a_type_table(value, "`types`");
            return Vec::new();
        };
        let read = tables.iter().map(|(name, it)| self.type_table(name, it));
        read.collect()
    }

    fn not_a_type_table(&mut self, value: &Value<'_>, what: &str) {
        let help = "write it like this:\n[library.my_library.types.my_struct]\nslice = true";
        self.error(value.span(), format!("{what} must be a table"), help);
    }

    fn type_table(&mut self, name: &Key<'_>, value: &Value<'_>) -> TypeTable {
        let mut table = TypeTable {
            name: name.get_ref().to_string(),
            span: self.span(name.span()),
            facts: Vec::new(),
        };
        match value.get_ref().as_table() {
            Some(entries) => entries
                .iter()
                .for_each(|(key, value)| self.type_entry(key, value, &mut table)),
            None => self.not_a_type_table(value, &format!("`types.{}`", table.name)),
        }
        table
    }

    fn type_entry(&mut self, key: &Key<'_>, value: &Value<'_>, table: &mut TypeTable) {
        let name = key.get_ref().as_ref();
        if name == EMPTY_VARIANTS {
            return self.empty_variants(value, table);
        }
        let Some((fact, ..)) = FLAGS.into_iter().find(|(_, key, _)| *key == name) else {
            let mut keys = FLAGS.map(|(_, key, _)| key).to_vec();
            keys.push(EMPTY_VARIANTS);
            let message = format!("unknown key `{name}` for type `{}`", table.name);
            let help = names::suggest(name, &keys, "the keys are");
            return self.error(key.span(), message, help);
        };
        let span = self.span(key.span());
        match value.get_ref().as_bool() {
            Some(holds) => table.facts.extend(holds.then_some(Stated { fact, span })),
            None => self.error(
                value.span(),
                format!("`{name}` must be `true` or `false`"),
                format!("write it like this: {name} = true"),
            ),
        }
    }

    fn empty_variants(&mut self, value: &Value<'_>, table: &mut TypeTable) {
        let help = format!(r#"write it like this: {EMPTY_VARIANTS} = ["Nothing", "End"]"#);
        let Some(entries) = value.get_ref().as_array() else {
            let message = format!("`{EMPTY_VARIANTS}` must be a list of names");
            return self.error(value.span(), message, help);
        };
        for entry in entries.iter() {
            match Spanned::get_ref(entry).as_str() {
                Some(name) if names::is_identifier(name) => table.facts.push(Stated {
                    fact: TypeFact::EmptyVariant(name.into()),
                    span: self.span(entry.span()),
                }),
                _ => self.error(
                    entry.span(),
                    "a variant's name must be an identifier",
                    &help,
                ),
            }
        }
    }
}
