//! The heap as a loop reads and writes it, with a few objects taken out and kept at hand.

extern crate alloc;

use core::mem::{ManuallyDrop, take};
use core::ops::Deref;

use self::alloc::vec::Vec;
use super::access::{likely, part_of};
use super::heap::Heap;
use super::loans::Items;
use super::pointers::{Memory, Readable};
use super::statics;

/// An access by itself looks in the heap first, and one by `nth` in that object.
pub struct Holding<'h, 'a, const K: usize> {
    objects: [Held<'a>; K],
    /// For each address, the position of its object. Several may be in one.
    positions: [usize; K],
    heap: &'h mut Heap<'a>,
}

/// A `Holding`, and which of its objects an access is likely to be in.
pub struct Nth<H>(H, usize);

struct Held<'a> {
    start: usize,
    bytes: Bytes<'a>,
    /// Its window, or its position among the loans.
    home: usize,
}

enum Bytes<'a> {
    /// They always go back, so there is never any to free.
    Block(ManuallyDrop<Vec<u8>>),
    Lent(&'a mut [u8]),
    Constant(&'a [u8]),
}

impl<'a> Heap<'a> {
    /// Does all that the heap does with `get` and `set`, and is quickest for the objects at these addresses.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn holding<const K: usize>(&mut self, addresses: [usize; K]) -> Holding<'_, 'a, K> {
        let (mut objects, mut positions) = ([const { Held::NOTHING }; K], [0; K]);
        for (index, address) in addresses.into_iter().enumerate() {
            let known = objects[..index]
                .iter()
                .position(|it| it.part(address, 0).is_some());
            positions[index] = known.unwrap_or(index);
            if known.is_none() {
                objects[index] = self.hold(address);
            }
        }
        let heap = self;
        Holding {
            objects,
            positions,
            heap,
        }
    }

    #[inline(always)]
    fn hold(&mut self, address: usize) -> Held<'a> {
        match self.store.blocks.around_quickly(address) {
            Some(_) => self.hold_block(address),
            None => self.hold_outside_table(address),
        }
    }

    #[inline(always)]
    fn hold_block(&mut self, address: usize) -> Held<'a> {
        match self.store.blocks.lend(address) {
            Some((start, home, bytes)) => {
                Held::new(start, Bytes::Block(ManuallyDrop::new(bytes)), home)
            }
            None => Held::NOTHING,
        }
    }

    #[inline(never)]
    fn hold_outside_table(&mut self, address: usize) -> Held<'a> {
        if let Some(home) = self.loans.longest_from(address) {
            let loan = &mut self.loans.0[home];
            let bytes = match &mut loan.items {
                Items::Bytes(bytes) => Bytes::Constant(bytes),
                Items::MutableBytes(bytes) if !bytes.is_empty() => Bytes::Lent(take(bytes)),
                _ => return Held::NOTHING,
            };
            return Held::new(loan.addresses.start, bytes, home);
        }
        match statics::constant_around(address) {
            Some((start, bytes)) => Held::new(start, Bytes::Constant(bytes), 0),
            None => self.hold_block(address),
        }
    }
}

impl<'a> Held<'a> {
    const NOTHING: Self = Self::new(0, Bytes::Constant(&[]), 0);

    #[inline(always)]
    const fn new(start: usize, bytes: Bytes<'a>, home: usize) -> Self {
        Held { start, bytes, home }
    }

    #[inline(always)]
    fn part(&self, address: usize, count: usize) -> Option<&[u8]> {
        let bytes: &[u8] = match &self.bytes {
            Bytes::Block(bytes) => bytes,
            Bytes::Lent(bytes) => bytes,
            Bytes::Constant(bytes) => bytes,
        };
        part_of(bytes, address.wrapping_sub(self.start), count)
    }

    #[inline(always)]
    fn part_mut(&mut self, address: usize, count: usize) -> Option<&mut [u8]> {
        let bytes: &mut [u8] = match &mut self.bytes {
            Bytes::Block(bytes) => bytes,
            Bytes::Lent(bytes) => bytes,
            Bytes::Constant(_) => return None,
        };
        let at = address.wrapping_sub(self.start);
        match count {
            1 => bytes.get_mut(at).map(core::slice::from_mut),
            _ => bytes.get_mut(at..at.wrapping_add(count)),
        }
    }
}

