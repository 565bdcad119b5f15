//! The heap as a loop or a run of statements reads it, with one object already found.

use super::heap::Heap;
use super::pointers::{Pointer, Readable};
use super::statics;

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
        let (start, bytes) = found.unwrap_or_else(|| self.around(address));
        let heap = self;
        Nearby { start, bytes, heap }
    }

    /// The same, for the fields of the struct that `pointer` is at. Each then takes one comparison.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn at<T>(&self, pointer: Pointer<T>) -> Nearby<'_, 'a> {
        let (start, heap) = (pointer.address(), self);
        let found = self.store.blocks.around_quickly(start);
        let rest = found.and_then(|(first, bytes)| bytes.get(start.wrapping_sub(first)..));
        let bytes = rest.unwrap_or_else(|| {
            core::hint::cold_path();
            &[]
        });
        Nearby { start, bytes, heap }
    }

    /// Some bytes that have this address, and the address of the first.
    #[cold]
    #[inline(never)]
    fn around(&self, address: usize) -> (usize, &[u8]) {
        let found = match self.loans.holding(address, 1) {
            Some(loan) => self.loans.0[loan].bytes(),
            None => (self.store.blocks.around(address))
                .or_else(|| Some((address, statics::constant(address)?))),
        };
        found.unwrap_or_default()
    }
}

impl Readable for Nearby<'_, '_> {
    #[inline(always)]
    fn read<const N: usize>(&self, address: usize) -> [u8; N] {
        let rest = self.bytes.get(address.wrapping_sub(self.start)..);
        match rest.and_then(<[u8]>::first_chunk) {
            Some(bytes) => *bytes,
            None => {
                core::hint::cold_path();
                self.heap.read_slowly(address)
            }
        }
    }

    #[inline(always)]
    fn read_bytes(&self, address: usize, into: &mut [u8]) {
        self.heap.read_bytes(address, into);
    }
}
