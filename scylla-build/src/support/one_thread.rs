//! How counted memory is shared when no global can hold a pointer to it.

extern crate alloc;

use core::cell::{Ref, RefCell, RefMut};

pub use self::alloc::rc::Rc as Shared;

pub struct Lock<T>(RefCell<T>);

impl<T> Lock<T> {
    pub fn new(value: T) -> Self {
        Self(RefCell::new(value))
    }

    #[inline]
    pub fn read(&self) -> Ref<'_, T> {
        self.0.borrow()
    }

    #[inline]
    pub fn write(&self) -> RefMut<'_, T> {
        self.0.borrow_mut()
    }
}

/// Where a global would keep the pointers that are stored in it. Here none has any.
pub struct GlobalTable<T>(core::marker::PhantomData<fn() -> T>);

impl<T: Default> GlobalTable<T> {
    pub const fn new() -> Self {
        Self(core::marker::PhantomData)
    }

    pub fn with<R>(&self, action: impl FnOnce(&mut T) -> R) -> R {
        action(&mut T::default())
    }
}
