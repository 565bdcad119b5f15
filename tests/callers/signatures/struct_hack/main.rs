// An array of one at the end of a struct is as long as it was allocated.
scylla_macros::include_scylla!(l);
use l::*;

fn main() {
    let a = arr_new(5).unwrap();
    assert_eq!((arr_sum(&a), a.v(4)), (10, 4));
    arr_free(&a);
}
