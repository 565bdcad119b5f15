// The examples of the manual, which programs have been written after.
scylla_macros::include_scylla!(trees);
scylla_macros::include_scylla!(pub(crate) shapes);
scylla_macros::include_scylla!(kem);

use trees::*;

mod random {
    pub fn fill(output: &mut [u8], _n: usize) {
        output.fill(7);
    }
}

mod aes {
    use crate::kem::aes128ctx;

    pub fn expand(r: &mut aes128ctx, key: &[u8]) {
        r.sk_exp = Some(key.iter().map(|&it| u64::from(it) * 3).collect());
    }
}

fn main() {
    let mut tree = tree::default();
    let key = Handle::new(5).cast();
    let node: node = tree_insert(&mut tree, &key).unwrap();
    assert_eq!(node.hits(), 0);
    assert_eq!(tree_insert(&mut tree, &key).unwrap().hits(), 1);

    let mut items = [1, 2, 3];
    let step = 10;
    update_each(&mut items, 3, |item| *item += step);
    assert_eq!(items, [11, 12, 13]);

    assert_eq!(shapes::area(&shapes::shape::CIRCLE(2)), 6);
    assert_eq!(kem::kem_keypair(), 21);
}
