//! What is queued is written once, by the thread that queued it.

use super::output::*;

#[test]
fn sending_writes_any_bytes_once() {
    b"a\0\xff".iter().copied().for_each(queue);
    let mut written = Vec::new();
    assert_eq!(send(&mut written), 3);
    assert_eq!(written, b"a\0\xff");
    assert_eq!([send_to_stdout(), send_to_stderr(), flush_stdout()], [0; 3]);
}

#[test]
fn a_stream_that_fails_gives_eof_and_loses_the_bytes() {
    b"too long".iter().copied().for_each(queue);
    assert_eq!(send(&mut [0; 4][..]), -1);
    assert_eq!(send(Vec::new()), 0);
}

#[test]
fn each_thread_has_its_own_queue() {
    queue(b'a');
    assert_eq!(std::thread::spawn(|| send(Vec::new())).join().unwrap(), 0);
    assert_eq!(send(Vec::new()), 1);
}
