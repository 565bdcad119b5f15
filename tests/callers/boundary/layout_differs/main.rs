// A flag that only the C compiler can follow stops the build, with what it changes.
scylla_macros::include_scylla!(l);

fn main() {
    assert_eq!(l::in_c(), l::in_rust());
}
