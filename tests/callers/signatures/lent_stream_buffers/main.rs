// A stream works on the caller's own slices, in turns with buffers that it keeps.
scylla_macros::include_scylla!(l);
use l::*;

/// A stream that looks back has no such form, or this would be ambiguous.
mod absent {
    pub fn echo_run_with_buffers() {}
}
use absent::*;

fn main() {
    let (mut stream, mut out) = (stream::default(), [0; 3]);
    stream_open(&mut stream);
    (stream.in_left, stream.out_left) = (2, 3);
    assert_eq!(stream_run_with_buffers(&mut stream, &[1, 2], &mut out, 10), 0);
    assert_eq!((out, stream.in_left, stream.out_left), ([10, 30, 0], 0, 1));

    stream.set_in_(&[5, 6]);
    stream.set_out(&[0]);
    stream.in_left = 2;
    stream_run(Some(&mut stream), 1);
    assert_eq!((stream.before_out(), stream.message()), (&[35][..], &b"no room\0"[..]));

    let input = [7];
    assert_eq!(stream_place_with_buffers(&mut stream, &input), input.as_ptr() as usize);

    (stream.in_left, stream.out_left) = (2, 2);
    let too_short = || stream_run_with_buffers(&mut stream, &[1], &mut out, 1);
    assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(too_short)).is_err());
    stream_close(&mut stream);

    echo_run_with_buffers();
    let mut echo = echo::default();
    echo.set_in_(&[4]);
    echo_run(&mut echo);
    echo.set_in_(&[9]);
    assert_eq!(echo_run(&mut echo), 4);
}
