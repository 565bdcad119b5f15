//! The heap as a loop or a run of statements reads it, with one object already found.

use super::access::{likely, part_of, rest_of};
use super::heap::Heap;
use super::pointers::{Pointer, Readable};

pub struct Nearby<'h, 'a> {
    start: usize,
    /// Empty if the object is not plain bytes.
    bytes: &'h [u8],
    heap: &'h Heap<'a>,
}

impl<'a> Heap<'a> {
    /// Reads all that the heap does, and is quickest for the object that `pointer` is in.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn near<T>(&self, pointer: Pointer<T>) -> Nearby<'_, 'a> {
        let address = pointer.address();
        let found = self.store.blocks.around_quickly(address);
        let (start, bytes) = found.unwrap_or_else(|| self.near_outside_table(address));
        let heap = self;
        Nearby { start, bytes, heap }
    }

    /// The same, for the fields of the struct that `pointer` is at. Each then takes one comparison.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn at<T>(&self, pointer: Pointer<T>) -> Nearby<'_, 'a> {
        let (start, heap) = (pointer.address(), self);
        let bytes = self.rest(start);
        Nearby { start, bytes, heap }
    }

    /// LLVM would add the two before each loop, and keep the sum for a call that is hardly ever made.
    #[inline(never)]
    #[track_caller]
    fn read_after<const N: usize>(&self, start: usize, at: usize) -> [u8; N] {
        self.read(start.wrapping_add(at))
    }

    #[inline(never)]
    fn near_outside_table(&self, address: usize) -> (usize, &[u8]) {
        (self.around_outside_blocks(address)).unwrap_or_else(|| self.near_slowly(address))
    }

    #[inline(never)]
    fn near_slowly(&self, address: usize) -> (usize, &[u8]) {
        // A loop may go back from the end of a slice.
        let found = (self.around(address)).or_else(|| self.loans.around(address.wrapping_sub(1)));
        found.unwrap_or_default()
    }
}

impl Readable for Nearby<'_, '_> {
    #[inline(always)]
    fn read<const N: usize>(&self, address: usize) -> [u8; N] {
        let at = address.wrapping_sub(self.start);
        match likely(part_of(self.bytes, at, N).and_then(<[u8]>::first_chunk)) {
            Some(bytes) => *bytes,
            None => self.heap.read_after(self.start, at),
        }
    }

    #[inline(always)]
    fn read_bytes(&self, address: usize, into: &mut [u8]) {
        self.heap.read_bytes(address, into);
    }
}

/// What can be read without a fault.
pub trait Plain {
    /// Some of the bytes from this address on, or none.
    fn quickly(&self, address: usize) -> &[u8];
}

impl Plain for Heap<'_> {
    #[inline(always)]
    fn quickly(&self, address: usize) -> &[u8] {
        self.rest(address)
    }
}

impl Plain for Nearby<'_, '_> {
    #[inline(always)]
    fn quickly(&self, address: usize) -> &[u8] {
        rest_of(Some((self.start, self.bytes)), address)
    }
}

impl<T> Pointer<Pointer<T>> {
    /// As `get`, or null. It is for a look-up that comes before the C has made sure of this pointer.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn guess(self, memory: &impl Plain) -> Pointer<T> {
        let word = memory.quickly(self.address()).first_chunk();
        Pointer::from_address(word.map_or(0, |it| usize::from_ne_bytes(*it)))
    }
}
