// A field that the library points into its struct follows a move, and the caller may still point it elsewhere.
use l::*;

scylla_macros::include_scylla!(l);

fn main() {
    let mut s = sink::default();
    rewind_sink(&mut s);
    put(&mut s, 1);
    let mut s = Box::new(s);
    put(&mut s, 2);
    assert_eq!((s.before_at(), s.at().len()), (&[1, 2][..], 6));
    assert_eq!(is_own(&mut s), 1);

    s.set_at(&[0; 3]);
    put(&mut s, 8);
    put(&mut s, 9);
    assert_eq!((s.before_at(), s.at()), (&[8, 9][..], &[0][..]));
    assert_eq!((is_own(&mut s), &s.bytes[..3]), (0, &[1, 2, 0][..]));
}
