//! The copies that a stream keeps of its caller's buffers. Its pointers are positions in them.

extern crate alloc;

use core::ops::{Deref, DerefMut, Range};

use self::alloc::{boxed::Box, vec::Vec};
use super::copies::{self, Wiped};
use super::offsets::NULL;

/// It is one word, since each call moves it out of its stream and back.
pub struct Buffer<T>(Option<Box<Wiped<T>>>);

impl<T: Copy> Buffer<T> {
    /// Gives the position of the first item.
    #[inline]
    pub fn set(&mut self, items: &[T]) -> usize {
        match &mut self.0 {
            // A `Vec` that grows would not wipe the memory that it leaves.
            Some(kept) if items.len() <= kept.0.capacity() => {
                kept.0.clear();
                kept.0.extend_from_slice(items);
            }
            kept => *kept = Some(Box::new(copies::of(items))),
        }
        0
    }

    /// For a field that is about to point at the start of a lent slice instead.
    #[inline]
    pub fn forget(&mut self) -> usize {
        if let Some(kept) = &mut self.0 {
            kept.0.clear();
        }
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
#[derive(Default)]
pub struct Joined<T> {
    pub all: Buffer<T>,
    parts: Vec<Range<usize>>,
}

impl<T: Copy + Default> Joined<T> {
    /// Gives where the cursor is among all the items.
    pub fn add(&mut self, buffer: &Buffer<T>, cursor: usize) -> usize {
        let start = self.all.len();
        // One more item keeps the end of this part from being the start of the next.
        let all = Wiped([&self.all[..], buffer, &[T::default()]].concat());
        self.all = Buffer(Some(Box::new(all)));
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
            Some(part) => buffer.set(&self.all[part.clone()]) + cursor - part.start,
            None => NULL,
        }
    }
}

impl<T> Default for Buffer<T> {
    #[inline]
    fn default() -> Self {
        Self(None)
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        self.0.as_ref().map_or(&[], |it| it)
    }
}

impl<T> DerefMut for Buffer<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        self.0.as_mut().map_or(&mut [], |it| it)
    }
}

impl<T: Clone> Clone for Buffer<T> {
    fn clone(&self) -> Self {
        Self(self.0.as_ref().map(|it| Box::new(copies::of(it))))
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
