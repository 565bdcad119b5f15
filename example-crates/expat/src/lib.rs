//! A streaming XML parser, on Expat's unmodified C.

#![forbid(unsafe_code)]

use std::ffi::CStr;
use std::fmt;

use expat::*;

scylla_macros::include_scylla!(pub(crate) expat);

/// Calls its handlers as the pieces of a document arrive. It may move between threads.
pub struct Parser(XML_ParserStruct);

/// The parser, as a handler sees it.
pub struct Progress<'a>(&'a XML_ParserStruct);

#[derive(Debug, PartialEq)]
pub struct Error {
    pub line: usize,
    pub message: &'static str,
}

/// Expat's strings are UTF-8, and end at a zero.
fn text(bytes: &[u8]) -> &str {
    let text = CStr::from_bytes_until_nul(bytes).ok();
    text.and_then(|it| it.to_str().ok()).unwrap_or_default()
}

impl Parser {
    pub fn new() -> Parser {
        Parser(XML_ParserCreate(None).expect("out of memory"))
    }

    /// The handler gets each element's name, and the names and values of its attributes.
    pub fn on_start(
        &mut self,
        mut handler: impl FnMut(Progress, &str, Vec<(String, String)>) + Send + 'static,
    ) {
        let handler = move |parser: &_, name: &[u8], list: Option<&Handle<Option<Handle<u8>>>>| {
            let strings = (0..).map_while(|index| list?.read(index));
            let mut strings = strings.map(|it| text(&it.string()).to_owned());
            let attributes = std::iter::from_fn(|| strings.next().zip(strings.next()));
            handler(Progress(parser), text(name), attributes.collect());
        };
        XML_SetStartElementHandler(&self.0, Some(Box::new(handler)));
    }

    pub fn on_end(&mut self, mut handler: impl FnMut(&str) + Send + 'static) {
        XML_SetEndElementHandler(&self.0, Some(Box::new(move |_, name| handler(text(name)))));
    }

    /// One run of text may come in several pieces.
    pub fn on_text(&mut self, mut handler: impl FnMut(&str) + Send + 'static) {
        let handler = move |_: &_, piece: &[u8], length: i32| {
            handler(&String::from_utf8_lossy(&piece[..length as usize]));
        };
        XML_SetCharacterDataHandler(&self.0, Some(Box::new(handler)));
    }

    pub fn feed(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let mut pieces = bytes.chunks(1 << 20);
        pieces.try_for_each(|piece| self.parse(piece, false))
    }

    pub fn finish(mut self) -> Result<(), Error> {
        self.parse(&[], true)
    }

    fn parse(&mut self, piece: &[u8], is_last: bool) -> Result<(), Error> {
        if XML_Parse(&self.0, piece, piece.len() as i32, is_last.into())
            == XML_STATUS_OK as XML_Status
        {
            return Ok(());
        }
        Err(Error {
            line: Progress(&self.0).line(),
            message: text(XML_ErrorString(XML_GetErrorCode(&self.0)).unwrap_or_default()),
        })
    }
}

impl Progress<'_> {
    pub fn line(&self) -> usize {
        XML_GetCurrentLineNumber(self.0) as usize
    }

    /// Makes the call that is feeding the parser fail.
    pub fn abort(&self) {
        XML_StopParser(self.0, 0);
    }
}

impl Default for Parser {
    fn default() -> Parser {
        Parser::new()
    }
}

impl Drop for Parser {
    fn drop(&mut self) {
        XML_ParserFree(Some(&self.0));
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "line {}: {}", self.line, self.message)
    }
}

impl std::error::Error for Error {}
