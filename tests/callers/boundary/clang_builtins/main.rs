// Where GCC cannot compile the branch that libclang takes, both halves take GCC's.
scylla_macros::include_scylla!(l);

fn main() {
    assert_eq!((l::rotate_in_c(0x8000_0001), l::rotate_in_rust(0x8000_0001)), (24, 24));
    assert_eq!(l::kind_in_c(), l::kind_in_rust());
    assert_eq!(l::kind_in_c(), l::kind_elsewhere());
}
