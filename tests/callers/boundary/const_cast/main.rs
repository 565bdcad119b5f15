// What C writes through a pointer to const is seen by the Rust.
scylla_macros::include_scylla!(l);
fn main() {
    assert_eq!(l::run(), 42);
}
