//! How a heap outlasts a call where there is no `std`, and so no lock.

extern crate alloc;

use core::cell::{Cell, RefCell};

use super::heap::Store;

pub use self::alloc::rc::Rc as Shared;

/// A heap that is shared by all that point into it.
#[derive(Clone)]
pub struct Lasting(Shared<Exclusive<Store>>);

impl Lasting {
    /// For something that points into no heap yet.
    pub fn fresh() -> Self {
        Self(Shared::new(Exclusive::new(None)))
    }

    pub fn is_the_librarys(&self) -> bool {
        false
    }

    pub fn is(&self, other: &Self) -> bool {
        Shared::ptr_eq(&self.0, &other.0)
    }

    pub fn take(&self) -> Store {
        let store = self.0.take();
        store.expect("the library is called from inside itself, other than through a callback")
    }

    pub fn put(&self, store: Store) {
        self.0.put(store);
    }

    /// A library whose objects can meet needs `std`, so the two are one.
    pub fn merged(self, _: Self) -> Self {
        self
    }
}

/// No heap has one, as none merges.
#[derive(Clone)]
pub enum Territory {}

impl Territory {
    pub fn addresses(&self) -> core::ops::Range<usize> {
        match *self {}
    }
}

/// A value that is taken away, and then put back.
pub struct Exclusive<T> {
    /// `None` also stands for the default.
    value: RefCell<Option<T>>,
    is_taken: Cell<bool>,
}

impl<T: Default> Exclusive<T> {
    pub fn new(value: Option<T>) -> Self {
        let (value, is_taken) = (RefCell::new(value), Cell::new(false));
        Self { value, is_taken }
    }

    pub fn is_taken(&self) -> bool {
        self.is_taken.get()
    }

    /// `None` if it is taken already.
    pub fn take(&self) -> Option<T> {
        (!self.is_taken.replace(true)).then(|| self.value.take().unwrap_or_default())
    }

    pub fn put(&self, value: T) {
        self.value.replace(Some(value));
        self.is_taken.set(false);
    }
}
