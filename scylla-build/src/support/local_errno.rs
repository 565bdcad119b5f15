//! C's `errno`, of which each thread has its own.

extern crate std;

use core::cell::Cell;

std::thread_local! {
    static ERRNO: Cell<i32> = const { Cell::new(0) };
}

pub fn errno() -> i32 {
    ERRNO.get()
}

pub fn set_errno(code: i32) {
    ERRNO.set(code);
}
