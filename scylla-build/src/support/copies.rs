//! Copies that the C does not make. It cannot know of them, so they are wiped before they are freed.

extern crate alloc;

use core::mem::MaybeUninit;
use core::ops::{Deref, DerefMut};

use self::alloc::vec::Vec;

pub struct Wiped<T>(pub Vec<T>);

pub fn of<T: Clone>(items: &[T]) -> Wiped<T> {
    Wiped(items.to_vec())
}

impl<T> Wiped<T> {
    pub const fn empty() -> Self {
        Self(Vec::new())
    }
}

impl<T> Drop for Wiped<T> {
    #[inline]
    fn drop(&mut self) {
        if self.0.capacity() > 0 {
            self.0.clear();
            let room = self.0.spare_capacity_mut();
            room.fill_with(MaybeUninit::zeroed);
            core::hint::black_box(room);
        }
    }
}

impl<T> Deref for Wiped<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> DerefMut for Wiped<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}
