// An element of the library's own table can be passed back, to find the next.
scylla_macros::include_scylla!(l);
use l::*;

fn main() {
    let curves = std::iter::successors(first(), next);
    assert_eq!(curves.map(|it| it.id()).collect::<Vec<_>>(), [5, 6, 7]);
}
