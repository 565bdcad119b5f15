//! How a heap outlasts a call where there is no `std`, and so no lock.

extern crate alloc;

use core::cell::{RefCell, RefMut};

use super::heap::Store;

pub use self::alloc::rc::Rc as Shared;

/// A heap that is shared by all that point into it.
#[derive(Clone)]
pub struct Lasting(Shared<RefCell<Store>>);

impl Lasting {
    /// For something that points into no heap yet.
    pub fn fresh() -> Self {
        Self(Shared::default())
    }

    pub fn is(&self, other: &Self) -> bool {
        Shared::ptr_eq(&self.0, &other.0)
    }

    pub fn lock(&self) -> Guard<'_> {
        let store = self.0.try_borrow_mut().ok();
        Guard(
            store.expect("the library is called from inside itself, other than through a callback"),
        )
    }

    /// A library whose objects can meet needs `std`, so the two are one.
    pub fn merge(&self, _: &Self) {}
}

/// Keeps other calls from the heap.
pub struct Guard<'a>(RefMut<'a, Store>);

impl Guard<'_> {
    #[inline]
    pub fn store(&self) -> Option<&Store> {
        Some(&self.0)
    }

    #[inline]
    pub fn take(&mut self) -> Store {
        core::mem::take(&mut self.0)
    }

    #[inline]
    pub fn put(&mut self, store: Store) {
        *self.0 = store;
    }

    pub fn is_the_librarys(&self) -> bool {
        false
    }

    pub fn wait(self) -> Self {
        unreachable!("there is no other thread")
    }

    pub fn wake_others(&self) {}
}

pub fn this_thread() -> usize {
    0
}

/// No heap has one, as none merges.
#[derive(Clone)]
pub enum Territory {}

impl Territory {
    pub fn addresses(&self) -> core::ops::Range<usize> {
        match *self {}
    }
}
