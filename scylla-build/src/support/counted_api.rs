//! What a Rust caller can do with the counted pointers of the API.

extern crate alloc;

use self::alloc::vec::Vec;
use super::counted::{self, Ptr, Stored};

impl<T> Ptr<T> {
    /// C's `NULL`.
    pub fn null() -> Self {
        counted::null()
    }
}

impl<T: Stored> Ptr<T> {
    /// New memory that holds `value`. It lasts until it is freed, or nothing points at it.
    pub fn new(value: T) -> Self {
        let pointer = counted::allocate(T::SIZE);
        pointer.write(0, value);
        pointer
    }

    /// New memory that holds a copy of `items`.
    pub fn from_slice(items: &[T]) -> Self
    where
        T: Clone,
    {
        counted::copy_of(Some(items))
    }

    /// C's `pointer[index]`.
    pub fn read(&self, index: usize) -> T {
        self.at(index).get()
    }

    /// C's `pointer[index] = value`.
    pub fn write(&self, index: usize, value: T) {
        self.at(index).set(value);
    }

    /// A copy of the first `count` items.
    pub fn to_vec(&self, count: usize) -> Vec<T> {
        (0..count).map(|index| self.read(index)).collect()
    }
}

impl Ptr<u8> {
    /// A copy of the string that starts here, with its terminator.
    pub fn string(&self) -> Vec<u8> {
        self.to_vec((0..).take_while(|&index| self.read(index) != 0).count() + 1)
    }
}
