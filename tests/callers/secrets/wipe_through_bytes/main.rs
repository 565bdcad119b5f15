// A wipe of a struct's bytes reaches the struct itself, even just before it is freed.
scylla_macros::include_scylla!(l);
#[path = "../heap.rs"]
mod heap;

use std::hint::black_box;

fn main() {
    let mut context = Box::<l::context>::default();
    l::init(&mut context, black_box(heap::SECRET.into()));
    black_box(&mut *context);
    context.with_bytes_mut(|bytes| l::wipe(bytes, bytes.len()));
    drop(context);
    heap::assert_nothing_left();
}
