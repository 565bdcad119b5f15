//! C's `stdout` and `stderr`, and the end of the process. What one call prints is queued and then
//! written at once, so that the output of threads does not mix.

extern crate std;

use std::cell::RefCell;
use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::string::ToString;
use std::vec::Vec;

/// What C's functions return when a stream fails.
const EOF: isize = -1;

std::thread_local! {
    /// Having no destructor, it can be used from those of others. It owns nothing between calls.
    static QUEUED: RefCell<ManuallyDrop<Vec<u8>>> =
        const { RefCell::new(ManuallyDrop::new(Vec::new())) };
}

pub fn queue(byte: u8) {
    QUEUED.with_borrow_mut(|queued| queued.push(byte));
}

pub fn take_queue() -> Vec<u8> {
    ManuallyDrop::into_inner(QUEUED.take())
}

/// Empties the queue into `stream`, and returns how many bytes it held, or `EOF`.
pub fn send(mut stream: impl Write) -> isize {
    let queued = take_queue();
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

pub fn exit(status: i32) -> ! {
    flush_stdout();
    std::process::exit(status)
}

/// A byte of what the system's `strerror` says of `code`, or 0 after the last.
pub fn error_byte(code: i32, position: usize) -> u8 {
    let text = io::Error::from_raw_os_error(code).to_string();
    let (text, _number) = text.rsplit_once(" (os error ").unwrap_or((&text, ""));
    text.as_bytes().get(position).copied().unwrap_or(0)
}
