//! The copies that a stream keeps of its caller's buffers. Its pointers are positions in them.

extern crate alloc;

use core::ops::{Deref, DerefMut, Range};

use self::alloc::vec::Vec;
use super::copies::{self, Wiped};
use super::offsets::NULL;

pub struct Buffer<T>(Wiped<T>);

impl<T: Copy> Buffer<T> {
    /// Gives the position of the first item.
    #[inline]
    pub fn set(&mut self, items: &[T]) -> usize {
        // A `Vec` that grows would not wipe the memory that it leaves.
        if items.len() > self.0.0.capacity() {
            self.0 = Wiped(Vec::with_capacity(items.len()));
        }
        self.0.0.clear();
        self.0.0.extend_from_slice(items);
        0
    }

    /// For a field that is about to point at the start of a lent slice instead.
    #[inline]
    pub fn forget(&mut self) -> usize {
        self.0.0.clear();
        0
    }

    /// As `set`, for a field that the library never follows, and may point at its own constants.
    pub fn set_aside(&mut self, items: &[T]) -> usize {
        self.set(items);
        self.as_ptr() as usize
    }

    /// The items, if `set_aside` gave this address.
    pub fn at(&self, address: usize) -> &[T] {
        match address == self.as_ptr() as usize {
            true => self,
            false => &[],
        }
    }
}

/// The items before `cursor` and those from it on, if it is among them.
#[inline]
pub fn split<T>(items: &[T], cursor: usize) -> (&[T], &[T]) {
    items.split_at_checked(cursor).unwrap_or((&[], &[]))
}

/// The buffers of several streams as one, for a call that may point one stream into another's.
pub struct Joined<T> {
    items: Wiped<T>,
    parts: Vec<Range<usize>>,
}

impl<T: Copy + Default> Joined<T> {
    /// Gives where the cursor is among all the items.
    pub fn add(&mut self, buffer: &Buffer<T>, cursor: usize) -> usize {
        let start = self.items.len();
        // One more item keeps the end of this part from being the start of the next.
        self.items = Wiped([&self.items[..], buffer, &[T::default()]].concat());
        self.parts.push(start..start + buffer.len());
        match cursor {
            NULL => NULL,
            _ => start + cursor.min(buffer.len()),
        }
    }

    /// Fills `buffer` with the part that the cursor is in, and gives where it is there.
    pub fn take(&self, buffer: &mut Buffer<T>, cursor: usize) -> usize {
        match self
            .parts
            .iter()
            .find(|it| (it.start..=it.end).contains(&cursor))
        {
            Some(part) => buffer.set(&self.items[part.clone()]) + cursor - part.start,
            None => NULL,
        }
    }
}

macro_rules! slices {
    ($($holder:ident.$items:tt = $empty:expr;)*) => {$(
        impl<T> Default for $holder<T> {
            #[inline]
            fn default() -> Self {
                $empty
            }
        }

        impl<T> Deref for $holder<T> {
            type Target = [T];

            #[inline]
            fn deref(&self) -> &[T] {
                &self.$items
            }
        }

        impl<T> DerefMut for $holder<T> {
            #[inline]
            fn deref_mut(&mut self) -> &mut [T] {
                &mut self.$items
            }
        }
    )*};
}

slices! {
    Buffer.0 = Buffer(Wiped::empty());
    Joined.items = Joined { items: Wiped::empty(), parts: Vec::new() };
}

impl<T: Clone> Clone for Buffer<T> {
    fn clone(&self) -> Self {
        Self(copies::of(self))
    }
}

/// It is no part of the C struct's value.
impl<T> PartialEq for Buffer<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl<T> core::fmt::Debug for Buffer<T> {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        formatter.write_str("..")
    }
}
