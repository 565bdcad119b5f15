// A constant struct that the library gives out still leads to its table when it comes back.
scylla_macros::include_scylla!(l);

fn main() {
    assert_eq!(l::curve_at(&l::curve_square().unwrap(), 2), 9);
}
