// A C compiler cannot see past the end of a file, so it keeps plain stores that rustc could drop.
scylla_macros::include_scylla!(l);
#[path = "../heap.rs"]
mod heap;

use std::hint::black_box;

use heap::{SECRET, assert_nothing_left};

/// The allocator's own reading would keep the stores, if rustc did not know what freeing means.
macro_rules! check {
    ($value:expr, $wipe:expr) => {
        let mut value = black_box(Box::new($value));
        let _ = $wipe(&mut *value);
        drop(value);
        assert_nothing_left();
    };
}

fn main() {
    let key = [SECRET; 32];
    let cipher = l::cipher { key, rounds: 3 };
    check!(cipher, l::by_memset);
    check!(cipher, l::by_member);
    check!(cipher, l::by_assignment);
    check!(cipher, l::by_constant);
    check!(cipher, l::by_loop);
    check!(cipher, l::by_helper);
    check!(cipher, l::by_bytes);
    check!(l::words { k: [u64::from_ne_bytes([SECRET; 8]); 4], rounds: 3 }, l::finish);
    check!(l::holder { key: black_box(Box::new(key)) }, |it| l::holder_clear(it, 32));
    check!(l::labelled { label: b"a", key }, l::labelled_finish);
    black_box(l::use_and_release(black_box(SECRET.into()), black_box(100)));
    assert_nothing_left();
}
