//! The documentation of a public function: what its header says, and then what its definition adds.

use std::ops::Range;

use super::cleaning::{clean, trim_blank_lines};
use super::sections::mentions;
use super::{Comments, beside, next, on_one_line};
use crate::clang::ast::{Declaration, Function, Prototype};
use crate::minic::Comment;
use crate::source::FileId;

impl Comments<'_> {
    pub fn of_public_function(&mut self, function: &Function) -> Comment {
        let own = self.of_callable(&function.declaration);
        let [declared, defined] = &function.prototypes[..] else {
            return own;
        };
        let name = &function.declaration.name;
        let mut promised = self.surrounding(declared.extent, Some(name));
        if promised.is_empty() {
            promised = self.commented_out(declared.extent.file, name);
        }
        let mut paragraphs = match (words(&promised), words(&own)) {
            (header, source) if header.contains(&source) => vec![promised.clone()],
            (header, source) if source.contains(&header) => vec![own],
            _ => vec![promised.clone(), own],
        };
        let remarks = self.parameter_remarks(declared, defined);
        paragraphs.push(other_names(
            &[&promised[..], &remarks].concat(),
            declared,
            defined,
        ));
        paragraphs.push(remarks);
        paragraphs.retain(|it| !it.is_empty());
        paragraphs.join(&String::new())
    }

    /// A macro that stands for a call is documented as a function is.
    pub fn of_call_macro(&mut self, declaration: &Declaration) -> Comment {
        match self.commented_out(declaration.extent.file, &declaration.name) {
            lines if lines.is_empty() => self.of_callable(declaration),
            lines => lines,
        }
    }

    /// The comments around a function or a macro, without the headings of sections.
    fn of_callable(&mut self, declaration: &Declaration) -> Comment {
        self.surrounding(declaration.extent, Some(&declaration.name))
    }

    /// A header may document a function or a macro in a comment that opens with its prototype.
    fn commented_out(&mut self, file: FileId, name: &str) -> Comment {
        let (text, scanned) = self.file(file);
        for range in &scanned.comments {
            let comment = &text[range.clone()];
            let opening = comment.split(|&it| it == b'(').next().unwrap_or_default();
            if !opening.trim_ascii_end().ends_with(name.as_bytes()) {
                continue;
            }
            let mut lines = clean(comment);
            trim_blank_lines(&mut lines);
            if let Some(end) = lines.iter().position(String::is_empty)
                && lines[end - 1].ends_with(");")
                && mentions(&lines[0], name)
            {
                return lines.split_off(end + 1);
            }
        }
        Comment::new()
    }

    /// A list of the comments beside the declared parameters, unless the definition has its own.
    fn parameter_remarks(&mut self, declared: &Prototype, defined: &Prototype) -> Comment {
        let mut lines = Comment::new();
        for (parameter, own) in declared.parameters.iter().zip(&defined.parameters) {
            let (text, scanned) = self.file(own.extent.file);
            if beside(text, &scanned, own.extent.end as usize).is_some() {
                return Comment::new();
            }
            let (text, scanned) = self.file(parameter.extent.file);
            // One that the next parameter follows on its line may be about either.
            let is_clear = |comment: &&Range<usize>| {
                let mut rest = text[comment.end..]
                    .iter()
                    .filter(|it| !b" \t\r".contains(it));
                rest.next().is_some_and(|it| b"\n,)".contains(it))
            };
            let found = next(text, &scanned, parameter.extent.end as usize, b" \t,");
            let range = found.map(|(range, _)| range).filter(is_clear);
            let remark = range.and_then(|it| on_one_line(&text[it.clone()]));
            lines.extend(remark.map(|it| format!("- `{}`: {it}", own.name)));
        }
        lines
    }
}

fn words(comment: &Comment) -> String {
    Vec::from_iter(comment.iter().flat_map(|it| it.split_whitespace())).join(" ")
}

/// The Rust has the definition's names, so it says which of them the header's text means.
fn other_names(promised: &[String], declared: &Prototype, defined: &Prototype) -> Comment {
    let mut pairs = Vec::new();
    for (theirs, ours) in declared.parameters.iter().zip(&defined.parameters) {
        let (theirs, ours) = (&theirs.name, &ours.name);
        if theirs != ours && !theirs.is_empty() && promised.iter().any(|it| mentions(it, theirs)) {
            pairs.push(format!("`{theirs}` is `{ours}`"));
        }
    }
    Vec::from_iter((!pairs.is_empty()).then(|| format!("In this signature, {}.", pairs.join(", "))))
}
