//! Finds the comments around a piece of C.

mod cleaning;
mod heading;
mod macros;
mod placement;
mod public;
mod scan;
mod sections;

pub use macros::note_repeated_macros;
pub use placement::{Placement, comments_between};

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::rc::Rc;

use crate::clang::ast::Variable;
use crate::minic::{Comment, StmtKind};
use crate::source::{BYTE_ORDER_MARK, FileId, Sources, Span};
use cleaning::{clean, trim_blank_lines};
use scan::Scanned;
use sections::{Subject, count_headings};

/// The methods that *take* a comment give it only once. Documentation is given as often as asked.
pub struct Comments<'a> {
    sources: &'a Sources,
    files: BTreeMap<FileId, Rc<Scanned>>,
    headings: BTreeMap<FileId, Comment>,
    taken: BTreeSet<(FileId, usize)>,
}

impl<'a> Comments<'a> {
    pub fn new(sources: &'a Sources) -> Self {
        Self {
            sources,
            files: BTreeMap::new(),
            headings: BTreeMap::new(),
            taken: BTreeSet::new(),
        }
    }

    fn file(&mut self, file: FileId) -> (&'a [u8], Rc<Scanned>) {
        let text = &self.sources.file(file).bytes;
        let scanned = self.files.entry(file);
        let scanned = scanned.or_insert_with(|| Rc::new(Scanned::new(text)));
        (text, Rc::clone(scanned))
    }

    pub fn is_at(&self, file: FileId, position: u32, byte: u8) -> bool {
        self.sources.file(file).bytes.get(position as usize) == Some(&byte)
    }

    /// Makes the comments of a function available again, for another instance of it.
    fn give_back(&mut self, body: Span) {
        let Range { start, end } = range_of(body);
        let inside = self
            .taken
            .range((body.file, start)..(body.file, end.max(start)));
        for comment in inside.copied().collect::<Vec<_>>() {
            self.taken.remove(&comment);
        }
    }

