//! Cuts a file at the directives whose effect depends on the compiler that reads them.

use std::ops::Range;
use std::path::PathBuf;

use crate::source::BYTE_ORDER_MARK;

/// A file, as stretches of C with a directive between each two.
pub struct Text {
    /// As libclang came to it.
    pub path: PathBuf,
    pub bytes: Vec<u8>,
    pub directives: Vec<Directive>,
}

pub struct Directive {
    pub kind: Kind,
    pub keyword: String,
    /// From the `#` to the end of the line.
    pub range: Range<usize>,
    /// Where the keyword ends.
    pub operand: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    If,
    Elif,
    Else,
    Endif,
    Include,
    Embed,
}

impl Kind {
    fn of(keyword: &str) -> Option<Kind> {
        Some(match keyword {
            "if" | "ifdef" | "ifndef" => Kind::If,
            "elif" | "elifdef" | "elifndef" => Kind::Elif,
            "else" => Kind::Else,
            "endif" => Kind::Endif,
            "include" | "include_next" | "import" => Kind::Include,
            "embed" => Kind::Embed,
            _ => return None,
        })
    }
}

impl Text {
    pub fn new(path: PathBuf, bytes: &[u8]) -> Text {
        let mut lexer = Lexer {
            bytes,
            at: first_byte(bytes),
        };
        let mut directives = Vec::new();
        while lexer.peek().is_some() {
            directives.extend(lexer.line());
        }
        Text {
            path,
            bytes: bytes.to_vec(),
            directives,
        }
    }

    /// The C in front of the directive with this index. One more stretch ends the file.
    pub fn stretch(&self, index: usize) -> Range<usize> {
        let start = match index.checked_sub(1) {
            Some(before) => self.directives[before].range.end,
            None => first_byte(&self.bytes),
        };
        let next = self.directives.get(index);
        start..next.map_or(self.bytes.len(), |it| it.range.start)
    }

    pub fn operand(&self, directive: &Directive) -> &[u8] {
        &self.bytes[directive.operand..directive.range.end]
    }

    pub fn is_in_directive(&self, offset: usize) -> bool {
        let next = (self.directives).partition_point(|it| it.range.end <= offset);
        (self.directives.get(next)).is_some_and(|it| it.range.contains(&offset))
    }
}

fn first_byte(bytes: &[u8]) -> usize {
    match bytes.starts_with(BYTE_ORDER_MARK) {
        true => BYTE_ORDER_MARK.len(),
        false => 0,
    }
}

#[derive(Clone, Copy)]
struct Lexer<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl Lexer<'_> {
    /// Steps over each backslash that joins two lines.
    fn peek(&mut self) -> Option<u8> {
        while let [b'\\', rest @ ..] = &self.bytes[self.at..] {
            let blanks = rest.iter().take_while(|it| b" \t".contains(it)).count();
            self.at += match rest[blanks..] {
                [b'\r', b'\n', ..] => blanks + 3,
                [b'\r' | b'\n', ..] => blanks + 2,
                _ => break,
            };
        }
        self.bytes.get(self.at).copied()
    }

    fn take(&mut self, is_wanted: fn(u8) -> bool) -> Option<u8> {
        let byte = self.peek().filter(|&it| is_wanted(it))?;
        self.at += 1;
        Some(byte)
    }

    fn take_in_line(&mut self) -> Option<u8> {
        self.take(|it| it != b'\n' && it != b'\r')
    }

    fn takes(&mut self, text: &[u8]) -> bool {
        let mut ahead = *self;
        let is_next = text.iter().all(|&it| ahead.take(|_| true) == Some(it));
        if is_next {
            *self = ahead;
        }
        is_next
    }

    /// Takes a comment too, even if it goes on in another line.
    fn skip_blanks(&mut self) {
        loop {
            match self.peek() {
                Some(b' ' | b'\t' | 0 | 0x0b | 0x0c) => self.at += 1,
                Some(b'/') if self.takes(b"//") => while self.take_in_line().is_some() {},
                Some(b'/') if self.takes(b"/*") => {
                    while let Some(byte) = self.take(|_| true) {
                        if byte == b'*' && self.takes(b"/") {
                            break;
                        }
                    }
                }
                _ => return,
            }
        }
    }

    /// In a group that is skipped, a quote need not be closed.
    fn skip_past(&mut self, close: u8, escape: Option<u8>) {
        while let Some(byte) = self.take_in_line().filter(|&it| it != close) {
            if Some(byte) == escape {
                self.take_in_line();
            }
        }
    }

    fn line(&mut self) -> Option<Directive> {
        self.skip_blanks();
        let (start, mut keyword) = (self.at, String::new());
        if self.takes(b"#") || self.takes(b"%:") {
            self.skip_blanks();
            keyword.extend(std::iter::from_fn(|| self.take(is_word).map(char::from)));
        }
        let (kind, operand) = (Kind::of(&keyword), self.at);
        loop {
            self.skip_blanks();
            match self.take_in_line() {
                Some(b'<') if kind == Some(Kind::Include) => self.skip_past(b'>', None),
                Some(quote @ (b'"' | b'\'')) => self.skip_past(quote, Some(b'\\')),
                // A quote between digits only parts them.
                Some(b'0'..=b'9') => while self.take(|it| is_word(it) || it == b'\'').is_some() {},
                Some(byte) if is_word(byte) => while self.take(is_word).is_some() {},
                Some(_) => {}
                None => break,
            }
        }
        let range = start..self.at;
        self.take(|_| true);
        kind.map(|kind| Directive {
            kind,
            keyword,
            range,
            operand,
        })
    }
}

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

#[cfg(test)]
mod tests {
    use super::*;

    fn directives(c: &str) -> Vec<&str> {
        let text = Text::new(PathBuf::new(), c.as_bytes());
        let ranges = text.directives.into_iter().map(|it| it.range);
        ranges.map(|range| &c[range]).collect()
    }

    #[test]
    fn comments_and_literals_hold_no_directives() {
        let c =
            "/*\n#if 0\n*/ s = \"/*\\\"\"; // \\\n#if 1\nc = '\"'; n = 1'0; /*\n#if 2\n*/\n#else";
        assert_eq!(directives(c), ["#else"]);
    }

    #[test]
    fn a_directive_may_be_spelled_oddly() {
        let c = "\u{feff}#include <a/*b>\r/* */ %: /**/ i\\\r\nf A /*\n*/ + B\r\ndon't\n# endif";
        let expected = [
            "#include <a/*b>",
            "%: /**/ i\\\r\nf A /*\n*/ + B",
            "# endif",
        ];
        assert_eq!(directives(c), expected);
    }
}
