//! From the manifest's bytes to TOML. That is UTF-8, but a comment in another encoding changes
//! nothing, so it is let through.

use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::{Reader, Value};

impl Reader<'_> {
    pub(super) fn document<'t>(
        &mut self,
        bytes: &[u8],
        decoded: &'t Decoded,
    ) -> Option<DeTable<'t>> {
        const SAVE_AS_UTF8: &str = "save it as UTF-8, which TOML requires";
        if matches!(
            bytes,
            [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [_, 0, ..] | [0, _, ..]
        ) {
            self.error(0..0, "the manifest is saved as UTF-16", SAVE_AS_UTF8);
            return None;
        }
        let root = DeTable::parse(&decoded.text);
        let stray = match &root {
            Ok(root) => decoded.stray_in_table(root.get_ref()),
            Err(error) => error.span().and_then(|span| decoded.stray_within(span)),
        };
        if let Some(at) = stray {
            self.error(at..at + 1, "the manifest is not UTF-8", SAVE_AS_UTF8);
            return None;
        }
        let root = root.inspect_err(|error| {
            let help = if error.message().contains("escape") {
                "write paths with `/`, or put them in 'single quotes'"
            } else {
                "correct the syntax; strings need quotes, and lists need brackets and commas"
            };
            let message = format!("invalid TOML: {}", error.message());
            self.error(error.span().unwrap_or(0..0), message, help);
        });
        root.ok().map(Spanned::into_inner)
    }
}

pub struct Decoded {
    /// With `?` for each byte that is not UTF-8, which keeps every offset.
    text: String,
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

    fn stray_within(&self, span: Range<usize>) -> Option<usize> {
        self.strays.iter().copied().find(|at| span.contains(at))
    }

    /// A byte that is not UTF-8 and is part of a key or a string.
    fn stray_in_table(&self, table: &DeTable) -> Option<usize> {
        for (key, value) in table {
            let stray = self.stray_within(key.span()).or(self.stray_in_value(value));
            if stray.is_some() {
                return stray;
            }
        }
        None
    }

    fn stray_in_value(&self, value: &Value) -> Option<usize> {
        match value.get_ref() {
            DeValue::Table(table) => self.stray_in_table(table),
            DeValue::Array(items) => items.iter().find_map(|it| self.stray_in_value(it)),
            _ => self.stray_within(value.span()),
        }
    }
}
