//! Notes the names of the macros that a function repeats.

use std::collections::BTreeMap;

use crate::clang::ast::{self, Ast};
use crate::lower::context::Items;
use crate::minic::*;
use crate::source::Span;

pub fn macro_uses(ast: &Ast, within: Span) -> impl Iterator<Item = (&Span, &ast::Declaration)> {
    let uses = ast.macro_uses.range(Span { end: 0, ..within }..);
    uses.take_while(move |(span, _)| span.file == within.file && span.start < within.end)
}

pub fn note_repeated_macros(ast: &Ast, items: &mut Items, body: Span) {
    let sources = items.comments.sources;
    let text = |span: Span| {
        let bytes = &sources.file(span.file).bytes;
        bytes.get(span.start as usize..span.end as usize)
    };
    let mut uses: BTreeMap<&str, Vec<_>> = BTreeMap::new();
    let mut end = 0;
    for (span, definition) in macro_uses(ast, body) {
        // What is in a macro's arguments is part of its expansion.
        if span.start < end {
            continue;
        }
        // One that takes statements only stands for the control flow around them.
        if text(*span).is_some_and(|text| !text.contains(&b';')) {
            let same_name = uses.entry(&definition.name).or_default();
            same_name.push((span, definition.extent));
            end = span.end;
        }
    }
    for (&name, same_name) in uses.iter().filter(|(_, all)| all.len() > 1) {
        let definition = String::from_utf8_lossy(text(same_name[0].1).unwrap_or_default());
        let mut names = vec![name.to_owned()];
        for word in definition.split(|it: char| !it.is_alphanumeric() && it != '_') {
            if uses.contains_key(word) && !names.iter().any(|known| known == word) {
                names.push(word.to_owned());
            }
        }
        for (span, _) in same_name {
            let (span, names) = (**span, names.clone());
            let noted = &mut items.program.wording.macro_uses;
            noted.insert((span.file, span.start), MacroUse { span, names });
        }
    }
}
