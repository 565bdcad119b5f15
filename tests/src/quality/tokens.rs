//! Splits C into tokens and comments, and drops what conditional compilation leaves out.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;
use std::path::PathBuf;

#[derive(Clone, Debug)]
pub struct Token<'a> {
    pub text: &'a str,
    pub lines: RangeInclusive<usize>,
    /// The line on which its preprocessor directive starts, if it is part of one.
    pub directive: Option<usize>,
}

impl Token<'_> {
    pub fn is_comment(&self) -> bool {
        self.text.starts_with("//") || self.text.starts_with("/*")
    }

    pub fn is_word(&self) -> bool {
        self.text.starts_with(is_in_word)
    }
}

pub fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

pub fn split(text: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut rest, mut line, mut directive) = (Vec::new(), text, 1, None);
    while let Some(first) = rest.chars().next() {
        let (text, after) = rest.split_at(token_length(first, rest));
        let last_line = line + text.matches('\n').count();
        match first {
            '\n' => directive = None,
            '#' => directive = directive.or(Some(line)),
            _ => {}
        }
        if !first.is_whitespace() && first != '\\' {
            tokens.push(Token {
                text,
                lines: line..=last_line,
                directive,
            });
        }
        (rest, line) = (after, last_line);
    }
    tokens
}

fn token_length(first: char, text: &str) -> usize {
    let mut is_escaped = false;
    let closes = |next: char| {
        let closes = next == '\n' || next == first && !is_escaped;
        is_escaped = next == '\\' && !is_escaped;
        closes
    };
    let length = match first {
        '/' if text.starts_with("//") => text.find('\n'),
        '/' if text.starts_with("/*") => text[2..].find("*/").map(|end| end + 4),
        '\\' => text.find('\n').map(|end| end + 1),
        '"' | '\'' => (text[1..].find(closes))
            .map(|end| end + 1 + usize::from(text[end + 1..].starts_with(first))),
        _ if is_in_word(first) => text.find(|next| !is_in_word(next)),
        _ => Some(first.len_utf8()),
    };
    length.unwrap_or(text.len())
}

/// The lines of each of the user's files that yield anything in the output of `cc -E -dD`.
pub fn compiled_lines(preprocessed: &str) -> BTreeMap<PathBuf, BTreeSet<usize>> {
    let mut files: BTreeMap<PathBuf, BTreeSet<usize>> = BTreeMap::new();
    let (mut file, mut line) = (None, 0);
    for text in preprocessed.lines() {
        if let Some((number, rest)) = text.strip_prefix("# ").and_then(|it| it.split_once(" \""))
            && let (Ok(number), Some((path, flags))) = (number.parse(), rest.rsplit_once('"'))
        {
            let is_system = flags.contains('3');
            file = std::fs::canonicalize(path).ok().filter(|_| !is_system);
            line = number;
            continue;
        }
        if let Some(file) = file.as_ref().filter(|_| !text.trim().is_empty()) {
            files.entry(file.clone()).or_default().insert(line);
        }
        line += 1;
    }
    files
}

/// Keeps each stretch between two conditional directives that has one of the `compiled` lines.
pub fn without_disabled<'a>(tokens: &[Token<'a>], compiled: &BTreeSet<usize>) -> Vec<Token<'a>> {
    let is_conditional = |name: &str| name.starts_with("if") || name.starts_with("el");
    let boundaries: BTreeSet<usize> = (tokens.windows(2))
        .filter(|pair| pair[0].text == "#")
        .filter(|pair| is_conditional(pair[1].text) || pair[1].text == "endif")
        .filter_map(|pair| pair[0].directive)
        .collect();
    tokens
        .split(|token| token.directive.is_some_and(|it| boundaries.contains(&it)))
        .filter(|stretch| stretch.iter().any(|it| compiled.contains(it.lines.start())))
        .flatten()
        .cloned()
        .collect()
}
