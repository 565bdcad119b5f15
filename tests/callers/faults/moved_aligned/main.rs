// A struct may be moved between calls, although the C finds an aligned spot in it or keeps its address.
scylla_macros::include_scylla!(l);
use l::*;

fn main() {
    let mut all = vec![];
    for value in 0..3 {
        let (mut aligned, mut sealed) = (ctx::default(), sealed::default());
        a_init(&mut aligned);
        seal(&mut sealed, value);
        all.push((1u8, aligned, sealed));
    }
    let found: Vec<_> = all.iter_mut().map(|it| (a_get(&it.1), unseal(&mut it.2))).collect();
    assert_eq!(found, [(7, 0), (7, 1), (7, 2)]);
}
