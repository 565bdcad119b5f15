// The C compiler's flags hold for both halves, and none of them makes C round otherwise than Rust.
scylla_macros::include_scylla!(l);

fn main() {
    for (which, expected) in (0..).zip([3, 20, 200, 1, 5]) {
        assert_eq!((l::value_in_c(which), l::value_in_rust(which)), (expected, expected));
    }
    assert_eq!(l::fused_in_c(0.1, 10.0, -1.0), 0.0);
    assert_eq!(l::cancelled_in_c(1e20, 1.0), 0.0);
}
