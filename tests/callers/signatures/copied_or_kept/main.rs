// A function that asks its helper for a copy takes a slice, though the helper can also keep its argument.
scylla_macros::include_scylla!(l);
use l::*;

fn main() {
    let first = add_copy(None, &b"copied\0".to_vec());
    let list = add_constant(Some(&first), &Handle::from_slice(b"kept\0"));
    assert_eq!(find(Some(&list), b"copied\0"), Some(first));
    assert_eq!(find(Some(&list), b"kept\0").as_ref(), Some(&list));
    release(Some(&list));
}
