// C that never copies its caller's key leaves none of it on the heap.
scylla_macros::include_scylla!(l);
#[path = "../heap.rs"]
mod heap;

use std::hint::black_box;

fn main() {
    black_box(l::sign_once(&[heap::SECRET; 32], 32, 2));
    heap::assert_nothing_left();
}
