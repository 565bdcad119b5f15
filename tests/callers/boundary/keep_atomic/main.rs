// Memory that C keeps in an atomic stays alive.
scylla_macros::include_scylla!(l);
fn main() {
    assert_eq!(l::run(), 9);
}
