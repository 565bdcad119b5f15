// The halves agree on what the processor has. Where only C asks, it is told of Rust's features.
scylla_macros::include_scylla!(both);
scylla_macros::include_scylla!(only_c);

fn main() {
    assert_eq!(both::lanes_in_c(), both::lanes_in_rust());
    assert_eq!(only_c::twice(), if cfg!(target_feature = "avx2") { 16 } else { 4 });
}
