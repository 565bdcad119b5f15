//! Diagnostics as text, in rustc's style.

use std::ops::Range;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::diagnostic::{Diagnostic, Severity};
use crate::source::{BYTE_ORDER_MARK, Sources, Span, count_line_ends};

/// Paths inside `base` are shown relative to it.
pub fn render(diagnostic: &Diagnostic, sources: &Sources, base: &Path) -> String {
    render_with(&Renderer::plain(), diagnostic, sources, base)
}

pub fn render_with(
    renderer: &Renderer,
    diagnostic: &Diagnostic,
    sources: &Sources,
    base: &Path,
) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let mut group = Group::with_title(level.primary_title(&diagnostic.message));
    if let Some(span) = diagnostic.span {
        let file = sources.file(span.file);
        let path = file.path.strip_prefix(base).unwrap_or(&file.path);
        let line = Line::of(span, &file.bytes);
        let snippet = Snippet::source(line.text)
            .line_start(line.number)
            .path(path.display().to_string());
        group = group.element(snippet.annotation(AnnotationKind::Primary.span(line.marked)));
    }
    for note in &diagnostic.notes {
        group = group.element(Level::NOTE.message(note));
    }
    group = group.element(Level::HELP.message(&diagnostic.help));
    renderer.render(&[group])
}

/// The line where a span starts. A span may cover a whole function, whose first line says enough.
pub struct Line {
    pub number: usize,
    pub text: String,
    marked: Range<usize>,
}

impl Line {
    pub fn of(span: Span, bytes: &[u8]) -> Self {
        let skipped = if bytes.starts_with(BYTE_ORDER_MARK) {
            BYTE_ORDER_MARK.len()
        } else {
            0
        };
        let start = (span.start as usize).clamp(skipped, bytes.len());
        let is_break = |byte: &u8| matches!(byte, b'\n' | b'\r');
        let line_start = bytes[..start].iter().rposition(is_break);
        let line_start = line_start.map_or(skipped, |at| at + 1);
        let line_end = bytes[start..].iter().position(is_break);
        let line_end = line_end.map_or(bytes.len(), |length| start + length);
        let end = (span.end as usize).clamp(start, line_end);

        // Decoding the three parts apart keeps the mark on character boundaries in any encoding.
        let decode = |range: Range<usize>| String::from_utf8_lossy(&bytes[range]);
        let (before, marked) = (decode(line_start..start), decode(start..end));
        Self {
            number: 1 + count_line_ends(&bytes[..line_start]),
            marked: before.len()..before.len() + marked.len(),
            text: format!("{before}{marked}{}", decode(end..line_end)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rendered(bytes: &[u8], range: Range<u32>) -> String {
        let mut sources = Sources::default();
        let file = sources.intern(Path::new("/project/a.c"), || bytes.to_vec());
        let (start, end) = (range.start, range.end);
        let diagnostic = Diagnostic::error("bad", "mend it").at(Span { file, start, end });
        render(&diagnostic.note("why"), &sources, Path::new("/project"))
    }

    #[test]
    fn shows_the_first_line_of_the_span() {
        let expected = "\
error: bad
 --> a.c:2:5
  |
2 | int f() {
  |     ^^^^^
  |
  = note: why
  = help: mend it";
        assert_eq!(rendered(b"int x;\r\nint f() {\r\n}\r\n", 12..20), expected);
    }

    #[test]
    fn latin_1_does_not_move_the_mark() {
        let text = rendered(b"/* \xe9\xe9 */ x;", 9..10);
        assert!(text.contains("a.c:1:10"), "{text}");
        assert!(text.contains("|          ^\n"), "{text}");
    }

    #[test]
    fn a_byte_order_mark_takes_no_column() {
        assert!(rendered(b"\xef\xbb\xbfint x;", 7..8).contains("a.c:1:5"));
    }

    #[test]
    fn a_span_past_the_end_still_names_the_file() {
        assert!(rendered(b"", 4..9).contains("a.c:1:1"));
        assert!(rendered(b"int x\n", 6..9).contains("a.c:2:1"));
    }
}
