//! Lets one thread at a time into the functions that reach the C's globals.

extern crate std;

use core::cell::Cell;

use self::std::sync::{Mutex, MutexGuard, PoisonError};

static LIBRARY: Mutex<()> = Mutex::new(());

self::std::thread_local! {
    static IS_INSIDE: Cell<bool> = const { Cell::new(false) };
}

/// Holds nothing if the library has called out, and this call has come back in.
pub struct Lock(Option<MutexGuard<'static, ()>>);

pub fn lock() -> Lock {
    let take = || LIBRARY.lock().unwrap_or_else(PoisonError::into_inner);
    Lock((!IS_INSIDE.replace(true)).then(take))
}

impl Drop for Lock {
    fn drop(&mut self) {
        IS_INSIDE.set(self.0.is_none());
    }
}
