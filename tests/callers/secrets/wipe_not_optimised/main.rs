// A wipe in a function that is not to be optimised clears the key in release too.
scylla_macros::include_scylla!(l);
#[path = "../stack.rs"]
mod stack;

use std::hint::black_box;

fn main() {
    stack::assert_nothing_left(|| {
        black_box(l::use_key(black_box(stack::SECRET.into()), black_box(200)));
    });
}
