//! Reading and writing the heap. Most blocks are found in line, other plain bytes by a short call, and
//! the rest by a long one, which also finds faults.

use super::faults::Fault;
use super::heap::Heap;
use super::pointers::{Memory, Readable};
use super::statics;

/// The bytes from this address on, given the first address and the bytes of an object.
#[inline(always)]
pub(super) fn rest_of(object: Option<(usize, &[u8])>, address: usize) -> &[u8] {
    let rest = object.and_then(|(start, bytes)| bytes.get(address.wrapping_sub(start)..));
    likely(rest).unwrap_or_default()
}

/// `count` positions from `at` on, with as few comparisons as a constant count allows.
#[inline(always)]
pub(super) fn part_of(bytes: &[u8], at: usize, count: usize) -> Option<&[u8]> {
    match count {
        1 => bytes.get(at).map(core::slice::from_ref),
        _ => bytes.get(at..at.wrapping_add(count)),
    }
}

/// LLVM does not take the hint from a cold call that may unwind.
#[inline(always)]
pub(super) fn likely<T>(found: Option<T>) -> Option<T> {
    if found.is_none() {
        core::hint::cold_path();
    }
    found
}

impl Heap<'_> {
    /// The bytes from here to the end of the object. Empty unless they are plain bytes.
    #[inline(always)]
    pub(super) fn rest(&self, address: usize) -> &[u8] {
        match self.store.blocks.around_quickly(address) {
            None => self.rest_outside_table(address),
            found => rest_of(found, address),
        }
    }

    // Each of these is two functions, so that the first makes no call and needs no frame.

    #[inline(never)]
    fn rest_outside_table(&self, address: usize) -> &[u8] {
        match self.around_outside_blocks(address) {
            None => self.rest_slowly(address),
            found => rest_of(found, address),
        }
    }

    #[inline(never)]
    fn rest_slowly(&self, address: usize) -> &[u8] {
        rest_of(self.around(address), address)
    }

    /// The first address and the bytes of the object that this is in or near, if they are plain.
    #[inline(always)]
    pub(super) fn around(&self, address: usize) -> Option<(usize, &[u8])> {
        (self.loans.around(address))
            .or_else(|| statics::constant_around(address))
            .or_else(|| self.store.blocks.around(address))
    }

    /// The same for most slices and constants.
    #[inline(always)]
    pub(super) fn around_outside_blocks(&self, address: usize) -> Option<(usize, &[u8])> {
        match self.loans.around_first(address) {
            None => statics::small_constant_around(address),
            found => found,
        }
    }

    /// How many bytes there are from here to the end of the object.
    #[track_caller]
    pub(super) fn room(&self, address: usize) -> usize {
        match self.loans.longest_from(address) {
            Some(loan) => self.loans.0[loan].addresses.end - address,
            None => self.or_raise(self.store.blocks.room(address), address),
        }
    }

    #[inline]
    #[track_caller]
    fn or_raise<T>(&self, result: Result<T, Fault>, address: usize) -> T {
        match result {
            Ok(value) => value,
            Err(_) if self.loans.are_near(address) => Fault::OutOfBounds.raise(),
            Err(fault) => fault.raise(),
        }
    }

    #[inline(never)]
    #[track_caller]
    fn read_outside_table<const N: usize>(&self, address: usize) -> [u8; N] {
        let found = self.around_outside_blocks(address);
        match found.and_then(|(start, bytes)| {
            part_of(bytes, address.wrapping_sub(start), N)?.first_chunk()
        }) {
            Some(bytes) => *bytes,
            None => self.read_slowly(address),
        }
    }

    #[inline(never)]
    #[track_caller]
    fn read_slowly<const N: usize>(&self, address: usize) -> [u8; N] {
        if let Some(bytes) = rest_of(self.around(address), address).first_chunk() {
            return *bytes;
        }
        let mut bytes = [0; N];
        self.read_anywhere(address, &mut bytes);
        bytes
    }

    #[inline(always)]
    #[track_caller]
    fn read_anywhere(&self, address: usize, into: &mut [u8]) {
        match self.loans.holding(address, into.len()) {
            Some(loan) => self.loans.0[loan].read(address, into),
            None if into.is_empty() => {}
            None => self.or_raise(self.store.blocks.read(address, into), address),
        }
    }

    #[inline(never)]
    #[track_caller]
    fn read_bytes_slowly(&self, address: usize, into: &mut [u8]) {
        self.read_anywhere(address, into);
    }

    #[inline(never)]
    #[track_caller]
    fn write_slowly<const N: usize>(&mut self, address: usize, bytes: [u8; N]) {
        self.write_anywhere(address, &bytes);
    }

    #[inline(never)]
    #[track_caller]
    fn write_bytes_slowly(&mut self, address: usize, from: &[u8]) {
        self.write_anywhere(address, from);
    }

    #[inline(always)]
    #[track_caller]
    fn write_anywhere(&mut self, address: usize, from: &[u8]) {
        match self.loans.holding(address, from.len()) {
            _ if from.is_empty() => {}
            Some(loan) => {
                if let Err(fault) = self.loans.0[loan].write(address, from) {
                    fault.raise();
                }
            }
            None => {
                let written = self.store.blocks.write(address, from);
                self.or_raise(written, address);
            }
        }
    }
}

impl Readable for Heap<'_> {
    #[inline(always)]
    fn read<const N: usize>(&self, address: usize) -> [u8; N] {
        match self.store.blocks.read_quickly(address) {
            Some(bytes) => bytes,
            None => {
                core::hint::cold_path();
                self.read_outside_table(address)
            }
        }
    }

    #[inline]
    fn read_bytes(&self, address: usize, into: &mut [u8]) {
        match self.rest(address).get(..into.len()) {
            Some(bytes) => into.copy_from_slice(bytes),
            None => self.read_bytes_slowly(address, into),
        }
    }
}

impl Memory for Heap<'_> {
    #[inline(always)]
    fn write<const N: usize>(&mut self, address: usize, bytes: [u8; N]) {
        if self.store.blocks.write_quickly(address, bytes).is_none() {
            core::hint::cold_path();
            self.write_slowly(address, bytes);
        }
    }

    #[inline]
    fn write_bytes(&mut self, address: usize, from: &[u8]) {
        match self.store.blocks.part_mut(address, from.len()) {
            Some(bytes) => bytes.copy_from_slice(from),
            None => self.write_bytes_slowly(address, from),
        }
    }
}
