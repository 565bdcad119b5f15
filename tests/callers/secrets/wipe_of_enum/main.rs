// explicit_bzero clears every byte of a tagged union, not just the variant that zero stands for.
scylla_macros::include_scylla!(l);
#[path = "../heap.rs"]
mod heap;

use std::hint::black_box;

fn main() {
    let key = black_box(l::key_new(black_box(heap::SECRET.into())));
    assert_eq!(l::key_first(&key), heap::SECRET.into());
    l::key_free(key);

    // An enum keeps the bytes of the variant that it was before, also inside a struct and an array.
    let mut ring = Box::<l::ring>::default();
    ring.keys = [l::key::SECRET(l::secret { bytes: [heap::SECRET; 32] }); 3];
    black_box(&mut ring).keys[1] = l::key::id(1);
    l::ring_free(black_box(ring));
    heap::assert_nothing_left();
}
