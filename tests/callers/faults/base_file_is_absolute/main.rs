// The Rust depends only on the C's text: no absolute path, and no file time.
scylla_macros::include_scylla!(l);
fn main() {
    assert_eq!(l::origin(), b"./lib.c\0");
    assert_eq!(l::edited(), b"Thu Jan  1 00:00:00 1970\0");
    assert_eq!(l::place(0), b"./lib.c\0");
    assert_eq!(l::place(1), b"./parts/near.h\0");
    assert_eq!(l::place(2), b"./far.h\0");
}
