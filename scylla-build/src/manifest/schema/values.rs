//! Reads a value of each type that the manifest uses. One of another type is reported, and read as
//! if it were empty or absent.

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
        let mut entries = Vec::new();
        for entry in table {
            entries.push(entry);
        }
        entries
    }

    pub(super) fn strings(&mut self, key: &str, value: &Value<'_>) -> Vec<Text> {
        let mut strings = Vec::new();
        let Some(entries) = value.get_ref().as_array() else {
            self.wrong_type(key, value, "a list");
            return strings;
        };
        for entry in entries {
            match entry.get_ref().as_str() {
                None => self.wrong_type(key, entry, "a string"),
                Some(text) if text.is_empty() || text.contains('\0') => {
                    let message = format!("an entry of `{key}` is empty or holds a NUL character");
                    self.error(entry.span(), message, example(key));
                }
                Some(text) => strings.push(Text {
                    text: text.to_owned(),
                    span: self.span(entry.span()),
                }),
            }
        }
        strings
    }

    fn wrong_type(&mut self, key: &str, value: &Value<'_>, expected: &str) {
        let found = value.get_ref().type_str();
        let message = format!("`{key}` has an invalid type: {found}, expected {expected}");
        self.error(value.span(), message, example(key));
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
