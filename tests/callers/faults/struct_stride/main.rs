// Pointers that the caller takes into one object are as far apart as in C.
scylla_macros::include_scylla!(l);
use l::*;

fn main() {
    let t = tab::default();
    assert_eq!((index_of(&t, &t.it[3]), contains(&t.it, 3, &t.it[3])), (3, 0));
    assert_eq!(byte_offset(&t, &t.it[3]), 44);
    let all = vec![named::default(); 9];
    assert_eq!(position(&all, &all[7]), 7);
}
