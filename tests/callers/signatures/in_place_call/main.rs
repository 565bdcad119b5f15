// Two buffers that may be the same give a second function, which works in place.
scylla_macros::include_scylla!(l);
scylla_macros::include_scylla!(in_c);

fn main() {
    let (mut bytes, mut other) = ([1, 2], [0; 2]);
    l::mask_in_place(&mut bytes, 2, 1);
    assert_eq!(bytes, [0, 3]);
    l::mask(&mut other, &bytes, 2, 4);
    assert_eq!(other, [4, 7]);
    in_c::mask_in_place(&mut other, 1);
    assert_eq!(other, [5, 6]);
}
