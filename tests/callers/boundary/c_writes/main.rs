// However C writes through a pointer, `const` or not, the Rust and its caller see the change.
#![allow(unused_unsafe)]
scylla_macros::include_scylla!(l);
scylla_macros::include_scylla!(behind);
fn main() {
    assert_eq!(l::written(), 12);
    assert_eq!(l::constants(), 24);
    let mut out = [0; 2];
    // SAFETY: the C reaches two bytes of `out`, and one of the input.
    unsafe { behind::through_field(&mut out, &[10]) };
    assert_eq!(out, [11, 12]);
    unsafe { behind::through_list(&mut out) };
    assert_eq!(out, [3, 12]);
    assert_eq!(l::only_read(&[1, 2]), 3);
}
