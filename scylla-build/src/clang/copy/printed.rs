//! Recovers what libclang's cursors leave out, from its printing of a declaration.

use std::collections::{BTreeMap, BTreeSet};

use clang_sys::*;

use crate::clang::cursor::Cursor;

/// The text in the parentheses of each `for`, `_Generic` or `asm` of one declaration.
#[derive(Default)]
pub struct Printed<'u> {
    declaration: Option<Cursor<'u>>,
    text: Option<String>,
    searched: BTreeSet<CXCursorKind>,
    /// By the key of the construct's location.
    contents: BTreeMap<u32, String>,
}

impl<'u> Printed<'u> {
    pub fn of(declaration: Cursor<'u>) -> Self {
        Self {
            declaration: Some(declaration),
            ..Self::default()
        }
    }

    pub fn text(&mut self) -> &str {
        let print = || {
            self.declaration
                .map(|cursor| cursor.printed(true))
                .unwrap_or_default()
        };
        self.text.get_or_insert_with(print)
    }

    /// `None` if the text and the cursors cannot be paired up.
    pub fn contents(&mut self, construct: Cursor, keyword: &str) -> Option<&str> {
        if self.searched.insert(construct.kind()) {
            let mut seen = BTreeSet::new();
            let mut keys = Vec::new();
            for cursor in self.declaration?.descendants(construct.kind()) {
                let key = cursor.location().key();
                if seen.insert(key) {
                    keys.push(key);
                }
            }
            let found = parenthesised_after(self.text(), keyword);
            if found.len() == keys.len() {
                self.contents.extend(keys.into_iter().zip(found));
            }
        }
        self.contents
            .get(&construct.location().key())
            .map(String::as_str)
    }
}

/// The position of each byte outside string and character literals, and how deep in brackets it
/// is. A bracket itself counts as outside.
fn code(text: &str) -> impl Iterator<Item = (usize, u8, i32)> {
    let (mut quote, mut escaped, mut depth) = (None, false, 0);
    text.bytes()
        .enumerate()
        .filter_map(move |(position, byte)| {
            match (quote, byte) {
                (Some(_), _) if escaped => escaped = false,
                (Some(_), b'\\') => escaped = true,
                (Some(open), _) => quote = quote.filter(|_| open != byte),
                (None, b'"' | b'\'') => quote = Some(byte),
                (None, b'(' | b'[' | b'{') => {
                    depth += 1;
                    return Some((position, byte, depth - 1));
                }
                (None, b')' | b']' | b'}') => {
                    depth -= 1;
                    return Some((position, byte, depth));
                }
                (None, _) => return Some((position, byte, depth)),
            }
            None
        })
}

pub fn parenthesised_after(text: &str, keyword: &str) -> Vec<String> {
    let is_word = |character: char| character.is_alphanumeric() || "_$".contains(character);
    let follows_keyword = |position: usize| {
        let before = text[..position].trim_end();
        let before = before.strip_suffix(" goto").unwrap_or(before);
        let before = before.strip_suffix(" volatile").unwrap_or(before);
        before
            .strip_suffix(keyword)
            .is_some_and(|rest| !rest.ends_with(is_word))
    };
    let mut found = Vec::new();
    for (open, byte, _) in code(text) {
        if byte == b'('
            && follows_keyword(open)
            && let inside = &text[open + 1..]
            && let Some((close, ..)) = code(inside).find(|&(_, _, depth)| depth < 0)
        {
            found.push(inside[..close].to_owned());
        }
    }
    found
}

/// Splits at each `separator` that is outside brackets and literals.
pub fn split(text: &str, separator: u8) -> Vec<&str> {
    let mut parts = Vec::new();
    let mut start = 0;
    for (position, byte, depth) in code(text) {
        if byte == separator && depth == 0 {
            parts.push(text[start..position].trim());
            start = position + 1;
        }
    }
    parts.push(text[start..].trim());
    parts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn literals_and_longer_words_are_not_keywords() {
        let text = r#"wait_for (1); f("for (\""); for (; g(';', ')');) for (;;) ;"#;
        let found = parenthesised_after(text, "for");
        assert_eq!(found, ["; g(';', ')');", ";;"]);
        assert_eq!(split(&found[0], b';'), ["", "g(';', ')')", ""]);
    }
}
