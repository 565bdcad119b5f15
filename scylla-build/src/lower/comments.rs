//! Finds the comments around a piece of C.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::minic::{Comment, StmtKind};
use crate::source::{FileId, Sources, Span};

pub struct Comments<'a> {
    sources: &'a Sources,
    /// Where the comments of each file are, in order.
    ranges: BTreeMap<FileId, Vec<Range<usize>>>,
}

impl<'a> Comments<'a> {
    pub fn new(sources: &'a Sources) -> Self {
        Self {
            sources,
            ranges: BTreeMap::new(),
        }
    }

    fn file(&mut self, file: FileId) -> (&'a [u8], &[Range<usize>]) {
        let text = &self.sources.file(file).bytes;
        (text, self.ranges.entry(file).or_insert_with(|| scan(text)))
    }

    pub fn is_at(&self, file: FileId, position: u32, byte: u8) -> bool {
        self.sources.file(file).bytes.get(position as usize) == Some(&byte)
    }

    /// The comments and blank lines that lead up to a position, with no code between.
    pub fn before(&mut self, file: FileId, position: u32) -> Vec<StmtKind> {
        let (text, ranges) = self.file(file);
        let mut end = text.len().min(position as usize);
        let mut earlier = ranges[..ranges.partition_point(|range| range.end <= end)].iter();
        let mut found = Vec::new();
        loop {
            let gap_start = text[..end].trim_ascii_end().len();
            if line_breaks(&text[gap_start..end]) > 1 {
                found.push(StmtKind::BlankLine);
            }
            let Some(range) = earlier.next_back().filter(|range| range.end >= gap_start) else {
                break;
            };
            let previous = text[..range.start].trim_ascii_end();
            let starts_line =
                previous.is_empty() || line_breaks(&text[previous.len()..range.start]) > 0;
            if !starts_line && !previous.ends_with(b"{") {
                break;
            }
            let mut lines = clean(&text[range.clone()]);
            if let Some(StmtKind::Comment(later)) = found.last_mut() {
                lines.append(later);
                found.pop();
            }
            found.push(StmtKind::Comment(lines));
            end = range.start;
        }
        found.reverse();
        found.retain_mut(|kind| match kind {
            StmtKind::Comment(lines) => {
                trim_blank_lines(lines);
                !lines.is_empty()
            }
            _ => true,
        });
        found
    }

    /// The comment that follows a position on its line, with only punctuation between.
    pub fn after(&mut self, file: FileId, position: u32) -> Option<String> {
        let (text, ranges) = self.file(file);
        let position = position as usize;
        let range = ranges.get(ranges.partition_point(|range| range.start < position))?;
        let ends_line = text[range.end..]
            .iter()
            .find(|byte| !b" \t\r".contains(byte));
        if !text[position..range.start]
            .iter()
            .all(|byte| b" \t;,):".contains(byte))
            || ends_line.is_some_and(|&byte| byte != b'\n')
        {
            return None;
        }
        let lines = clean(&text[range.clone()]);
        let words: Vec<_> = lines
            .iter()
            .map(|line| line.trim())
            .filter(|line| !line.is_empty())
            .collect();
        (!words.is_empty()).then(|| words.join(" "))
    }

    /// The comment directly above a declaration, or else the one beside it.
    pub fn documentation(&mut self, extent: Span) -> Comment {
        let (text, _) = self.file(extent.file);
        let mut start = text.len().min(extent.start as usize);
        let line = text[..start]
            .iter()
            .rposition(|&byte| byte == b'\n')
            .map_or(0, |end| end + 1);
        let prefix = text[line..start].trim_ascii();
        if prefix.starts_with(b"#") || prefix == b"typedef" {
            start = line;
        }
        match self.before(extent.file, start as u32).pop() {
            Some(StmtKind::Comment(lines)) => lines,
            _ => self.after(extent.file, extent.end).into_iter().collect(),
        }
    }

    /// The comment that opens a file, unless it belongs to the first declaration.
    pub fn heading(&mut self, file: FileId) -> Comment {
        let (text, ranges) = self.file(file);
        let mut end = if text.starts_with("\u{feff}".as_bytes()) {
            3
        } else {
            0
        };
        let mut lines = Vec::new();
        for range in ranges {
            let gap = &text[end..range.start];
            if !gap.trim_ascii().is_empty()
                || line_breaks(gap) > 1 && lines.iter().any(|line: &String| !line.is_empty())
            {
                break;
            }
            lines.extend(clean(&text[range.clone()]));
            end = range.end;
        }
        let rest = text[end..].trim_ascii_start();
        if !rest.starts_with(b"#") && line_breaks(&text[end..text.len() - rest.len()]) < 2 {
            lines.clear();
        }
        trim_blank_lines(&mut lines);
        lines
    }
}