impl<const K: usize> Holding<'_, '_, K> {
    #[inline(always)]
    pub fn nth(&self, index: usize) -> Nth<&Self> {
        Nth(self, self.positions[index].min(index))
    }

    #[inline(always)]
    pub fn nth_mut(&mut self, index: usize) -> Nth<&mut Self> {
        let position = self.positions[index].min(index);
        Nth(self, position)
    }

    #[inline(never)]
    #[track_caller]
    fn read_slowly<const N: usize>(&self, address: usize) -> [u8; N] {
        let held = self
            .objects
            .iter()
            .find_map(|it| it.part(address, N)?.first_chunk());
        match held {
            Some(bytes) => *bytes,
            None => self.heap.read(address),
        }
    }

    #[inline(never)]
    #[track_caller]
    fn write_slowly<const N: usize>(&mut self, address: usize, bytes: [u8; N]) {
        let held =
            (self.objects.iter_mut()).find_map(|it| it.part_mut(address, N)?.first_chunk_mut());
        match held {
            Some(place) => *place = bytes,
            None => self.heap.write(address, bytes),
        }
    }
}

impl<const K: usize> Readable for Holding<'_, '_, K> {
    #[inline(always)]
    fn read<const N: usize>(&self, address: usize) -> [u8; N] {
        match self.heap.store.blocks.read_quickly(address) {
            Some(bytes) => bytes,
            None => self.read_slowly(address),
        }
    }

    fn read_bytes(&self, address: usize, into: &mut [u8]) {
        match self
            .objects
            .iter()
            .find_map(|it| it.part(address, into.len()))
        {
            Some(bytes) => into.copy_from_slice(bytes),
            None => self.heap.read_bytes(address, into),
        }
    }
}

impl<const K: usize> Memory for Holding<'_, '_, K> {
    #[inline(always)]
    fn write<const N: usize>(&mut self, address: usize, bytes: [u8; N]) {
        if self
            .heap
            .store
            .blocks
            .write_quickly(address, bytes)
            .is_none()
        {
            self.write_slowly(address, bytes);
        }
    }

    fn write_bytes(&mut self, address: usize, from: &[u8]) {
        match (self.objects.iter_mut()).find_map(|it| it.part_mut(address, from.len())) {
            Some(bytes) => bytes.copy_from_slice(from),
            None => self.heap.write_bytes(address, from),
        }
    }
}

impl<'h, 'a: 'h, const K: usize, H: Deref<Target = Holding<'h, 'a, K>>> Readable for Nth<H> {
    #[inline(always)]
    fn read<const N: usize>(&self, address: usize) -> [u8; N] {
        match likely(
            self.0.objects[self.1]
                .part(address, N)
                .and_then(<[u8]>::first_chunk),
        ) {
            Some(bytes) => *bytes,
            None => self.0.read_slowly(address),
        }
    }

    fn read_bytes(&self, address: usize, into: &mut [u8]) {
        self.0.read_bytes(address, into);
    }
}

impl<const K: usize> Memory for Nth<&mut Holding<'_, '_, K>> {
    #[inline(always)]
    fn write<const N: usize>(&mut self, address: usize, bytes: [u8; N]) {
        match likely(
            self.0.objects[self.1]
                .part_mut(address, N)
                .and_then(<[u8]>::first_chunk_mut),
        ) {
            Some(place) => *place = bytes,
            None => self.0.write_slowly(address, bytes),
        }
    }

    fn write_bytes(&mut self, address: usize, from: &[u8]) {
        self.0.write_bytes(address, from);
    }
}

impl<const K: usize> Drop for Holding<'_, '_, K> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop(&mut self) {
        for object in &mut self.objects {
            match core::mem::replace(&mut object.bytes, Bytes::Constant(&[])) {
                Bytes::Block(bytes) => self
                    .heap
                    .store
                    .blocks
                    .take_back(object.home, ManuallyDrop::into_inner(bytes)),
                Bytes::Lent(bytes) => self.heap.loans.0[object.home].take_back(bytes),
                Bytes::Constant(_) => {}
            }
        }
    }
}
