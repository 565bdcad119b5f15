//! Calls of functions that are supplied in Rust, and of the wrappers of those that stay C.

use scylla_boundary_tests::{supplied, wrapped};

#[test]
fn a_supplied_function_gets_exactly_its_length() {
    let mut buffer = [0; 4];
    assert_eq!(supplied::with_bytes(&mut buffer, 0), 49);
    assert_eq!(supplied::with_bytes(&mut buffer, 1), 0);
    assert_eq!(buffer, [0, 7, 7, 0]);
}

#[test]
fn an_input_that_overlaps_the_output_is_copied_if_the_manifest_says_so() {
    let mut values = [1, 2, 3, 4];
    supplied::with_overlap(&mut values);
    assert_eq!(values, [1, 3, 5, 7]);
}

#[test]
fn heap_memory_is_copied_there_and_back() {
    assert_eq!(supplied::with_counted(), 70_806);
}

#[test]
fn structs_and_null_pointers_are_passed() {
    assert_eq!(supplied::with_structs(1), 111_003);
    assert_eq!(supplied::with_structs(0), 21_003);
}

#[test]
fn an_owned_field_is_a_box() {
    assert_eq!(supplied::with_key(10), 61);
}

#[test]
fn c_with_known_lengths_is_safe_to_call() {
    let mut out = [0; 5];
    wrapped::scale(&mut out, Some(&[1, 2, 3, 4]), 2, 3);
    assert_eq!(out, [3, 6, 9, 12, 0]);
    wrapped::scale(&mut out, None, 1, -1);
    assert_eq!(out, [-1, -1, 9, 12, 0]);

    let mut tally = wrapped::tally { tag: 1, total: 10 };
    wrapped::count(&mut tally, 5);
    assert_eq!(tally.total, 16);
}

#[test]
#[should_panic = "`in` is shorter than its length of 4"]
fn a_short_slice_never_reaches_c() {
    wrapped::scale(&mut [0; 4], Some(&[1, 2, 3]), 2, 1);
}

#[test]
#[should_panic = "`out` is shorter than its length"]
fn a_negative_length_never_reaches_c() {
    wrapped::scale(&mut [0; 4], None, -1, 1);
}

#[test]
fn other_c_is_unsafe_to_call() {
    use wrapped::ffi::bindings::wrapped::drain;
    // SAFETY: each node is made by `push`, and freed once by `drain`.
    let sum = unsafe { drain(wrapped::push(wrapped::push(std::ptr::null_mut(), 1), 2)) };
    assert_eq!(sum, 3);
}
