// A macro in `CFLAGS` shapes a struct in both halves.
scylla_macros::include_scylla!(l);
fn main() {
    assert_eq!(l::run(), 7);
}
