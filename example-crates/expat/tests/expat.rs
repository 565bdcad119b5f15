use std::sync::mpsc::{Receiver, channel};
use std::sync::{Arc, Barrier};
use std::thread;

use expat_example::{Error, Parser};

const DOCUMENT: &str = "<?xml version='1.0'?>
<!DOCTYPE shelf [<!ENTITY who 'Ada'>]>
<shelf><book id='1' by='&who;'>Caf&#233; &amp; tea</book>
<book/></shelf>";

const EVENTS: &str = "<shelf@3><book@3 id=1 by=Ada>Café & tea</book>\n<book@4></book></shelf>";

fn recording_parser() -> (Parser, Receiver<String>) {
    let (mut parser, (sender, events)) = (Parser::new(), channel());
    let [starts, ends, texts] = [sender.clone(), sender.clone(), sender];
    parser.on_start(move |progress, name, attributes| {
        let attributes = attributes
            .iter()
            .map(|(name, value)| format!(" {name}={value}"));
        let (line, attributes) = (progress.line(), String::from_iter(attributes));
        starts.send(format!("<{name}@{line}{attributes}>")).unwrap();
    });
    parser.on_end(move |name| ends.send(format!("</{name}>")).unwrap());
    parser.on_text(move |text| texts.send(text.into()).unwrap());
    (parser, events)
}

/// The channel ends only if the parser drops its closures.
#[test]
fn closures_see_a_document_however_it_is_cut() {
    for size in [1, 7, 1000] {
        let (mut parser, events) = recording_parser();
        for piece in DOCUMENT.as_bytes().chunks(size) {
            parser.feed(piece).unwrap();
        }
        parser.finish().unwrap();
        assert_eq!(String::from_iter(events), EVENTS);
    }
}

#[test]
fn a_parser_moves_to_another_thread_in_the_middle_of_a_tag() {
    let (mut parser, events) = recording_parser();
    let (first, rest) = DOCUMENT.as_bytes().split_at(80);
    parser.feed(first).unwrap();
    let finish = move || parser.feed(rest).and_then(|()| parser.finish());
    thread::spawn(finish).join().unwrap().unwrap();
    assert_eq!(String::from_iter(events), EVENTS);
}

#[test]
fn two_parsers_run_at_once() {
    let barrier = Arc::new(Barrier::new(2));
    let parse = || {
        let (mut parser, barrier) = (Parser::new(), barrier.clone());
        parser.on_start(move |_, _, _| _ = barrier.wait());
        parser.feed(DOCUMENT.as_bytes())
    };
    let results = thread::scope(|scope| [(); 2].map(|()| scope.spawn(parse)).map(|it| it.join()));
    assert_eq!(results.map(Result::unwrap), [Ok(()), Ok(())]);
}

#[test]
fn an_error_has_its_line_and_a_handler_can_cause_one() {
    let error = |line, message| Err(Error { line, message });
    assert_eq!(Parser::new().feed(b"<a>\n</b>"), error(2, "mismatched tag"));
    let mut parser = Parser::new();
    parser.on_start(|progress, name, _| {
        if name == "book" {
            progress.abort();
        }
    });
    assert_eq!(
        parser.feed(DOCUMENT.as_bytes()),
        error(3, "parsing aborted")
    );
}
