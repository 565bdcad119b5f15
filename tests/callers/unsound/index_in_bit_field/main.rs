// C indexes by a bit-field that the caller can set, so the call needs `unsafe`.
scylla_macros::include_scylla!(l);
fn main() {
    let mut b = l::buf::default();
    b.set_len(40);
    l::push(&mut b, 1);
}
