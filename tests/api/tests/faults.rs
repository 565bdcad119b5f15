//! C that is itself wrong, in each form that a pointer can take: the Rust panics, or gives what the
//! C's author meant. It never reads anything else.

use std::panic::catch_unwind;

use scylla_api_tests::faults::*;

/// A function, and what it gives for an argument of zero, which makes it right C.
type Case = (fn(i32) -> i32, i32);

#[track_caller]
fn assert_panic(cases: &[Case]) {
    for (index, &(function, right)) in cases.iter().enumerate() {
        assert_eq!(function(0), right, "case {index}");
        assert_eq!(catch_unwind(|| function(1)).ok(), None, "case {index}");
    }
}

#[test]
fn an_overrun_panics() {
    assert_panic(&[
        (reference_overrun, 4),
        (box_overrun, 7),
        (split_overrun, 4),
        (split_past_the_end, 4),
        (offset_overrun, 4),
        (neighbour_overrun, 10),
        (offset_into_next_field, 2),
        (in_place_overrun, 10),
        (choice_overrun, 4),
        (counted_overrun, 7),
        (global_overrun, 7),
    ]);
}

#[test]
fn an_underrun_panics() {
    assert_panic(&[
        (reference_underrun, 1),
        (offset_underrun, 1),
        (neighbour_underrun, 10),
        (counted_underrun, 7),
    ]);
}

#[test]
fn following_null_panics() {
    assert_panic(&[
        (box_null, 7),
        (split_null, 4),
        (offset_null, 2),
        (choice_null, 4),
        (counted_null, 7),
    ]);
}

#[test]
fn using_a_made_up_pointer_panics() {
    assert_panic(&[
        (made_up_function, 7),
        (marker_called, 7),
        (made_up_object, 7),
        (marker_followed, 7),
    ]);
}

#[test]
fn using_freed_memory_panics() {
    assert_panic(&[
        (reference_after_free, 7),
        (box_after_realloc, 7),
        (offset_after_free, 7),
        (choice_after_free, 7),
        (counted_after_free, 7),
        (counted_after_return, 7),
        (counted_double_free, 7),
    ]);
}

/// A reference that is always followed is never null, a `Box` lives until its owner is done, and a
/// local in the heap until its function returns.
#[test]
fn some_faults_do_what_the_right_c_does() {
    for function in [
        reference_null,
        box_after_free,
        box_double_free,
        offset_freed,
        counted_after_block,
    ] {
        assert_eq!([function(0), function(1)], [7, 7]);
    }
}

#[test]
fn a_misaligned_read_gets_its_bytes() {
    let expected = [[1, 2, 3, 4], [2, 3, 4, 5]].map(i32::from_ne_bytes);
    for function in [
        reference_misaligned,
        box_misaligned,
        offset_misaligned,
        choice_misaligned,
        counted_misaligned,
    ] {
        assert_eq!([function(0), function(1)], expected);
    }
}
