//! What C does with the heap, other than reading and writing one value.

extern crate alloc;

use core::cmp::Ordering;

use self::alloc::{boxed::Box, vec::Vec};
use super::super::boxes;
use super::super::copies::Wiped;
use super::access::rest_of;
use super::heap::Heap;
use super::pointers::{Layout, Memory, Pointer, Readable, Stored};
use super::statics;

/// How many bytes at a time go through the stack, where memory is not in blocks.
const CHUNK: usize = 256;

impl Heap<'_> {
    /// Memory that lasts until the end of the innermost frame.
    #[inline(always)]
    #[track_caller]
    fn local_items<T: Layout>(&mut self, count: usize) -> Pointer<T> {
        let local = self
            .store
            .blocks
            .allocate_local(count * T::SIZE, &self.loans);
        let local = local.expect("out of memory");
        let pointer = Pointer::from_address(local.start());
        self.locals.push(local);
        pointer
    }

    #[inline(never)]
    #[track_caller]
    pub fn local<T: Layout>(&mut self) -> Pointer<T> {
        self.local_items(1)
    }

    /// Room for so many objects, or null.
    #[track_caller]
    pub fn local_array<T: Layout>(&mut self, count: Option<usize>) -> Pointer<T> {
        count.map_or(Pointer::NULL, |count| self.local_items(count))
    }

    pub fn local_copy<T: Stored>(&mut self, items: Option<&[T]>) -> Pointer<T> {
        let copy = self.local_array(items.map(<[T]>::len));
        copy.store_items(items, self);
        copy
    }

    /// A copy that the C may free.
    pub fn allocated_copy<T: Stored>(&mut self, items: Option<&[T]>) -> Pointer<T> {
        let Some(items) = items else {
            return Pointer::NULL;
        };
        let copy = allocate(items.len() * T::SIZE, self);
        assert!(!copy.is_null(), "out of memory");
        copy.store_items(Some(items), self);
        copy
    }

    /// For a copy that is not between two blocks.
    #[inline(never)]
    #[track_caller]
    fn copy_slowly(&mut self, to: usize, from: usize, size: usize) {
        if self.copy_with_one_block(to, from, size).is_some() {
            return;
        }
        let (mut buffer, backwards) = ([0; CHUNK], to.wrapping_sub(from) < size);
        for done in (0..size).step_by(CHUNK) {
            let chunk = &mut buffer[..CHUNK.min(size - done)];
            let skip = match backwards {
                true => size - done - chunk.len(),
                false => done,
            };
            self.read_bytes(from.wrapping_add(skip), chunk);
            self.write_bytes(to.wrapping_add(skip), chunk);
        }
    }

    /// From a slice or a constant into a block, or from a block into a slice.
    #[inline]
    fn copy_with_one_block(&mut self, to: usize, from: usize, size: usize) -> Option<()> {
        let (blocks, loans) = (&mut self.store.blocks, &mut self.loans);
        if let Some(loan) = loans.holding(to, size) {
            let source = rest_of(blocks.around(from), from).get(..size)?;
            return loans.0[loan].write(to, source).ok();
        }
        let source = loans
            .around(from)
            .or_else(|| statics::constant_around(from));
        blocks.write(to, rest_of(source, from).get(..size)?).ok()
    }

    #[inline(never)]
    #[track_caller]
    fn fill_slowly(&mut self, start: usize, byte: u8, size: usize) {
        if self.store.blocks.fill(start, byte, size).is_none() {
            let chunk = [byte; CHUNK];
            for done in (0..size).step_by(CHUNK) {
                self.write_bytes(start.wrapping_add(done), &chunk[..CHUNK.min(size - done)]);
            }
        }
    }
}

pub fn local_with<T: Stored>(value: T, heap: &mut Heap) -> Pointer<T> {
    heap.local_copy(Some(&[value]))
}

#[inline]
pub fn allocate<T>(size: usize, heap: &mut Heap) -> Pointer<T> {
    let start = heap.store.blocks.allocate(size, &heap.loans);
    Pointer::from_address(start.unwrap_or(0))
}

impl<T> Pointer<T> {
    #[inline]
    #[track_caller]
    pub fn free(self, heap: &mut Heap) {
        if !self.is_null() {
            if let Err(fault) = heap.store.blocks.free(self.address()) {
                fault.raise();
            }
            heap.forget_gift(self.address());
        }
    }

