//! Records that most calls never touch, kept out of line so that a heap is quick to make and to move.

extern crate alloc;

use core::ops::{Deref, DerefMut};

use self::alloc::boxed::Box;

/// Is allocated when it is first changed.
pub struct Lazy<T>(Option<Box<T>>);

pub trait Empty: Sized + 'static {
    const EMPTY: Self;
    /// `&Self::EMPTY`, which generic code cannot borrow for ever.
    const UNTOUCHED: &'static Self;
}

impl<T> Default for Lazy<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T> Lazy<T> {
    #[inline(always)]
    pub fn if_touched(&mut self) -> Option<&mut T> {
        self.0.as_deref_mut()
    }
}

impl<T: Empty> Deref for Lazy<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        self.0.as_deref().unwrap_or(T::UNTOUCHED)
    }
}

impl<T: Empty> DerefMut for Lazy<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        #[cold]
        #[inline(never)]
        fn allocated<T: Empty>() -> Box<T> {
            Box::new(T::EMPTY)
        }
        self.0.get_or_insert_with(allocated)
    }
}
