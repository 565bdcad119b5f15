// Memory that C frees through a pointer to const is freed once.
scylla_macros::include_scylla!(l);
fn main() {
    assert_eq!(l::run(), 104);
}
