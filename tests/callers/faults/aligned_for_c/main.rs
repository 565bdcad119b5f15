// C sees the alignment that each variable asks for, whichever side defines it.
scylla_macros::include_scylla!(l);
fn main() {
    for length in 1..40 {
        assert_eq!(l::misaligned(length), 0, "{length}");
    }
}
