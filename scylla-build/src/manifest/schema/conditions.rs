//! The `[library.….'cfg(…)']` tables, which add to a library where their condition holds.

use cargo_platform::{Cfg, CfgExpr};

use super::{Key, LibraryTable, Reader, Value, names};
use crate::cargo::configuration::atoms;

pub const CONDITIONAL_KEYS: [&str; 6] = ["sources", "include", "defines", "flags", "api", "opaque"];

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
        for (key, value) in self
            .subtable(key.get_ref(), value, EXAMPLE)
            .into_iter()
            .flatten()
        {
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
        let text = key.get_ref();
        let inside = text
            .strip_prefix("cfg(")
            .and_then(|it| it.strip_suffix(')'));
        let condition = match inside.unwrap_or(text).parse::<CfgExpr>() {
            Ok(condition) => condition,
            Err(error) => {
                self.error(key.span(), format!("invalid condition: {error}"), EXAMPLE);
                return false;
            }
        };
        for atom in atoms(&condition) {
            if let (Cfg::KeyPair(name, feature), Some(declared)) = (atom, &self.context.features)
                && *name == "feature"
                && !declared.contains(feature)
            {
                let help = match names::closest(feature, declared) {
                    Some(similar) => format!("did you mean `{similar}`?"),
                    None => format!("add this under [features] in Cargo.toml: {feature} = []"),
                };
                self.error(
                    key.span(),
                    format!("the crate has no feature `{feature}`"),
                    help,
                );
            }
        }
        self.context
            .configuration
            .satisfies(&condition)
            .unwrap_or_else(|error| {
                self.diagnostics.push(error.at(self.span(key.span())));
                false
            })
    }
}