    /// The comments and blank lines that lead up to a position, with no code between.
    pub fn take_before(&mut self, file: FileId, position: u32) -> Vec<StmtKind> {
        let (text, scanned) = self.file(file);
        let mut end = text.len().min(position as usize);
        let mut found = Vec::new();
        loop {
            let gap_start = text[..end].trim_ascii_end().len();
            if line_breaks(&text[gap_start..end]) > 1 {
                found.push(StmtKind::BlankLine);
            }
            if let Some(directive) = scanned.directive_at(gap_start.saturating_sub(1))
                && directive.extent.start < end
            {
                end = directive.conditional.unwrap_or(directive.extent.start);
                continue;
            }
            let Some(range) = ending_at(&scanned, gap_start, end) else {
                break;
            };
            if scanned.directive_at(range.start).is_some()
                || !self.taken.insert((file, range.start))
            {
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

    pub fn take_after(&mut self, file: FileId, position: u32) -> Option<String> {
        let (text, scanned) = self.file(file);
        let range = beside(text, &scanned, position as usize)?;
        on_one_line(&text[range.clone()]).filter(|_| self.taken.insert((file, range.start)))
    }

    pub fn take_within(&mut self, span: Span) -> Comment {
        let (text, scanned) = self.file(span.file);
        let mut ranges: Vec<_> = scanned.comments_in(range_of(span)).collect();
        ranges.retain(|range| scanned.directive_at(range.start).is_none());
        ranges.retain(|range| self.taken.insert((span.file, range.start)));
        lines_of(text, &ranges)
    }

    /// All the comments on a macro's definition, unless they are the heading of its file.
    pub fn take_about(&mut self, definition: Span) -> Comment {
        if !self
            .taken
            .insert((definition.file, definition.start as usize))
        {
            return Comment::new();
        }
        let mut lines = self.surrounding(definition, None);
        if self
            .heading(definition.file)
            .windows(lines.len().max(1))
            .any(|it| it == lines)
        {
            lines.clear();
        }
        [lines, self.remarks(definition)].concat()
    }

    pub fn documentation(&mut self, extent: Span) -> Comment {
        let mut lines = self.surrounding(extent, None);
        let text = self.sources.file(extent.file).bytes.get(range_of(extent));
        let first_mark = text.and_then(|text| text.iter().find(|byte| b"={(".contains(byte)));
        if first_mark == Some(&b'=') {
            lines.extend(self.remarks(extent));
        }
        lines
    }

    /// The comments directly above a declaration, beside it, and directly below if a blank line
    /// sets them apart from the next. Given its name, they are without the headings of sections.
    fn surrounding(&mut self, extent: Span, name: Option<&str>) -> Comment {
        let (text, scanned) = self.file(extent.file);
        let mut start = text.len().min(extent.start as usize);
        let line = text[..start]
            .iter()
            .rposition(|&byte| byte == b'\n')
            .map_or(0, |end| end + 1);
        let prefix = text[line..start].trim_ascii();
        if prefix.starts_with(b"#") || prefix == b"typedef" {
            start = line;
        }
        let mut ranges = Vec::new();
        while let gap_start = text[..start].trim_ascii_end().len()
            && line_breaks(&text[gap_start..start]) < 2
            && let Some(range) = ending_at(&scanned, gap_start, start)
            && starts_line(text, range.start)
        {
            ranges.insert(0, range);
            start = range.start;
        }
        let mut end = extent.end as usize;
        let lines_without_headings = |ranges: &[&Range<usize>], opens_group| {
            let subject = name.map(|name| Subject { name, opens_group });
            let headings = subject.map_or(0, |it| count_headings(text, ranges, it));
            lines_of(text, &ranges[headings..])
        };
        let mut lines = lines_without_headings(&ranges, opens_group(text, end));
        if let Some(range) = beside(text, &scanned, end) {
            lines.extend(on_one_line(&text[range.clone()]));
            end = range.end;
        }
        let under = below(text, &scanned, end);
        lines.extend(lines_without_headings(under.as_slice(), false));
        lines
    }

    /// The comments among the parts of a value or a macro, for which the Rust has no place.
    fn remarks(&mut self, extent: Span) -> Comment {
        let (text, scanned) = self.file(extent.file);
        let mut remarks = Comment::new();
        for range in scanned.comments_in(range_of(extent)) {
            remarks.extend(on_one_line(&text[range.clone()]));
        }
        // A bare number only counts the elements.
        remarks.retain(|remark| remark.contains(char::is_alphabetic));
        remarks
    }

    /// Adds a list of the parameters that have a comment beside them.
    pub fn document_parameters(&mut self, parameters: &[Variable], lines: &mut Comment) {
        let mut needs_blank_line = !lines.is_empty();
        for Variable { name, span, .. } in parameters {
            let (text, scanned) = self.file(span.file);
            let range = beside(text, &scanned, span.end as usize);
            if let Some(comment) = range.and_then(|range| on_one_line(&text[range.clone()])) {
                lines.extend(std::mem::take(&mut needs_blank_line).then(String::new));
                lines.push(format!("- `{name}`: {comment}"));
            }
        }
    }

    pub fn heading(&mut self, file: FileId) -> Comment {
        let (text, scanned) = self.file(file);
        (self.headings.entry(file))
            .or_insert_with(|| heading::of(text, &scanned))
            .clone()
    }
}

fn range_of(span: Span) -> Range<usize> {
    span.start as usize..span.end as usize
}

fn line_breaks(text: &[u8]) -> usize {
    text.iter().filter(|&&byte| byte == b'\n').count()
}

fn starts_line(text: &[u8], position: usize) -> bool {
    let previous = text[..position].trim_ascii_end();
    previous.is_empty()
        || previous == BYTE_ORDER_MARK
        || line_breaks(&text[previous.len()..position]) > 0
}

/// The comment that ends in a stretch of white space.
fn ending_at(scanned: &Scanned, gap_start: usize, gap_end: usize) -> Option<&Range<usize>> {
    let earlier = &scanned.comments[..scanned.comments.partition_point(|it| it.end <= gap_end)];
    earlier.last().filter(|range| range.end >= gap_start)
}

/// The next comment if only these bytes come before it, and the text between.
fn next<'s, 't>(
    text: &'t [u8],
    scanned: &'s Scanned,
    position: usize,
    skipped: &[u8],
) -> Option<(&'s Range<usize>, &'t [u8])> {
    let comments = &scanned.comments;
    let range = comments.get(comments.partition_point(|range| range.start < position))?;
    let gap = &text[position..range.start];
    (gap.iter().all(|byte| skipped.contains(byte))).then_some((range, gap))
}

/// The comment that ends the line of a position, with only punctuation between.
fn beside<'s>(text: &[u8], scanned: &'s Scanned, position: usize) -> Option<&'s Range<usize>> {
    let (range, _) = next(text, scanned, position, b" \t;,):")?;
    let mut rest = text[range.end..].iter();
    let following = rest.find(|byte| !b" \t\r".contains(byte));
    following.is_none_or(|&byte| byte == b'\n').then_some(range)
}

/// The comment that starts on the line after a position, if it is not above other code.
fn below<'s>(text: &[u8], scanned: &'s Scanned, position: usize) -> Option<&'s Range<usize>> {
    let (range, gap) = next(text, scanned, position, b" \t\r\n;,")?;
    let rest = &text[range.end..];
    let code = rest.trim_ascii_start();
    let stands_apart = line_breaks(&rest[..rest.len() - code.len()]) > 1 || code.starts_with(b"}");
    (line_breaks(gap) == 1 && stands_apart).then_some(range)
}

/// Whether a declaration ends at this position, and the very next line starts another.
fn opens_group(text: &[u8], end: usize) -> bool {
    let mut lines = text[end.min(text.len())..].split(|&byte| byte == b'\n');
    let starts_word = |line: &[u8]| {
        line.trim_ascii()
            .first()
            .is_some_and(u8::is_ascii_alphabetic)
    };
    lines.next().is_some_and(|rest| rest.contains(&b';')) && lines.next().is_some_and(starts_word)
}

fn lines_of(text: &[u8], ranges: &[&Range<usize>]) -> Comment {
    let mut lines = Comment::new();
    for &range in ranges {
        lines.append(&mut clean(&text[range.clone()]));
    }
    trim_blank_lines(&mut lines);
    lines
}

fn on_one_line(comment: &[u8]) -> Option<String> {
    let lines = clean(comment);
    let parts: Vec<_> = (lines.iter().map(|line| line.trim()))
        .filter(|line| !line.is_empty())
        .collect();
    (!parts.is_empty()).then(|| parts.join(" "))
}
