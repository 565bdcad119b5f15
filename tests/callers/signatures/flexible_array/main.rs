// A struct keeps the flexible array that it was allocated with, whose elements can be read and set.
scylla_macros::include_scylla!(l);
use l::*;

fn main() {
    let mut s = s_new(4).unwrap();
    assert_eq!([3, 4, 5, 6, 7].map(|it| s_push(&mut s, it)), [0, 0, 0, 0, -1]);
    s.set_d(3, s.d(0) * 10);
    assert_eq!((s_pop(&mut s), s.n), (30, 3));
    assert!(std::panic::catch_unwind(|| s.d(4)).is_err());
}
