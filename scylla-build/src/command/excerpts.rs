//! Pieces of the C and of its Rust, cut out for reports.

use std::fmt;

use serde::Serialize;

use super::shell::{PLACE, harmless};
use crate::builder::Line;
use crate::manifest::Anchors;
use crate::rust::Definition;
use crate::source::{Sources, Span};
use crate::translate::Translation;

/// Cuts a function out of its module. The printer starts and ends each in the first column.
pub fn rust_text<'t>(definition: &Definition, translation: &'t Translation) -> Option<&'t str> {
    let module = translation
        .rust
        .files
        .iter()
        .find(|it| it.name == definition.file)?;
    let declares = |line: &str| {
        let name = line
            .split_once("fn ")
            .filter(|_| line.starts_with(['p', 'f']));
        let rest = name.and_then(|(_, name)| name.strip_prefix(&definition.name));
        rest.is_some_and(|it| it.starts_with(['(', '<']))
    };
    let (mut start, mut at) = (None, 0);
    for line in module.text.split_inclusive('\n') {
        start = start.or(declares(line).then_some(at));
        at += line.len();
        if let Some(start) = start
            && !line.starts_with(' ')
            && line.ends_with("}\n")
        {
            return Some(&module.text[start..at - 1]);
        }
    }
    None
}

pub fn c_text(span: Span, sources: &Sources) -> String {
    let bytes = sources
        .file(span.file)
        .bytes
        .get(span.start as usize..span.end as usize);
    String::from_utf8_lossy(bytes.unwrap_or_default()).replace("\r\n", "\n")
}

/// A line of the C.
#[derive(Serialize)]
pub struct Place {
    pub file: String,
    pub line: usize,
    pub text: String,
}

impl Place {
    pub fn of(span: Span, sources: &Sources, anchors: &Anchors) -> Self {
        let file = sources.file(span.file);
        let line = Line::of(span, &file.bytes);
        Self {
            file: anchors.name(&file.path),
            line: line.number,
            text: line.text.trim().to_owned(),
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (file, text) = (harmless(&self.file), harmless(&self.text));
        write!(out, "{PLACE}{file}:{}{PLACE:#}: {text}", self.line)
    }
}
