// A callback is shown the caller's own bytes, so nothing is copied however long they are.
scylla_macros::include_scylla!(l);
use l::*;

fn main() {
    let text = b"abcd ".repeat(8000);
    let (mut at, mut words) = (0, 0);
    while at < text.len() {
        let rest = &text[at..];
        at += each_word(rest, rest.len(), |word, length| {
            assert_eq!((word.as_ptr(), &word[..length]), (rest.as_ptr(), &b"abcd"[..]));
            words += 1;
            0
        }) as usize;
    }
    assert_eq!(words, 8000);
}
