//! The heap as a loop reads and writes it, with a few objects taken out and kept at hand.

extern crate alloc;

use core::mem::take;

use self::alloc::vec::Vec;
use super::heap::Heap;
use super::loans::Items;
use super::pointers::{Memory, Readable};
use super::statics;

/// Each access tries the objects in order, and then the heap.
pub struct Holding<'h, 'a, const K: usize> {
    objects: [Held<'a>; K],
    heap: &'h mut Heap<'a>,
}

struct Held<'a> {
    start: usize,
    bytes: Bytes<'a>,
    /// Its window, or its position among the loans.
    home: usize,
}

enum Bytes<'a> {
    Block(Vec<u8>),
    Lent(&'a mut [u8]),
    Constant(&'a [u8]),
}

impl<'a> Heap<'a> {
    /// Does all that the heap does with `get` and `set`, and is quickest for the objects at these addresses.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn holding<const K: usize>(&mut self, addresses: [usize; K]) -> Holding<'_, 'a, K> {
        let mut objects = [const { Held::NOTHING }; K];
        for index in 0..K {
            core::mem::forget(core::mem::replace(&mut objects[index], self.hold(addresses[index])));
        }
        let heap = self;
        Holding { objects, heap }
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
            Some((start, home, bytes)) => Held::new(start, Bytes::Block(bytes), home),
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
        bytes.get(address.wrapping_sub(self.start)..)?.get(..count)
    }

    #[inline(always)]
    fn part_mut(&mut self, address: usize, count: usize) -> Option<&mut [u8]> {
        let bytes: &mut [u8] = match &mut self.bytes {
            Bytes::Block(bytes) => bytes,
            Bytes::Lent(bytes) => bytes,
            Bytes::Constant(_) => return None,
        };
        (bytes.get_mut(address.wrapping_sub(self.start)..)?).get_mut(..count)
    }
}

impl<const K: usize> Holding<'_, '_, K> {
    #[inline(always)]
    fn part(&self, address: usize, count: usize) -> Option<&[u8]> {
        for object in &self.objects {
            if let found @ Some(_) = object.part(address, count) {
                return found;
            }
        }
        None
    }

    #[inline(always)]
    fn write_held(&mut self, address: usize, from: &[u8]) -> bool {
        for object in &mut self.objects {
            if let Some(bytes) = object.part_mut(address, from.len()) {
                bytes.copy_from_slice(from);
                return true;
            }
        }
        false
    }
}

impl<const K: usize> Readable for Holding<'_, '_, K> {
    #[inline(always)]
    fn read<const N: usize>(&self, address: usize) -> [u8; N] {
        match self.part(address, N).and_then(<[u8]>::first_chunk) {
            Some(bytes) => *bytes,
            None => self.heap.read(address),
        }
    }

    #[inline]
    fn read_bytes(&self, address: usize, into: &mut [u8]) {
        match self.part(address, into.len()) {
            Some(bytes) => into.copy_from_slice(bytes),
            None => self.heap.read_bytes(address, into),
        }
    }
}

impl<const K: usize> Memory for Holding<'_, '_, K> {
    #[inline(always)]
    fn write<const N: usize>(&mut self, address: usize, bytes: [u8; N]) {
        if !self.write_held(address, &bytes) {
            self.heap.write(address, bytes);
        }
    }

    #[inline]
    fn write_bytes(&mut self, address: usize, from: &[u8]) {
        if !self.write_held(address, from) {
            self.heap.write_bytes(address, from);
        }
    }
}

impl<const K: usize> Drop for Holding<'_, '_, K> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop(&mut self) {
        for object in &mut self.objects {
            match core::mem::replace(&mut object.bytes, Bytes::Constant(&[])) {
                Bytes::Block(bytes) => self.heap.store.blocks.take_back(object.home, bytes),
                Bytes::Lent(bytes) => self.heap.loans.0[object.home].items = Items::MutableBytes(bytes),
                Bytes::Constant(_) => {}
            }
        }
    }
}
