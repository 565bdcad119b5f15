// Results that point into the input borrow it, even if the C compares and subtracts them.
scylla_macros::include_scylla!(l);
use l::*;

fn main() {
    let line = b"ab,cde";
    let (mut spans, mut count) = ([span::default(); 3], 3);
    assert_eq!(split(line, 6, &mut spans, &mut count), 6);
    assert_eq!((count, &spans[1].text[..spans[1].length]), (2, &b"cde"[..]));
    assert_eq!(spans[1].text.as_ptr(), line[3..].as_ptr());
    assert_eq!(split(&line[1..], 5, &mut spans, &mut count), 5);
    assert_eq!(&spans[0].text[..spans[0].length], b"b");

    let (mut verb, mut length): (&[u8], _) = (&[], 0);
    assert_eq!(command(b"copy a bc", 9, &mut verb, &mut length, &mut spans, 2), 9);
    assert_eq!((&verb[..length], spans[1].text), (&b"copy"[..], &b"bc"[..]));
}
