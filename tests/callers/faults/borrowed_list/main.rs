// A list that the C walks in a loop may be of any length.
scylla_macros::include_scylla!(l);
use l::*;
fn main() {
    let mut h: Option<&n> = None;
    for v in 0..100000 {
        h = Some(Box::leak(Box::new(n { v, next: h })));
    }
    assert_eq!(len(h), 100000);
}
