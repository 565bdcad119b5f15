// A macro that calls an `unsafe fn` needs `unsafe` too.
scylla_macros::include_scylla!(l);
fn main() {
    let mut b = l::buf::default();
    b.len = 40;
    l::push_zero(&mut b);
}
