// A large global that is written may have a byte that is not zero anywhere.
scylla_macros::include_scylla!(l);
fn main() { assert_eq!(l::poke(5), 7); }
