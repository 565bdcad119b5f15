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
    let key = Ptr::new(5).cast();
    let node: Ptr<node> = tree_insert(&mut tree, &key);
    assert_eq!(node.read(0).hits, 0);
    assert_eq!(tree_insert(&mut tree, &key).read(0).hits, 1);

    let mut items = [1, 2, 3];
    update_each(&mut items, 3, Some(|item| item.write(0, item.read(0) + 10)));
    assert_eq!(items, [11, 12, 13]);

    assert_eq!(shapes::area(&shapes::shape::CIRCLE(2)), 6);
    assert_eq!(kem::kem_keypair(), 21);
}
