// A constant is public even if it holds pointers, or if another points at it.
scylla_macros::include_scylla!(l);
fn main() {
    assert_eq!(l::level_of(l::default_options.clone()), 6);
    assert_eq!(l::presets.map(l::level_of), [i32::from(b'f'), i32::from(b'b'), 0]);
    assert_eq!(l::version, b"1.2\0");
    assert_eq!(l::names, [Some(&b"one\0"[..]), None, Some(b"three\0")]);
    assert_eq!((l::squares, l::upper_half, *l::first_level), ([0, 1, 4, 9], &[4, 9][..], 1));
    assert_eq!(l::head.next.unwrap().next.unwrap().chosen.unwrap().level, 9);
    assert_eq!(l::second_value(&l::head), 15);
    assert_eq!(l::first_of(l::greeting), i32::from(b'h'));
}
