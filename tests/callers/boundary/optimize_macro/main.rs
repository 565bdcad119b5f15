// Both halves see the same `__OPTIMIZE__`, in every profile.
scylla_macros::include_scylla!(l);
fn main() {
    assert_eq!(l::run(), 5);
}
