// A pointer that is used before its position is the whole buffer and a position.
scylla_macros::include_scylla!(l);

fn main() {
    let mut text = *b"....";
    assert_eq!(l::put_rev(&mut text, 4, 42), b"42");
    assert_eq!(&text, b"..42");
    assert_eq!(l::put_negative(&mut text, 2, 7), b"-742");
    l::copy_match(&mut text, 2, 2, 2);
    assert_eq!(&text, b"-7-7");

    let mut x = [1, 2, 3];
    l::accumulate(&mut x, 1, 2);
    assert_eq!(x, [1, 3, 6]);
    assert_eq!((l::before(Some(&[9]), 1), l::before(None, 0)), (9, -1));
    let padded = b"ab  ";
    assert_eq!(l::trimmed(padded, padded, 4), 2);
    assert_eq!(l::strided(&x, 2, 2, -2), 7);

    l::prefix_sums(&mut x, 3);
    assert_eq!(x, [1, 4, 10]);
    l::expand(&mut text, b"a<b<\0");
    assert_eq!(&text, b"aabb");
    assert_eq!(l::last(b"xy\0"), b'y');
}