fn line_breaks(text: &[u8]) -> usize {
    text.iter().filter(|&&byte| byte == b'\n').count()
}

fn scan(text: &[u8]) -> Vec<Range<usize>> {
    let mut ranges = Vec::new();
    let (mut at, length) = (0, text.len());
    while at + 1 < length {
        let start = at;
        at += 1;
        match (text[start], text[at]) {
            (b'/', b'/') => {
                while at < length && text[at] != b'\n' {
                    at += 1;
                }
                ranges.push(start..at);
            }
            (b'/', b'*') => {
                at += 2;
                while at < length && (text[at] != b'/' || text[at - 1] != b'*') {
                    at += 1;
                }
                at = length.min(at + 1);
                ranges.push(start..at);
            }
            (quote @ (b'"' | b'\''), _) => {
                while at < length && text[at] != quote && text[at] != b'\n' {
                    at += if text[at] == b'\\' { 2 } else { 1 };
                }
                at += 1;
            }
            _ => {}
        }
    }
    ranges
}

/// The lines of one comment without markers, rules, margins and invisible characters.
fn clean(comment: &[u8]) -> Comment {
    let is_invisible = |character: char| {
        character.is_control() && character != '\n'
            || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    let text = decode(comment)
        .replace('\t', "    ")
        .replace(is_invisible, "");
    let body = match text.strip_prefix("/*") {
        Some(rest) => rest.strip_suffix("*/").unwrap_or(rest).trim_matches('*'),
        None => text.trim_start_matches('/'),
    };
    let mut body = body.strip_prefix('!').unwrap_or(body);
    body = body.strip_prefix("< ").unwrap_or(body);
    if body.starts_with("--") || body.ends_with("--") {
        body = body.trim_matches('-');
    }

    let mut lines: Vec<&str> = body.lines().map(str::trim_end).collect();
    let Some((first, rest)) = lines.split_first_mut() else {
        return vec![String::new()];
    };
    *first = first.trim_start();
    if rest
        .iter()
        .all(|line| line.is_empty() || line.trim_start().starts_with('*'))
    {
        for line in rest.iter_mut() {
            *line = line.trim_start().trim_start_matches('*');
        }
    }
    let indentation = |line: &&str| line.len() - line.trim_start_matches(' ').len();
    let margin = rest
        .iter()
        .filter(|line| !line.is_empty())
        .map(indentation)
        .min()
        .unwrap_or(0);
    for line in rest {
        *line = line.get(margin..).unwrap_or_default();
    }
    let is_rule = |line: &str| line.bytes().all(|byte| b"-=*#/_~+ ".contains(&byte));
    lines
        .iter()
        .map(|&line| {
            if is_rule(line) {
                String::new()
            } else {
                line.to_owned()
            }
        })
        .collect()
}

/// Takes a few scattered letters for Latin-1. Other legacy encodings cannot be told apart.
fn decode(comment: &[u8]) -> String {
    let is_latin_1 = str::from_utf8(comment).is_err()
        && !comment.iter().any(|byte| (0x80..0xa0).contains(byte))
        && comment.split(u8::is_ascii).all(|run| run.len() <= 2);
    match is_latin_1 {
        true => comment.iter().copied().map(char::from).collect(),
        false => String::from_utf8_lossy(comment).into_owned(),
    }
}

fn trim_blank_lines(lines: &mut Comment) {
    lines.dedup_by(|line, previous| line.is_empty() && previous.is_empty());
    lines.pop_if(|line| line.is_empty());
    if lines.first().is_some_and(String::is_empty) {
        lines.remove(0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(comment: &str) -> Comment {
        let mut lines = clean(comment.as_bytes());
        trim_blank_lines(&mut lines);
        lines
    }

    #[test]
    fn decoration_is_removed() {
        assert_eq!(
            lines("/**\r\n * One.\r\n *\r\n *   Two.\r\n */"),
            ["One.", "", "  Two."]
        );
        assert_eq!(lines("/*--- Heading ---*/"), ["Heading"]);
        assert_eq!(lines("///< a\u{202e}b"), ["ab"]);
        assert!(lines("/*=========*/").is_empty());
    }

    #[test]
    fn markers_in_literals_are_not_comments() {
        assert_eq!(scan(br#""/*\"" '"' /*/ a */ // b"#), [11..19, 20..24]);
    }
}
