//! C's `stdout` and `stderr`. What one call prints is queued and then written at once, so that the
//! output of threads does not mix.

extern crate std;

use std::cell::RefCell;
use std::io::{self, Write};
use std::vec::Vec;

/// What C's functions return when a stream fails.
const EOF: isize = -1;

std::thread_local! {
    static QUEUED: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

pub fn queue(byte: u8) {
    QUEUED.with_borrow_mut(|queued| queued.push(byte));
}

/// Empties the queue into `stream`, and returns how many bytes it held, or `EOF`.
pub fn send(mut stream: impl Write) -> isize {
    let queued = QUEUED.take();
    let written = stream.write_all(&queued);
    written.map_or(EOF, |()| queued.len() as isize)
}

pub fn send_to_stdout() -> isize {
    send(io::stdout())
}

pub fn send_to_stderr() -> isize {
    send(io::stderr())
}

/// Returns 0 or `EOF`.
pub fn flush_stdout() -> isize {
    io::stdout().flush().map_or(EOF, |()| 0)
}
