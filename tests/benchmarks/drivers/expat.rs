//! Parses a generated document in pieces of 8 KiB, with handlers for elements and text.

use std::ffi::CStr;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use subject::*;

use crate::data::{fold, text};

const RECORDS: usize = 200;
/// How much of the text goes into one record.
const WORDS: usize = 64;
/// The records are repeated, so that making them takes little of the time.
const REPEATS: usize = 10;

static DIGEST: AtomicU64 = AtomicU64::new(0);

fn note(bytes: &[u8]) {
    DIGEST.store(fold(DIGEST.load(Relaxed), bytes), Relaxed);
}

fn note_string(bytes: &[u8]) {
    note(CStr::from_bytes_until_nul(bytes).unwrap().to_bytes());
}

fn records(seed: u32) -> Vec<u8> {
    let mut out = Vec::new();
    for words in text(RECORDS * WORDS, seed).chunks(WORDS) {
        out.extend(b"<book id=\"");
        out.extend(&words[..8]);
        out.extend(b"\" lang=\"en\">\n  <title>");
        out.extend(&words[8..24]);
        out.extend(b"</title>\n  <summary>&lt;");
        out.extend(&words[24..]);
        out.extend(b"</summary><sold/>\n</book>\n");
    }
    out
}

pub fn run(seed: u32) -> u64 {
    DIGEST.store(0, Relaxed);
    let parser = XML_ParserCreate(None).unwrap();
    let on_start = |_: &_, name: &[u8], list: Option<&Handle<Option<Handle<u8>>>>| {
        note_string(name);
        let attributes = (0..).map_while(|index| list?.read(index));
        attributes.for_each(|it| note_string(&it.string()));
    };
    let on_text = |_: &_, piece: &[u8], length: i32| note(&piece[..length as usize]);
    XML_SetStartElementHandler(&parser, Some(Box::new(on_start)));
    XML_SetEndElementHandler(&parser, Some(Box::new(|_, name| note_string(name))));
    XML_SetCharacterDataHandler(&parser, Some(Box::new(on_text)));

    let parse = |piece: &[u8], is_last: bool| {
        let status = XML_Parse(&parser, piece, piece.len() as i32, is_last.into());
        assert_eq!(status, XML_STATUS_OK as XML_Status);
    };
    let records = records(seed);
    parse(b"<shelf>", false);
    for _ in 0..REPEATS {
        records.chunks(8192).for_each(|piece| parse(piece, false));
    }
    parse(b"</shelf>", true);
    XML_ParserFree(Some(&parser));
    DIGEST.load(Relaxed)
}