    #[track_caller]
    pub fn reallocate(self, size: usize, heap: &mut Heap) -> Self {
        if self.is_null() {
            return allocate(size, heap);
        }
        if boxes::FREES_WHEN_EMPTY && size == 0 {
            self.free(heap);
            return Self::NULL;
        }
        match (heap.store.blocks).reallocate(self.address(), size, &heap.loans) {
            Ok(Some(start)) => {
                heap.forget_gift(self.address());
                Self::from_address(start)
            }
            Ok(None) => Self::NULL,
            Err(fault) => fault.raise(),
        }
    }

    /// As `memmove`.
    #[inline]
    #[track_caller]
    pub fn copy_from<U>(self, source: Pointer<U>, size: usize, heap: &mut Heap) {
        let (to, from) = (self.address(), source.address());
        if heap.store.blocks.copy_quickly(to, from, size).is_none() {
            heap.copy_slowly(to, from, size);
        }
    }

    #[inline]
    #[track_caller]
    pub fn fill(self, byte: u8, size: usize, heap: &mut Heap) {
        match heap.store.blocks.part_mut(self.address(), size) {
            Some(bytes) => bytes.fill(byte),
            None => heap.fill_slowly(self.address(), byte, size),
        }
    }

    /// As `memcmp`.
    #[inline]
    #[track_caller]
    pub fn compare<U>(self, other: Pointer<U>, size: usize, heap: &Heap) -> Ordering {
        match heap.rest(other.address()).get(..size) {
            Some(bytes) => self.compare_bytes(bytes, heap),
            None => self.compare_bytes(&other.bytes(size, heap), heap),
        }
    }

    #[inline]
    #[track_caller]
    pub fn compare_bytes(self, other: &[u8], heap: &Heap) -> Ordering {
        match heap.rest(self.address()).get(..other.len()) {
            Some(bytes) => bytes.cmp(other),
            None => self.bytes(other.len(), heap)[..].cmp(other),
        }
    }

    #[inline]
    #[track_caller]
    pub fn read_bytes(self, into: &mut [u8], heap: &Heap) {
        heap.read_bytes(self.address(), into);
    }

    #[inline]
    #[track_caller]
    pub fn write_bytes(self, from: &[u8], heap: &mut Heap) {
        heap.write_bytes(self.address(), from);
    }

    #[inline(never)]
    #[track_caller]
    pub fn bytes(self, count: usize, heap: &Heap) -> Wiped<u8> {
        let mut bytes = Wiped(alloc::vec![0; count]);
        self.read_bytes(&mut bytes, heap);
        bytes
    }

    /// Wipes and frees the block that this points into, whose contents have gone to the caller.
    fn discard(self, heap: &mut Heap) {
        if let Some(claim) = heap.store.blocks.claim(self.address()) {
            heap.forget_gift(claim.start());
            heap.store.blocks.discard(claim);
        }
    }
}

impl<T: Stored> Pointer<T> {
    pub fn copy_back(self, items: Option<&mut [T]>, heap: &Heap) {
        let items = items.unwrap_or_default();
        T::load_all(items, self, heap);
        // The C may have wiped the copy.
        core::hint::black_box(items);
    }

    /// `count` items, or all up to the end of the object.
    #[track_caller]
    pub fn copy_items(self, count: Option<usize>, heap: &Heap) -> Option<Wiped<T>> {
        if self.is_null() {
            return None;
        }
        let count = match count {
            Some(count) => count,
            None => heap.room(self.address()) / T::SIZE,
        };
        if count == 0 {
            return Some(Wiped(Vec::new()));
        }
        let last = self.plus(count - 1).get(heap);
        let mut items = Wiped(alloc::vec![last; count]);
        T::load_all(&mut items, self, heap);
        Some(items)
    }

    #[track_caller]
    pub fn store_items(self, items: Option<&[T]>, heap: &mut Heap) {
        T::store_all(items.unwrap_or_default(), self, heap);
    }

    /// Takes over everything from here to the end of its block.
    pub fn into_boxed_slice(self, heap: &mut Heap) -> Option<Box<[T]>> {
        let items = core::mem::take(&mut self.copy_items(None, heap)?.0);
        self.discard(heap);
        Some(items.into_boxed_slice())
    }

    pub fn into_box(self, heap: &mut Heap) -> Option<Box<T>> {
        let value = (!self.is_null()).then(|| Box::new(self.get(heap)));
        self.discard(heap);
        value
    }
}
