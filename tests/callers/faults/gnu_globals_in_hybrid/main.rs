// Both halves see a flexible array's initialiser, and that a weak symbol is absent.
scylla_macros::include_scylla!(l);
fn main() {
    assert_eq!(unsafe { l::total(2) }, 3 + 10 + 100 + 4 + 20 + 1000);
    assert_eq!(unsafe { l::total(2) }, 4 + 10 + 100 + 5 + 20 + 1000);
}
