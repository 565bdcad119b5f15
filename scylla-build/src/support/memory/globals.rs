//! Globals that are laid out as in C. Code that names one reaches it without the heap.

use core::marker::PhantomData;

use super::pointers::{Field, Layout, Memory, Pointer, Readable, Stored};
use super::statics::{self, Static};

pub struct Global<T>(pub Static, PhantomData<fn() -> T>);

/// A field or an element of a global. Its pointer counts from the start of that.
pub struct Part<T>(&'static Static, Pointer<T>);

impl<T> Global<T> {
    pub const fn new(object: Static) -> Self {
        Self(object, PhantomData)
    }

    #[inline]
    fn whole(&'static self) -> Part<T> {
        Part(&self.0, Pointer::NULL)
    }

    #[inline]
    pub fn pointer(&'static self) -> Pointer<T> {
        self.whole().pointer()
    }

    #[inline]
    pub fn field<U>(&'static self, field: Field<T, U>) -> Part<U> {
        self.whole().field(field)
    }
}

impl<T: Layout, const N: usize> Global<[T; N]> {
    #[inline]
    pub fn element(&'static self, index: usize) -> Part<T> {
        self.whole().element(index)
    }
}

impl<T: Layout> Global<T> {
    #[track_caller]
    pub fn clear(&'static self) {
        self.whole().clear();
    }
}

impl<T: Stored> Global<T> {
    #[inline]
    #[track_caller]
    pub fn get(&'static self) -> T {
        self.whole().get()
    }

    #[inline]
    #[track_caller]
    pub fn set(&'static self, value: T) {
        self.whole().set(value);
    }
}

impl<T> Part<T> {
    #[inline]
    pub fn pointer(self) -> Pointer<T> {
        Pointer::from_address(self.0.start().wrapping_add(self.1.address()))
    }

    #[inline]
    pub fn field<U>(self, field: Field<T, U>) -> Part<U> {
        Part(self.0, self.1.field(field))
    }
}

impl<T: Layout, const N: usize> Part<[T; N]> {
    #[inline]
    pub fn element(self, index: usize) -> Part<T> {
        Part(self.0, self.1.element(index))
    }
}

impl<T: Layout> Part<T> {
    /// Zeroes all its bytes, padding too.
    #[track_caller]
    pub fn clear(mut self) {
        let zeros = [0; 64];
        for done in (0..T::SIZE).step_by(zeros.len()) {
            let at = self.1.address().wrapping_add(done);
            (self.0).write_bytes(at, &zeros[..zeros.len().min(T::SIZE - done)]);
        }
    }
}

impl<T: Stored> Part<T> {
    #[inline]
    #[track_caller]
    pub fn get(self) -> T {
        self.1.get(&self.0)
    }

    #[inline]
    #[track_caller]
    pub fn set(mut self, value: T) {
        self.1.set(value, &mut self.0);
    }
}

impl Pointer<u8> {
    /// The rest of the constant that this points into, if it does.
    pub fn constant(self) -> Option<&'static [u8]> {
        statics::constant(self.address())
    }
}

impl Readable for &'static Static {
    #[inline(always)]
    fn read_bytes(&self, at: usize, into: &mut [u8]) {
        if let Err(fault) = Static::read(self, at, into) {
            fault.raise();
        }
    }
}

impl Memory for &'static Static {
    #[inline(always)]
    fn write_bytes(&mut self, at: usize, from: &[u8]) {
        if let Err(fault) = Static::write(self, at, from) {
            fault.raise();
        }
    }
}
