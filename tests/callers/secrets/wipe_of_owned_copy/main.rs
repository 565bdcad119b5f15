// A context that the C wipes with volatile stores and then frees leaves its key in no freed block.
scylla_macros::include_scylla!(l);
#[path = "../heap.rs"]
mod heap;

use std::hint::black_box;

fn main() {
    let cipher = black_box(l::cipher_new(black_box(heap::SECRET.into())));
    heap::assert_nothing_left();
    l::cipher_free(cipher);
    heap::assert_nothing_left();
}
