//! How counted memory is shared when a global, and so any thread, can hold a pointer to it.

extern crate std;

use self::std::sync::{Mutex, MutexGuard, PoisonError};

pub use self::std::sync::Arc as Shared;

pub struct Lock<T>(Mutex<T>);

impl<T> Lock<T> {
    pub const fn new(value: T) -> Self {
        Self(Mutex::new(value))
    }

    #[inline]
    pub fn read(&self) -> MutexGuard<'_, T> {
        self.write()
    }

    /// A panic leaves plain bytes behind, which are as valid as they were before it.
    #[inline]
    pub fn write(&self) -> MutexGuard<'_, T> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Where a global keeps the pointers that are stored in it.
pub struct GlobalTable<T>(Lock<Option<T>>);

impl<T: Default> GlobalTable<T> {
    pub const fn new() -> Self {
        Self(Lock::new(None))
    }

    pub fn with<R>(&self, action: impl FnOnce(&mut T) -> R) -> R {
        action(self.0.write().get_or_insert_with(T::default))
    }
}
