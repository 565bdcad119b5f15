// C that older compilers only warn of can stay in C, and gets its bindings.
scylla_macros::include_scylla!(l);
fn main() {
    assert_eq!(l::run(), 1);
}
