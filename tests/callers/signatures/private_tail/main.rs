// A public struct that starts a larger private one keeps the rest.
scylla_macros::include_scylla!(l);
use l::*;

fn main() {
    let c = c_new();
    assert_eq!((c_next(&c), c_next(&c), c.version()), (1, 2, 1));
    c_free(&c);
}
