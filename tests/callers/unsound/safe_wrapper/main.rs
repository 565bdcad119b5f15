// C indexes by a field that the caller can set, so the call needs `unsafe`.
scylla_macros::include_scylla!(l);
fn main() {
    let mut b = Box::new(l::buf::default());
    b.len = 40;
    l::push(&mut b, 1);
}
