//! The `[library.….'cfg(…)']` tables, which add to a library where their condition holds.

use super::{Context, Key, LibraryTable, Reader, Value, names};
use crate::cargo::condition;
use crate::diagnostic::Diagnostic;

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
        let condition = match condition::parse(key.get_ref()) {
            Ok(condition) => condition,
            Err(error) => {
                self.error(key.span(), format!("invalid condition: {error}"), EXAMPLE);
                return false;
            }
        };
        let (mut errors, mut set, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for atom in condition::atoms(&condition) {
            let (name, value) = condition::name_and_value(atom);
            match name {
                "feature" => errors.extend(self.check_feature(value)),
                _ => others.push(atom),
            }
            match self.context.configuration.is_set(name, value) {
                Ok(is_set) => set.extend(is_set.then(|| atom.clone())),
                Err(error) => errors.push(error),
            }
        }
        let Context { cfgs, scratch, .. } = self.context;
        errors.extend(condition::check(&others, cfgs, scratch));
        let span = self.span(key.span());
        (self.diagnostics).extend(errors.into_iter().map(|error| error.at(span)));
        condition.matches(&set)
    }

    fn check_feature(&self, feature: Option<&str>) -> Option<Diagnostic> {
        let Some(feature) = feature else {
            return Some(Diagnostic::error("`feature` needs a value", EXAMPLE));
        };
        let declared = self.context.features.as_ref()?;
        declared.iter().all(|it| it != feature).then(|| {
            let help = names::did_you_mean(feature, declared).unwrap_or_else(|| {
                format!("add this under [features] in Cargo.toml: {feature} = []")
            });
            Diagnostic::error(format!("the crate has no feature `{feature}`"), help)
        })
    }
}
