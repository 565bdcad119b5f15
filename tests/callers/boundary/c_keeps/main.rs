// However C keeps or frees a pointer, the memory lives until C is done with it, and is freed once.
scylla_macros::include_scylla!(l);
fn main() {
    assert_eq!(l::kept(), 24);
    assert_eq!(l::freed(), 4);
}
