//! Finds the comments that are about a whole file.

use std::ops::Range;

use super::cleaning::{clean, trim_blank_lines};
use super::line_breaks;
use super::scan::Scanned;
use crate::minic::Comment;
use crate::source::BYTE_ORDER_MARK;

/// The comments that open a file, and those anywhere in it that hold a notice: a licence asks for
/// that to stay in every copy. One that stands directly above a declaration belongs to that.
pub fn of(text: &[u8], scanned: &Scanned) -> Comment {
    let gap = |one: &Range<usize>, other: &Range<usize>| &text[one.end..other.start];
    let has_notice =
        |comments: &[Range<usize>]| comments.iter().any(|it| is_notice(&text[it.clone()]));
    let mut lines = Comment::new();
    for run in (scanned.comments).chunk_by(|a, b| gap(a, b).trim_ascii().is_empty()) {
        let (before, after) = (&text[..run[0].start], &text[run[run.len() - 1].end..]);
        let opens = before
            .strip_prefix(BYTE_ORDER_MARK)
            .unwrap_or(before)
            .trim_ascii_end()
            .is_empty();
        if !opens && !has_notice(run) {
            continue;
        }
        let code = after.trim_ascii_start();
        let is_attached =
            !code.starts_with(b"#") && line_breaks(&after[..after.len() - code.len()]) < 2;
        let mut paragraphs: Vec<_> = run.chunk_by(|a, b| line_breaks(gap(a, b)) < 2).collect();
        paragraphs.pop_if(|last| is_attached && !has_notice(last));
        for paragraph in paragraphs {
            lines.extend(paragraph.iter().flat_map(|it| clean(&text[it.clone()])));
            lines.push(String::new());
        }
    }
    trim_blank_lines(&mut lines);
    lines
}

fn is_notice(comment: &[u8]) -> bool {
    let text = String::from_utf8_lossy(comment).to_lowercase();
    [
        "copyright",
        "©",
        "spdx-license",
        "licensed under",
        "public domain",
    ]
    .iter()
    .any(|it| text.contains(it))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn heading(text: &str) -> String {
        of(text.as_bytes(), &Scanned::new(text.as_bytes())).join("|")
    }

    #[test]
    fn every_opening_comment_is_kept_unless_it_documents_a_declaration() {
        assert_eq!(
            heading("/* a */\n\n// b\n// c\n\n/* d */\nint x;"),
            "a||b|c"
        );
        assert_eq!(
            heading("/* a */\n\n/* b */\n#include <c.h>\n/* d */\n\nint x;"),
            "a||b"
        );
    }

    #[test]
    fn a_notice_is_kept_wherever_it_stands() {
        let guarded = "#pragma once\n// Copyright A\n\n// Terms.\n\n// x\nint x;";
        assert_eq!(heading(guarded), "Copyright A||Terms.");
        assert_eq!(
            heading("/* a */\n\nint x;\n/* Copyright B */\n"),
            "a||Copyright B"
        );
        assert_eq!(heading("/* Copyright C */\nint x;"), "Copyright C");
    }
}
