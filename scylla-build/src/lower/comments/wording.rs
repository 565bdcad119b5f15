//! Notes the names of a function's labels, and of the macros that it repeats.

use std::collections::BTreeMap;

use crate::clang::ast;
use crate::lower::body::Builder;
use crate::minic::*;
use crate::source::Span;

impl<'a> Builder<'_, 'a> {
    pub fn macro_uses(
        &self,
        within: Span,
    ) -> impl Iterator<Item = (&'a Span, &'a ast::Declaration)> + use<'a> {
        let uses = self.cx.ast.macro_uses.range(Span { end: 0, ..within }..);
        uses.take_while(move |(span, _)| span.file == within.file && span.start < within.end)
    }

    pub fn note_repeated_macros(&mut self, body: Span) {
        let sources = self.cx.comments.sources;
        let text = |span: Span| {
            let bytes = &sources.file(span.file).bytes;
            bytes.get(span.start as usize..span.end as usize)
        };
        let mut uses: BTreeMap<&str, Vec<_>> = BTreeMap::new();
        let mut end = 0;
        for (span, definition) in self.macro_uses(body) {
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
                let noted = &mut self.cx.program.wording.macro_uses;
                noted.insert((span.file, span.start), MacroUse { span, names });
            }
        }
    }

    /// Comes before `structure`, while each label still marks its place in the C.
    pub fn note_labels(&mut self) {
        let mut names = std::mem::take(&mut self.switch_labels);
        names.extend((self.named_labels.iter()).map(|(name, label)| (*label, name.clone())));
        if names.is_empty() {
            return;
        }
        walk_statements(&self.out, &mut |statement| {
            if let StmtKind::Labelled(label, _) = statement.kind
                && let Some(name) = names.remove(&label)
            {
                self.cx.program.wording.labels.insert(statement.span, name);
            }
        });
    }
}
