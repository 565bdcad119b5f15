//! Reads a value of each type that the manifest uses. One of another type is reported, and read as
//! if it were empty or absent.

use serde::de::{DeserializeOwned, IntoDeserializer};
use toml::Spanned;

use super::{Key, Reader, Text, Value, example, invalid_glob, names};
use crate::library::NamePattern;

impl Reader<'_> {
    /// Those of a table.
    pub(super) fn entries<'v, 't>(
        &mut self,
        key: &str,
        value: &'v Value<'t>,
        help: &str,
    ) -> Vec<(&'v Key<'t>, &'v Value<'t>)> {
        let Some(table) = value.get_ref().as_table() else {
            self.error(value.span(), format!("`{key}` must be a table"), help);
            return Vec::new();
        };
        table.iter().collect()
    }

    /// The error is serde's, with `help`.
    pub(super) fn typed<T: DeserializeOwned>(
        &mut self,
        key: &str,
        value: &Value<'_>,
        help: &str,
    ) -> Option<T> {
        let result = T::deserialize(value.clone().into_deserializer()).inspect_err(|error| {
            let message = format!("`{key}` has an {}", error.message());
            self.error(error.span().unwrap_or(value.span()), message, help);
        });
        result.ok()
    }

    pub(super) fn strings(&mut self, key: &str, value: &Value<'_>) -> Vec<Text> {
        let help = example(key);
        let entries: Option<Vec<Spanned<String>>> = self.typed(key, value, &help);
        let mut strings = Vec::new();
        for entry in entries.unwrap_or_default() {
            if entry.get_ref().is_empty() || entry.get_ref().contains('\0') {
                let message = format!("an entry of `{key}` is empty or holds a NUL character");
                self.error(entry.span(), message, &help);
            } else {
                let span = self.span(entry.span());
                let text = entry.into_inner();
                strings.push(Text { text, span });
            }
        }
        strings
    }

    pub(super) fn patterns(&mut self, key: &str, value: &Value<'_>) -> Vec<NamePattern> {
        let mut patterns = Vec::new();
        for Text { text, span } in self.strings(key, value) {
            match glob::Pattern::new(&text.replace('\\', "/")) {
                Ok(pattern) => patterns.push(NamePattern { pattern, span }),
                Err(error) => self.diagnostics.push(invalid_glob(&text, &error).at(span)),
            }
        }
        patterns
    }

    pub(super) fn flag(&mut self, key: &str, value: &Value<'_>) -> Option<bool> {
        let flag = value.get_ref().as_bool();
        if flag.is_none() {
            let help = format!("write it like this: {key} = true");
            self.error(
                value.span(),
                format!("`{key}` must be `true` or `false`"),
                help,
            );
        }
        flag
    }

    /// The value, if it is one of `choices`.
    pub(super) fn choice<'v>(
        &mut self,
        key: &str,
        value: &'v Value<'_>,
        choices: &[&str],
    ) -> Option<&'v str> {
        let text = value.get_ref().as_str();
        let found = text.filter(|it| choices.contains(it));
        if found.is_none() {
            let message = match text {
                Some(text) => format!("`{key}` cannot be `{text}`"),
                None => format!("`{key}` must be a string"),
            };
            let help = names::suggest(text.unwrap_or_default(), choices, "its values are");
            self.error(value.span(), message, help);
        }
        found
    }
}
