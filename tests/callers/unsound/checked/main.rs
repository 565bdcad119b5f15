// These reach C and are safe all the same: a call that is valid C works, and one that would make C
// go out of bounds panics first.
#![forbid(unused_unsafe)]
use std::panic::{UnwindSafe, catch_unwind};

scylla_macros::include_scylla!(l);

#[track_caller]
fn stops<T>(message: &str, call: impl FnOnce() -> T + UnwindSafe) {
    let Err(error) = catch_unwind(call) else { std::process::exit(std::panic::Location::caller().line() as i32) };
    let text = error.downcast_ref::<String>().expect("a message");
    assert!(text.contains(message), "{text}");
}

fn main() {
    let mut keys = [1; 64];
    l::reset(&mut keys[..32]);
    l::reset_second(&mut keys);
    assert_eq!(keys, [0; 64]);
    stops("`p` has 4 bytes, and C needs 32", || l::reset(&mut [1; 4]));
    stops("C needs 32", || l::reset_second(&mut [1; 63]));

    l::xor_into(&mut keys[..2], &[1, 2], 2);
    l::xor_into(&mut [], &[], 0);
    assert_eq!(keys[..3], [1, 2, 0]);
    stops("`out`", || l::xor_into(&mut [0; 2], &[0; 3], 3));
    stops("`in`", || l::xor_into(&mut [0; 3], &[0; 2], 3));

    assert_eq!(l::pairs(&[5, 1, 3, 1], 2), 6);
    assert_eq!(l::pairs(&[], -1), 0);
    stops("C needs 8", || l::pairs(&[5, 1, 3], 2));

    assert_eq!(l::words(&[1, 0, 0, 0, 2, 1, 0, 0], 2), 259);
    stops("C needs 8", || l::words(&[0; 7], 2));
    stops("C needs", || l::words(&[0; 8], usize::MAX / 4 + 2));

    l::reverse(&mut keys[..8], &[1, 2, 3, 4, 5, 6, 7, 8]);
    assert_eq!(keys[..2], [8, 7]);
    stops("`out`", || l::reverse(&mut [0; 7], &[0; 8]));

    assert_eq!((l::fill_own(0), l::fill_own(8)), (0, 1));
    stops("C needs 9", || l::fill_own(9));
    stops("C needs", || l::fill_own(-1));

    assert_eq!((l::length(b"ab\0"), l::spaces(b"a b c\0 ")), (2, 2));
    stops("C needs 3", || l::length(b"ab"));
    stops("C needs 1", || l::spaces(b""));

    assert_eq!((l::printed(b"ab\0"), l::total(&[1, 2], 2)), (4, 3));
    stops("C needs 3", || l::printed(b"ab"));
    stops("C needs 12", || l::total(&[1, 2], 3));

    assert_eq!(l::find(&keys[..16], 7), 1);
    stops("C needs 16", || l::find(&[0; 15], 7));

    assert_eq!(l::first_two(Some(&[1, 2])), 4);
    stops("`p` is null", || l::first_two(None));

    assert_eq!(l::stated(&[1, 2, 0, 4], 4), 3);
    stops("shorter than its length", || l::stated(&[1], 2));
    assert_eq!(l::only_header(&[1, 0, 0, 2], 4), 7);
    stops("C needs 4", || l::only_header(&[1], 1));

    let mut ring = l::ring { at: 40, data: [0; 32] };
    l::only_push(&mut ring, 9);
    assert_eq!((ring.at, ring.data[0]), (1, 9));
    assert_eq!([l::only_guarded(-1), l::only_by_helper(256), l::only_asserted(1)], [-1, -1, 2]);
    assert_eq!([l::only_reduced(0), l::only_clamped(99), l::only_allocated(5)], [4, 3, 5]);
    assert_eq!([l::limited_in_rust(2), l::limited_in_rust(-9)], [3, 2]);
    assert_eq!([l::only_window(&[7], 1, 0), l::only_last(&[], 0), l::only_short(&[6], 1)], [7, -1, 6]);
    assert_eq!(l::only_fitting(&mut [0], 1, &[1, 2], 2), -1);
    l::only_open();
    assert_eq!(l::only_use(), 1);
    l::only_close();
    assert_eq!([l::only_use(), l::only_append(1), l::only_append(2), l::only_append(3)], [-1, 1, 2, -1]);
    assert_eq!([l::only_vouched(2), l::only_vouched_buffer(&[1, 2], 1)], [3, 2]);
    assert_eq!(l::reaches_vouched(&[1, 2], 1), 4);
}
