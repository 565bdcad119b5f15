// A function in C may share its name with a macro.
scylla_macros::include_scylla!(l);
fn main() {
    assert_eq!(l::run(), 6);
}
