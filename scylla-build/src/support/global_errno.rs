//! C's `errno`, where there are no threads to have one each.

use core::sync::atomic::{AtomicI32, Ordering::Relaxed};

static ERRNO: AtomicI32 = AtomicI32::new(0);

pub fn errno() -> i32 {
    ERRNO.load(Relaxed)
}

pub fn set_errno(code: i32) {
    ERRNO.store(code, Relaxed);
}
