// An array that a function fills gets references into the input, and keeps what the function leaves alone.
use l::*;

scylla_macros::include_scylla!(l);

fn main() {
    let line = b"one . - three\0";
    let mut words = [word { text: b"old", length: 3, uses: 7 }; 5];
    assert_eq!(split(line, &mut words, 5), 4);
    assert!(std::ptr::eq(words[0].text, line) && std::ptr::eq(words[3].text, &line[8..]));
    assert_eq!([words[1].text, words[2].text, words[4].text], [&b"old"[..], &[], b"old"]);
    assert_eq!(words.map(|it| (it.length, it.uses)), [(3, 8), (3, 8), (3, 8), (5, 8), (3, 7)]);
}
