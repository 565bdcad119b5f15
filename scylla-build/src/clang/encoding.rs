//! What clang reads without complaint, but not as the author's editor shows it.

use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Span};

pub const SAVE_AS_UTF8: &str = "save the file as UTF-8";

pub fn check(file: FileId, bytes: &[u8]) -> Option<Diagnostic> {
    let at = |start: usize| Span {
        file,
        start: start as u32,
        end: start as u32 + 1,
    };
    // Without a byte-order mark, clang skips the zeros and sees one letter after another.
    let encoding = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, ..] | [_, 0, 0, 0, ..] => Some("UTF-32"),
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [_, 0, _, 0, ..] | [0, _, 0, _, ..] => Some("UTF-16"),
        _ => None,
    };
    if let Some(encoding) = encoding {
        let message = format!("this file is saved as {encoding}");
        return Some(Diagnostic::error(message, SAVE_AS_UTF8).at(at(0)));
    }
    if str::from_utf8(bytes).is_ok() {
        return None;
    }
    let mut start = 0;
    bytes.split_inclusive(|&byte| byte == b'\n').find_map(|line| {
        let (text, offset) = (line.trim_ascii_end(), start);
        start += line.len();
        let is_comment = text.windows(2).any(|pair| pair == b"//");
        (is_comment && matches!(text, [.., 0x80..=0xff, b'\\'])).then(|| {
            Diagnostic::warning("this comment swallows the next line", SAVE_AS_UTF8)
                .at(at(offset + text.len() - 1))
                .note("it ends in the byte of a backslash, as some Shift-JIS, GBK and Big5 letters do")
        })
    })
}
