//! Structs that a Rust caller owns, and that C keeps pointers to or into from one call to the next.
//!
//! A Rust value moves, so the C is shown a copy that stays put in counted memory. Between calls
//! that memory is taken away, so that nothing can read what has gone stale.

extern crate alloc;

use core::any::Any;

use self::alloc::{boxed::Box, vec::Vec};
use super::copies::{self, Wiped};
use super::counted::{self, Ptr, Stored};

pub trait Resident: Stored + Clone {
    fn home(&mut self) -> &mut Home<Self>;
    fn lend_buffers(&mut self);
    /// Takes over the fields of `changed`, and takes the buffers back.
    fn refresh(&mut self, changed: Self);
}

/// Where C sees the struct. A clone of the struct is another object, with another home.
pub struct Home<T> {
    pointer: Option<Ptr<T>>,
    /// The home's bytes, while no call is under way.
    bytes: Option<Wiped<u8>>,
}

/// What the caller gave a pointer field to point at.
pub struct Buffer<T> {
    start: Option<Ptr<T>>,
    items: Wiped<T>,
    lent: bool,
}

pub const fn home<T>() -> Home<T> {
    Home {
        pointer: None,
        bytes: None,
    }
}

pub const fn buffer<T>() -> Buffer<T> {
    Buffer {
        start: None,
        items: Wiped::empty(),
        lent: false,
    }
}

pub fn enter<T: Resident>(value: Option<&mut T>) -> Ptr<T> {
    let Some(value) = value else {
        return counted::null();
    };
    value.lend_buffers();
    let home = value.home();
    let pointer = match &home.pointer {
        Some(pointer) if pointer.is_live() => pointer.clone(),
        _ => counted::allocate(T::SIZE),
    };
    if let Some(mut bytes) = home.bytes.take() {
        pointer.swap_bytes(&mut bytes.0);
    }
    home.pointer = Some(pointer.clone());
    pointer.place().set(value.clone());
    pointer
}

pub fn leave<T: Resident>(value: Option<&mut T>) {
    let Some(value) = value else { return };
    if let Some(pointer) = value.home().pointer.clone() {
        value.refresh(pointer.place().get());
        pointer.swap_bytes(&mut value.home().bytes.insert(Wiped::empty()).0);
    }
    // The C may have wiped its copy.
    core::hint::black_box(value);
}

/// For a struct that the C has been given to free. It has wiped only its own copy, if any.
pub fn wipe<T: Resident>(value: Option<&mut T>) {
    let Some(value) = value else { return };
    value.refresh(counted::scoped().place().get());
    core::hint::black_box(value);
}

/// Hands a struct that C has allocated to the caller.
pub fn adopt<T: Resident>(pointer: Ptr<T>) -> Option<Box<T>> {
    let mut value = (!pointer.is_null()).then(|| Box::new(pointer.place().get()))?;
    value.home().pointer = Some(pointer);
    leave(Some(&mut *value));
    Some(value)
}

impl<T: Stored + Copy + 'static> Buffer<T> {
    /// Gives a pointer to the first item.
    pub fn set(&mut self, items: &[T]) -> Ptr<T> {
        let start = counted::allocate(items.len() * T::SIZE);
        self.items = copies::of(items);
        if (&self.items as &dyn Any).is::<Wiped<u8>>() {
            start.swap_bytes(&mut Vec::new());
        }
        self.lent = false;
        self.abandon();
        self.start.insert(start).clone()
    }

    /// The items before `cursor` and those from it on, if it points into this buffer.
    pub fn split(&self, cursor: &Ptr<T>) -> (&[T], &[T]) {
        let at = self
            .start
            .as_ref()
            .and_then(|start| cursor.index_from(start));
        at.and_then(|at| self.items.split_at_checked(at))
            .unwrap_or((&[], &[]))
    }

    /// Bytes change hands without being copied, so a call costs the same however many there are.
    pub fn lend(&mut self) {
        if let Some(start) = self.start.as_ref().filter(|_| !self.lent) {
            match (&mut self.items.0 as &mut dyn Any).downcast_mut() {
                Some(bytes) => start.swap_bytes(bytes),
                None => {
                    (self.items.iter().enumerate()).for_each(|(at, &item)| start.at(at).set(item))
                }
            }
            self.lent = true;
        }
    }

    pub fn take_back(&mut self) {
        if let Some(start) = self.start.as_ref().filter(|_| self.lent) {
            match (&mut self.items.0 as &mut dyn Any).downcast_mut() {
                Some(bytes) => start.swap_bytes(bytes),
                None => start.copy_back(Some(&mut self.items)),
            }
            self.lent = false;
        }
    }
}

impl<T> Buffer<T> {
    fn abandon(&self) {
        self.start
            .iter()
            .for_each(|start| start.untyped().memory.abandon());
    }
}

impl<T> Drop for Buffer<T> {
    fn drop(&mut self) {
        self.abandon();
    }
}

impl Buffer<u8> {
    /// As the second half of `split`, but C may also have pointed the field at a constant.
    pub fn rest(&self, cursor: &Ptr<u8>) -> &[u8] {
        cursor.constant().unwrap_or_else(|| self.split(cursor).1)
    }
}

/// State that points back at its struct would otherwise keep both alive.
impl<T> Drop for Home<T> {
    fn drop(&mut self) {
        self.pointer.iter().for_each(Ptr::discard);
    }
}

/// These are no part of the C struct's value.
macro_rules! invisible {
    ($($name:ident = $empty:ident),*) => {$(
        impl<T> Default for $name<T> {
            fn default() -> Self {
                $empty()
            }
        }

        impl<T> Clone for $name<T> {
            fn clone(&self) -> Self {
                $empty()
            }
        }

        impl<T> PartialEq for $name<T> {
            fn eq(&self, _: &Self) -> bool {
                true
            }
        }

        impl<T> core::fmt::Debug for $name<T> {
            fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                formatter.write_str("..")
            }
        }
    )*};
}

invisible!(Home = home, Buffer = buffer);
