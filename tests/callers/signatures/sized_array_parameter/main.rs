// A stated length makes a parameter an array, so that a short key does not compile.
scylla_macros::include_scylla!(l);

fn main() {
    let derive: fn(&mut [u8; 32], &[u8; 32]) = l::derive;
    let mut out = [0; 32];
    derive(&mut out, &core::array::from_fn(|i| i as u8));
    assert_eq!(out, core::array::from_fn(|i| 31 - i as u8));
}
