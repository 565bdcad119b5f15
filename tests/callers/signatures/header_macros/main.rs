// A header's strings are constants, and its macros that are one call are functions.
scylla_macros::include_scylla!(l);

fn main() {
    assert_eq!(l::VERSION, b"2.1\0");
    let mut stream = l::stream::default();
    assert_eq!((l::open_at(&mut stream, 9), stream.level), (0, 9));
    assert_eq!((l::open_default(&mut stream), stream.level), (0, 6));
    assert_eq!(l::tail(b"abc\0"), b"bc\0");
    assert_eq!(l::minor_version(), b"1\0");
}
