//! The cells of a very large global, allocated a page at a time when they are first used. As one
//! static they would cost the build a second for each few million, since rustc checks every one.

extern crate std;

use self::std::{boxed::Box, sync::OnceLock};
use super::memory::{Cell, Paged, Run};

pub const PAGE_BYTES: usize = 1 << 20;

pub type Page<T> = OnceLock<Box<[T]>>;

pub const fn unused<T, const N: usize>() -> [Page<T>; N] {
    [const { OnceLock::new() }; N]
}

#[inline]
fn run<T: Cell>(page: &'static Page<T>) -> Run {
    let zeros = || (0..PAGE_BYTES / size_of::<T>()).map(|_| T::ZERO).collect();
    T::RUN(page.get_or_init(zeros))
}

impl<T: Cell, const N: usize> Paged for [Page<T>; N] {
    #[inline]
    fn read(&'static self, at: usize, into: &mut [u8]) -> usize {
        run(&self[at / PAGE_BYTES]).read(at % PAGE_BYTES, into)
    }

    #[inline]
    fn write(&'static self, at: usize, from: &[u8]) -> usize {
        run(&self[at / PAGE_BYTES]).write(at % PAGE_BYTES, from)
    }
}
