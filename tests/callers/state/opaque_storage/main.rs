// A pointer that is kept in the words of a struct that the caller holds lasts from call to call.
scylla_macros::include_scylla!(l);
use l::*;
fn main() {
    let mut c = ctx::default();
    c_init(&mut c);
    c_add(&mut c, 5);
    let mut c = Box::new(c);
    c_add(&mut c, 7);
    assert_eq!(c_sum(&c), 14);
}
