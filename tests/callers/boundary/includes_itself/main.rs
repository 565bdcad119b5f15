// One text may be the body of a function in C and of another in Rust.
scylla_macros::include_scylla!(l);

fn main() {
    assert_eq!(l::run(), 6);
}
