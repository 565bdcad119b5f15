//! TOML is UTF-8, but a comment in another encoding changes nothing, so it is let through.

use std::ops::Range;

use toml::de::{DeTable, DeValue};

use super::Value;

pub struct Decoded {
    /// With `?` for each byte that is not UTF-8, which keeps every offset.
    pub text: String,
    strays: Vec<usize>,
}

impl Decoded {
    pub fn new(bytes: &[u8]) -> Self {
        let (mut text, mut strays) = (String::new(), Vec::new());
        for chunk in bytes.utf8_chunks() {
            text += chunk.valid();
            for _ in chunk.invalid() {
                strays.push(text.len());
                text.push('?');
            }
        }
        Self { text, strays }
    }

    pub fn stray_within(&self, span: Range<usize>) -> Option<usize> {
        self.strays.iter().copied().find(|at| span.contains(at))
    }

    /// A byte that is not UTF-8 and is part of a key or a string.
    pub fn stray_in_table(&self, table: &DeTable) -> Option<usize> {
        table.iter().find_map(|(key, value)| {
            self.stray_within(key.span())
                .or_else(|| self.stray_in_value(value))
        })
    }

    fn stray_in_value(&self, value: &Value) -> Option<usize> {
        match value.get_ref() {
            DeValue::Table(table) => self.stray_in_table(table),
            DeValue::Array(items) => items.iter().find_map(|it| self.stray_in_value(it)),
            _ => self.stray_within(value.span()),
        }
    }
}
