//! Finds a file's comments and preprocessor directives.

use std::ops::Range;

pub struct Scanned {
    /// In order, as are the directives.
    pub comments: Vec<Range<usize>>,
    pub directives: Vec<Directive>,
}

pub struct Directive {
    pub extent: Range<usize>,
    /// For each directive of a conditional, where its `#if` starts.
    pub conditional: Option<usize>,
}

impl Scanned {
    pub fn new(text: &[u8]) -> Self {
        let comments = comments(text);
        let (mut directives, mut open) = (Vec::<Directive>::new(), Vec::new());
        let (mut end, mut is_continued) = (0, false);
        for line in text.split_inclusive(|&byte| byte == b'\n') {
            let start = end;
            end += line.len();
            if let Some(last) = directives.last_mut().filter(|_| is_continued) {
                last.extent.end = end;
            } else if let Some(name) = line.trim_ascii_start().strip_prefix(b"#")
                && containing(&comments, |it| it, start).is_none()
            {
                let conditional = match name.trim_ascii_start() {
                    [b'i', b'f', ..] => {
                        open.push(start);
                        Some(start)
                    }
                    [b'e', b'l', ..] => open.last().copied(),
                    [b'e', b'n', ..] => open.pop(),
                    _ => None,
                };
                directives.push(Directive {
                    extent: start..end,
                    conditional,
                });
            } else {
                continue;
            }
            is_continued = line.trim_ascii_end().ends_with(b"\\");
        }
        Self {
            comments,
            directives,
        }
    }

    pub fn directive_at(&self, position: usize) -> Option<&Directive> {
        containing(&self.directives, |it| &it.extent, position)
    }

    /// The comments in a range, without those that a conditional in it may have disabled.
    pub fn comments_in(&self, range: Range<usize>) -> impl Iterator<Item = &Range<usize>> {
        let first = (self.directives).partition_point(|it| it.extent.start < range.start);
        let mut conditionals = (self.directives[first..].iter())
            .take_while(|it| it.extent.start < range.end)
            .filter(|it| it.conditional.is_some());
        let doubtful = conditionals.next().map_or(0..0, |first| {
            first.extent.start..conditionals.last().unwrap_or(first).extent.end
        });
        self.comments[self.comments.partition_point(|it| it.start < range.start)..]
            .iter()
            .take_while(move |it| it.end <= range.end)
            .filter(move |it| !doubtful.contains(&it.start))
    }
}

fn containing<T>(sorted: &[T], extent: fn(&T) -> &Range<usize>, position: usize) -> Option<&T> {
    let found = sorted.get(sorted.partition_point(|it| extent(it).end <= position));
    found.filter(|it| extent(it).start <= position)
}

fn comments(text: &[u8]) -> Vec<Range<usize>> {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markers_in_literals_are_not_comments() {
        assert_eq!(comments(br#""/*\"" '"' /*/ a */ // b"#), [11..19, 20..24]);
    }

    #[test]
    fn comments_that_may_be_disabled_are_left_out() {
        let text = b"/*a*/\n#if X \\\n || Y\n/*b*/\n#endif /*c*/\n/*d\n#if*/";
        let scanned = Scanned::new(text);
        let found = scanned.comments_in(0..text.len());
        let letters: Vec<u8> = found.map(|it| text[it.start + 2]).collect();
        assert_eq!(letters, b"ad");
    }
}
