//! Types that borrow, built and read with ordinary references.

use scylla_api_tests::borrowing::*;
use scylla_api_tests::trees::{self, node};

#[test]
fn slices_and_tuples_are_rusts_own() {
    let all = [1, 2, 3, 4, 5];
    let (first, second): halves<'_> = split(&all, 2);
    assert_eq!((first, second), (&all[..2], &all[2..]));
    assert!(std::ptr::eq(longer(first, second), second));
    let mut shrinking = &all[..];
    halve(&mut shrinking);
    assert_eq!(shrinking, [1, 2]);
    assert_eq!(divide((7, 2)), (3, 1));
}

#[test]
fn a_struct_holds_the_callers_references() {
    let mut s = scanner_t::default();
    scanner_start(&mut s, b"az!");
    assert_eq!(
        s,
        scanner {
            text: b"az!",
            at: 0,
            limits: None
        }
    );
    s.limits = Some(&limits { low: 0, high: 100 });
    assert_eq!([scanner_next(&mut s), scanner_next(&mut s)], [97, 100]);
    assert_eq!(scanner_rest(&s), b"!");
}

#[test]
fn a_field_that_is_written_through_is_mutable() {
    let mut buffer = [0; 4];
    let mut sink = sink_over(&mut buffer, 4);
    for letter in [b'a', b'b', b'c'] {
        let text = [letter; 2];
        let from = scanner {
            text: &text,
            ..scanner::default()
        };
        assert_eq!(sink_put(&mut sink, &from, 2), letter != b'c');
    }
    assert_eq!((sink.next.len(), sink.room), (0, 0));
    assert_eq!(&buffer, b"aabb");
}

#[test]
fn two_fields_can_point_into_one_slice() {
    let mut range = range_of(&[4, 5, 6], 2);
    assert_eq!([(); 3].map(|()| range_take(&mut range)), [4, 5, -1]);
}

#[test]
fn cursors_advance() {
    let mut input = &[0xac, 0x02, 0x07][..];
    assert_eq!((take_varint(&mut input), input), (300, &[7][..]));

    let mut buffer = [0; 3];
    let mut out = &mut buffer[..];
    put_twice(&mut out, 9);
    out[0] = 1;
    assert_eq!(buffer, [9, 9, 1]);
}

#[test]
fn a_reference_that_is_not_overwritten_stays() {
    let mut found = &b"before"[..];
    assert!(!find(b"abc\0", b'x', Some(&mut found)));
    assert_eq!(found, b"before");
    assert!(find(b"abc\0", b'b', Some(&mut found)));
    assert_eq!(found, b"bc\0");
    assert!(find(b"abc\0", b'b', None));
}

#[test]
fn enums_go_in_and_out_of_slices() {
    assert_eq!(first_token(b"\0"), token::NOTHING);
    let mut tokens = [token::default(); 3];
    tokenise(b"7ab\0", &mut tokens, 3);
    assert_eq!(
        tokens,
        [token::NUMBER(7), token::WORD(b"ab\0"), token::WORD(b"b\0")]
    );
    let table: table<'_, 'static> = table {
        rows: &tokens,
        count: 3,
    };
    assert_eq!(table_sum(table), 10);
}

#[test]
fn a_box_is_stated() {
    let words { items, count } = words_counting(3);
    assert_eq!((items, count), (Box::from([0, 1, 2]), 3));
}

#[test]
fn a_tree_is_built_from_references() {
    let inner = trees::leaf(b"bcd", 2);
    let nodes = [node::Leaf(b"a"), trees::quote(&inner), node::Empty];
    assert_eq!(nodes[1], node::Quoted(Some(&node::Leaf(b"bc"))));
    let mut out = [0; 4];
    assert_eq!(trees::flatten(node::List(&nodes), &mut out, 4), 4);
    assert_eq!(&out, b"a'bc");

    assert!(
        matches!(trees::tail(node::List(&nodes)), node::List(rest) if std::ptr::eq(rest, &nodes[1..]))
    );
    assert_eq!(trees::tail(inner), node::Leaf(b"atom"));
}

#[test]
#[should_panic(expected = "stated to be read-only")]
fn a_write_to_what_is_read_only_is_not_lost_silently() {
    trees::scribble(node::Leaf(b"a"));
}
