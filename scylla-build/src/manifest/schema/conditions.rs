//! The `[library.….'cfg(…)']` tables, which add to a library where their condition holds.

use super::{Key, LibraryTable, Reader, Value, names};
use crate::cargo::condition;

pub const CONDITIONAL_KEYS: [&str; 7] = [
    "sources", "include", "defines", "flags", "files", "api", "opaque",
];

const EXAMPLE: &str = "write it like this:\n\
    [library.my_library.'cfg(all(unix, feature = \"fast\"))']\nsources = [\"c/fast.c\"]";

pub fn is_condition(key: &Key<'_>) -> bool {
    key.get_ref().starts_with("cfg(")
}

impl Reader<'_> {
    /// A table that does not apply is still checked, so that its errors do not wait for a user.
    pub(super) fn conditional(
        &mut self,
        key: &Key<'_>,
        value: &Value<'_>,
        table: &mut LibraryTable,
    ) {
        let mut unused = LibraryTable::new(table.name.clone());
        let table = if self.holds(key) { table } else { &mut unused };
        table.conditions.push(key.get_ref().to_string());
        for (key, value) in self.entries(key.get_ref(), value, EXAMPLE) {
            let name = key.get_ref().as_ref();
            if CONDITIONAL_KEYS.contains(&name) {
                self.entry(key, value, table);
            } else {
                let help = names::suggest(name, &CONDITIONAL_KEYS, "the keys there are");
                self.error(
                    key.span(),
                    format!("`{name}` cannot be under a condition"),
                    help,
                );
            }
        }
    }

    fn holds(&mut self, key: &Key<'_>) -> bool {
        let mut is_set = |name: &str, value: Option<&str>| self.is_set(key, name, value);
        condition::evaluate(key.get_ref(), &mut is_set).unwrap_or_else(|error| {
            self.error(key.span(), format!("invalid condition: {error}"), EXAMPLE);
            false
        })
    }

    fn is_set(&mut self, key: &Key<'_>, name: &str, value: Option<&str>) -> bool {
        if let ("feature", Some(feature), Some(declared)) = (name, value, &self.context.features)
            && !declared.contains(&feature.to_owned())
        {
            let message = format!("the crate has no feature `{feature}`");
            let help = names::did_you_mean(feature, declared).unwrap_or_else(|| {
                format!("add this under [features] in Cargo.toml: {feature} = []")
            });
            self.error(key.span(), message, help);
        }
        let answer = self.context.configuration.is_set(name, value);
        answer.unwrap_or_else(|error| {
            self.diagnostics.push(error.at(self.span(key.span())));
            false
        })
    }
}
