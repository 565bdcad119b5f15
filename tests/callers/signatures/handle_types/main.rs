// What a constructor gives fits the other functions: behind an incomplete type, a `void *` or a `void **`.
scylla_macros::include_scylla!(incomplete);
scylla_macros::include_scylla!(untyped);
scylla_macros::include_scylla!(through_slot);
scylla_macros::include_scylla!(strings);
scylla_macros::include_scylla!(copies);

fn main() {
    let h = incomplete::o_new();
    incomplete::o_add(&h, 5);
    assert_eq!(incomplete::o_get(&h), 5);
    incomplete::o_free(&h);

    let h: untyped::state = untyped::o_new().unwrap();
    assert_eq!([untyped::o_add(&h, 5), untyped::o_add(&h, 2)], [5, 7]);
    untyped::o_free(&h);

    let mut h: Option<through_slot::state> = None;
    assert_eq!(through_slot::o_new(&mut h), 0);
    assert_eq!(through_slot::o_add(h.as_ref().unwrap(), 4), 4);
    through_slot::o_free(&h.unwrap());

    let list = strings::words(b"abc\0");
    assert_eq!(list.read(1).unwrap().string(), b"bc\0");
    assert!(list.read(2).is_none());
    strings::words_free(&list);

    assert_eq!(copies::version().unwrap().read(0), 49);
    let copy = copies::duplicate(b"abc\0");
    copies::release(copy);
}
