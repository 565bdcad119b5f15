//! Reads the alignment that a variable asks for. libclang shows that only as text, so anything but a
//! number is put to clang again, in a probe at the end of the source.

use std::collections::BTreeMap;
use std::fmt::Write;

use clang_sys::*;

use super::visible::is_tag;
use super::{Copier, printed};
use crate::clang::ast::Alignment;
use crate::clang::cursor::Cursor;
use crate::source::Span;

/// Enough for `aligned` without an argument, on every target.
const GENEROUS: u64 = 64;
const KEYWORDS: [&str; 4] = ["aligned", "_Alignas", "alignas", "align"];

/// An alignment that is written as an expression or a type.
pub struct Request {
    variable: (Span, String),
    text: String,
}

/// By unit.
pub type Requests = BTreeMap<usize, Vec<Request>>;

/// Whether an attribute, of its own or of a typedef, may ask for more than the variable's type has.
pub fn is_over_aligned(variable: Cursor) -> bool {
    count_attributes(variable) > 0
        || variable.ty().alignment() > variable.ty().canonical().alignment()
}

fn count_attributes(variable: Cursor) -> usize {
    let children = variable.has_attributes().then(|| variable.children());
    children
        .iter()
        .flatten()
        .filter(|it| it.kind() == CXCursor_AlignedAttr)
        .count()
}

impl<'u> Copier<'u, '_> {
    pub(super) fn note_alignment(&mut self, cursor: Cursor<'u>) {
        if !is_over_aligned(cursor) {
            return;
        }
        let declaration = self.declaration(cursor);
        let variable = (declaration.name_span, declaration.name);
        self.raise_alignment(&variable, Some(cursor.ty().alignment()));
        let text = cursor.printed(false);
        let mut arguments: Vec<_> = (KEYWORDS.iter())
            .flat_map(|keyword| printed::parenthesised_after(&text, keyword))
            .collect();
        // The others have no argument, or come from an earlier declaration.
        if arguments.len() < count_attributes(cursor) {
            match cursor.has_linkage() {
                true => arguments = vec![format!("__alignof__({})", variable.1)],
                false => arguments.push(GENEROUS.to_string()),
            }
        }
        for argument in arguments {
            if let Ok(bytes) = argument.trim_matches(['(', ')', 'U', 'L']).parse() {
                self.raise_alignment(&variable, Some(bytes));
            } else if let Some(text) = self.without_local_names(&argument, cursor) {
                let variable = variable.clone();
                let requests = self.alignment_requests.entry(self.unit).or_default();
                requests.push(Request { variable, text });
            } else {
                self.raise_alignment(&variable, None);
            }
        }
    }

    /// One place in a macro or a header may declare several variables, which all get the most.
    fn raise_alignment(&mut self, variable: &(Span, String), bytes: Option<u64>) {
        let known = self.ast.alignments.entry(variable.clone());
        let known = known.or_insert(Alignment {
            bytes: 1,
            may_be_more: false,
        });
        known.bytes = known.bytes.max(bytes.unwrap_or(GENEROUS));
        known.may_be_more |= bytes.is_none();
    }

    /// Writes out what the function around `variable` declares. `None` if it mentions a variable.
    fn without_local_names(&mut self, text: &str, variable: Cursor<'u>) -> Option<String> {
        if variable.has_linkage() {
            return Some(text.into());
        }
        // A `static` one is noted when it is first used, which is inside its function.
        let locals = self.scope.visible.at(variable)?;
        let is_sign = |it: char| !it.is_alphanumeric() && !"_$".contains(it);
        let (mut written, mut keyword) = (String::new(), None);
        for piece in text.split_inclusive(is_sign) {
            let (word, sign) = piece.split_at(piece.trim_end_matches(is_sign).len());
            if matches!(word, "struct" | "union" | "enum") {
                keyword = Some(piece);
                continue;
            }
            let keyword = keyword.take();
            let is_named = |it: &&Cursor| {
                !word.is_empty() && it.name() == word && keyword.is_some() == is_tag(**it)
            };
            let _ = match locals.iter().rfind(is_named).map(|it| (it.kind(), it)) {
                None => write!(written, "{}{piece}", keyword.unwrap_or_default()),
                Some((CXCursor_EnumConstantDecl, it)) => {
                    write!(written, "({}){sign}", it.enumerator_value())
                }
                Some((CXCursor_VarDecl | CXCursor_ParmDecl, _)) => return None,
                Some((_, it)) => {
                    let (size, alignment) = (it.ty().size(), it.ty().alignment());
                    write!(
                        written,
                        "struct {{ _Alignas({alignment}) char bytes[{size}]; }}{sign}"
                    )
                }
            };
        }
        Some(written)
    }

    pub(super) fn evaluate_alignments(&mut self) {
        for (unit, requests) in std::mem::take(&mut self.alignment_requests) {
            let mut probes = String::from("\n\n");
            for (number, Request { text, .. }) in requests.iter().enumerate() {
                let _ = writeln!(probes, "static long scylla_value_{number} = ({text});");
                let _ = writeln!(
                    probes,
                    "static long scylla_type_{number} = __alignof__({text});"
                );
            }
            let index = self
                .parser
                .parse_extended(unit, self.units[unit].main_file, &probes);
            for (number, request) in requests.iter().enumerate() {
                let bytes = ["value", "type"].iter().find_map(|kind| {
                    let probe = index
                        .as_ref()?
                        .definitions
                        .get(&format!("scylla_{kind}_{number}"))?;
                    probe.initialiser()?.evaluate_integer()?.try_into().ok()
                });
                self.raise_alignment(&request.variable, bytes);
            }
        }
    }
}
