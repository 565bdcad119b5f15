// Both halves take the same branches and see the same values, whatever the compilers call themselves.
scylla_macros::include_scylla!(l);

fn main() {
    assert_eq!(l::run(), 1);
    for which in 0..9 {
        assert_eq!(l::in_c(which), l::in_rust(which), "value {which}");
    }
}
