// A call that the C rejects gets its code, and one that it leaves undefined panics.
use std::panic::{AssertUnwindSafe, catch_unwind};

use l::*;

scylla_macros::include_scylla!(l);

fn panics(call: impl FnOnce() -> i32) -> bool {
    catch_unwind(AssertUnwindSafe(call)).is_err()
}

fn main() {
    let mut z = stream::default();
    z.set_next_in(&[2, 3]);
    assert_eq!((encode(&mut z), z.msg()), (-1, &b"rejected\0"[..]));
    assert!(panics(|| encode_unchecked(&mut z.clone())));

    start_decoder(&mut z);
    assert_eq!(encode(&mut z), -3);
    assert!(panics(|| encode_unchecked(&mut z.clone())));

    start_encoder(&mut z);
    assert_eq!((encode(&mut z), z.msg()), (2, &[][..]));
    let mut moved = vec![z];
    assert_eq!(encode(&mut moved[0].clone()), -2);
    assert_eq!(encode(&mut moved[0]), 5);

    // What was lent is gone, and what the stream had kept does not stand in for it.
    moved[0].set_next_in(&[7, 7]);
    assert_eq!(encode_with_buffers(&mut moved[0], &[1, 1]), 6);
    assert!(panics(|| encode(&mut moved[0])));

    end_encoder(&mut moved[0]);
    assert_eq!(encode(&mut moved[0]), -1);
}
