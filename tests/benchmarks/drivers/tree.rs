//! Inserts, finds and removes random keys in a search tree, one call at a time.

use subject::*;

use crate::data::next_random;

pub fn run(mut seed: u32) -> u64 {
    let (mut tree, mut digest) = (tree_new(), 0u64);
    for round in 0..40_000 {
        let key = next_random(&mut seed) >> 12;
        let found = match round % 4 {
            0 => tree_insert(&mut tree, key),
            _ => tree_find(&tree, key),
        };
        let Some(node) = found else { continue };
        digest = digest.wrapping_mul(31) ^ u64::from(node_add(&node, round));
        if round % 4 == 3 {
            tree_remove(&mut tree, &node);
        }
    }
    tree_free(tree);
    digest
}
