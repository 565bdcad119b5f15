//! The signatures of public functions, and structs that keep state between calls.
//! The `fn` types in these tests are released interface: a change to one breaks users.

use scylla_api_tests::signatures::*;
use scylla_api_tests::streams;

#[test]
fn indexed_and_byte_pointers_are_slices() {
    let add: fn(&mut [u32], &[u32], usize) = add_all;
    let mut sums = [1, 2, 3];
    add(&mut sums, &[10, 20], 2);
    assert_eq!(sums, [11, 22, 3]);
    assert_eq!((first_byte as fn(&[u8]) -> i32)(b"a"), 97);
    let bytes = [0; 9];
    assert_eq!(distance(&bytes[2..], &bytes[9..]), 7);
}

#[test]
fn pointers_to_one_object_are_references() {
    let mut moved = point { x: 1, y: 2 };
    (shift as fn(&mut point, &point))(&mut moved, &point { x: 3, y: 4 });
    (store as fn(&mut i32, i32))(&mut moved.y, 9);
    assert_eq!(moved, point { x: 4, y: 9 });
}

#[test]
fn pointers_that_are_tested_are_options() {
    let mut count = 0;
    assert_eq!(sum_or(None, 0, None), -1);
    assert_eq!(sum_or(Some(&[4, 5]), 2, Some(&mut count)), 9);
    assert_eq!(count, 2);
}

#[test]
fn new_and_freed_memory_is_boxed() {
    let mut numbers: Box<series> = series_new(1);
    (series_push as fn(&mut series, u32))(&mut numbers, 8);
    assert_eq!((&*numbers.values, numbers.count), (&[0, 8][..], 2));
    (series_free as fn(Box<series>))(numbers);
    let text: Option<Box<[u8]>> = repeated(b'x', 3);
    assert_eq!(text.as_deref(), Some(&b"xxx"[..]));
    let mut made: Option<Box<point>> = None;
    point_new(&mut made, 5);
    assert_eq!(made.as_deref(), Some(&point { x: 5, y: -5 }));
}

#[test]
fn results_borrow_from_arguments_and_constants() {
    assert_eq!(after(b"k=v\0", b'='), Some(&b"v\0"[..]));
    assert_eq!(after(b"k\0", b'='), None);
    let mut points = [point::default(); 2];
    let second: &mut point = bump_second(&mut points);
    second.y = 6;
    assert_eq!(points[1], point { x: 1, y: 6 });
    assert_eq!((describe as fn(i32) -> &'static [u8])(1), b"failed\0");
}

#[test]
fn heap_pointers_do_not_show_in_signatures() {
    let (mut small, mut large) = (1, 5);
    (bump_smaller as fn(&mut i32, &mut i32))(&mut large, &mut small);
    assert_eq!((small, large), (2, 5));
    let mut secret = point { x: 1, y: 2 };
    (wipe as fn(&mut point))(&mut secret);
    assert_eq!(secret, point::default());
}

#[test]
fn a_stream_keeps_its_identity_when_it_moves() {
    let mut stream = streams::stream::default();
    streams::stream_open(&mut stream);
    let mut stream = Box::new(stream);
    stream.set_input(&[1, 2, 3]);
    stream.set_output(&[0; 2]);
    (stream.input_left, stream.output_left) = (3, 2);
    assert_eq!(streams::stream_run(&mut stream), 0);
    assert_eq!(
        (stream.input(), stream.before_output()),
        (&[3][..], &[1, 3][..])
    );

    stream.set_output(&[0; 2]);
    stream.output_left = 2;
    assert_eq!(streams::stream_run(&mut stream), 0);
    assert_eq!((stream.before_output(), stream.output_left), (&[6][..], 1));

    let mut copy = (*stream).clone();
    assert_eq!(streams::stream_run(&mut copy), -1);
    assert_eq!(copy.message(), b"not open\0");
    streams::stream_close(&mut stream);
}

#[test]
fn a_struct_may_point_into_itself_or_past_its_end() {
    let mut ring = streams::ring::default();
    streams::ring_init(&mut ring);
    (1..=5).for_each(|value| streams::ring_put(&mut ring, value));
    assert_eq!(ring.data, [5, 2, 3, 4]);
    let mut word: Box<streams::word> = streams::word_new(b"scylla\0");
    assert_eq!((word.length, streams::word_last(&mut word)), (6, b'a'));
    streams::word_free(word);
}

#[test]
fn a_long_list_can_be_dropped_without_being_freed() {
    let mut stack = streams::stack::default();
    (0..200_000).for_each(|value| streams::stack_push(&mut stack, value));
    assert_eq!(streams::stack_pop(&mut stack), 199_999);
}
