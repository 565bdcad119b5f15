//! What one public call can reach through pointers: a heap, and what its caller lends it.

extern crate alloc;

use core::ops::{Deref, DerefMut};

use self::alloc::{boxed::Box, vec::Vec};
use super::blocks::{Blocks, Claim};
use super::faults::Fault;
use super::gifts::{Gifts, StoredClosure};
use super::loans::Loans;
use super::pointers::{Memory, Readable};
use super::sharing::Lasting;

/// The part of a heap that may outlast a call.
#[derive(Default)]
pub struct Store {
    pub blocks: Blocks,
    pub gifts: Gifts,
    /// How many calls are waiting for a callback. Their variables may point at anything.
    suspended: usize,
}

impl Store {
    /// Every pointer into either then means the same in this one.
    pub fn absorb(&mut self, mut other: Store) {
        self.blocks.absorb(core::mem::take(&mut other.blocks));
        self.gifts.absorb(core::mem::take(&mut other.gifts));
        self.suspended += other.suspended;
    }
}

pub struct Heap<'a> {
    /// Taken from `lasting` while this call runs, so that an access needs no lock.
    pub(super) store: Store,
    pub(super) lasting: Option<Lasting>,
    /// Where the heap's addresses ended when it was given up for a callback, if it is.
    suspended_at: Option<usize>,
    pub(super) locals: Vec<Claim>,
    pub(super) loans: Loans<'a>,
    /// Each is missing while it runs.
    pub(super) closures: Vec<Option<Box<LentClosure<'a>>>>,
    /// Their destructors are the caller's code, and so have to wait until the heap is given up.
    forgotten: Vec<StoredClosure>,
}

pub type LentClosure<'a> = dyn FnMut(&[u128], &mut Heap) -> u128 + 'a;

/// Frees the variables that a function has put in the heap.
pub struct Frame<'h, 'a> {
    heap: &'h mut Heap<'a>,
    outer_locals: usize,
}

impl<'a> Heap<'a> {
    /// One that lasts for this call.
    #[inline]
    pub fn for_call() -> Self {
        Heap {
            store: Store::default(),
            lasting: None,
            suspended_at: None,
            locals: Vec::new(),
            loans: Loans::default(),
            closures: Vec::new(),
            forgotten: Vec::new(),
        }
    }

    /// Waits until no other call has it.
    pub fn enter(lasting: Lasting) -> Self {
        let mut heap = Heap::for_call();
        heap.store = lasting.take();
        let has_globals = lasting.is_the_librarys();
        heap.lasting = Some(lasting);
        if heap.store.suspended == 0 {
            heap.forgotten = (heap.store.gifts).collect_if_due(&mut heap.store.blocks, has_globals);
        }
        heap
    }

    /// Gives the heap up, so that the caller's code may call the library.
    #[inline]
    pub fn suspend(&mut self) {
        if let (Some(lasting), None) = (&self.lasting, self.suspended_at) {
            self.suspended_at = Some(self.store.blocks.addresses().end);
            self.store.suspended += 1;
            lasting.put(core::mem::take(&mut self.store));
        }
    }

    #[inline]
    pub fn resume(&mut self) {
        if let Some(old_end) = self.take_back() {
            let added = old_end..self.store.blocks.addresses().end;
            let is_apart = added.is_empty() || self.loans.first_in(added).is_none();
            assert!(is_apart, "the heap has grown into the addresses of a slice");
        }
    }

    fn take_back(&mut self) -> Option<usize> {
        let old_end = self.suspended_at.take()?;
        self.store = self.lasting.as_ref()?.take();
        self.store.suspended -= 1;
        Some(old_end)
    }

    #[inline]
    pub fn frame(&mut self) -> Frame<'_, 'a> {
        Frame {
            outer_locals: self.locals.len(),
            heap: self,
        }
    }

    fn free_locals(&mut self, kept: usize) {
        // A callback may have panicked.
        self.take_back();
        for local in self.locals.drain(kept..).rev() {
            self.store.blocks.discard(local);
        }
    }

    /// How many bytes there are from here to the end of the object.
    #[track_caller]
    pub(super) fn room(&self, address: usize) -> usize {
        let lent = self.loans.0.iter().map(|it| &it.addresses);
        let lent = lent.filter(|it| (it.start..=it.end).contains(&address));
        match lent.map(|it| it.end - address).max() {
            Some(room) => room,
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

    #[cold]
    #[inline(never)]
    #[track_caller]
    pub(super) fn read_slowly<const N: usize>(&self, address: usize) -> [u8; N] {
        let mut bytes = [0; N];
        self.read_bytes(address, &mut bytes);
        bytes
    }

    #[cold]
    #[inline(never)]
    #[track_caller]
    fn write_slowly<const N: usize>(&mut self, address: usize, bytes: [u8; N]) {
        self.write_bytes(address, &bytes);
    }
}

impl Readable for Heap<'_> {
    #[inline(always)]
    fn read<const N: usize>(&self, address: usize) -> [u8; N] {
        match self.store.blocks.read_quickly(address) {
            Some(bytes) => bytes,
            None => self.read_slowly(address),
        }
    }

    #[inline(always)]
    fn read_bytes(&self, address: usize, into: &mut [u8]) {
        match self.loans.holding(address, into.len()) {
            Some(loan) => self.loans.0[loan].read(address, into),
            None if into.is_empty() => {}
            None => self.or_raise(self.store.blocks.read(address, into), address),
        }
    }
}

impl Memory for Heap<'_> {
    #[inline(always)]
    fn write<const N: usize>(&mut self, address: usize, bytes: [u8; N]) {
        if self.store.blocks.write_quickly(address, bytes).is_none() {
            self.write_slowly(address, bytes);
        }
    }

    #[inline(always)]
    fn write_bytes(&mut self, address: usize, from: &[u8]) {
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

impl Drop for Heap<'_> {
    fn drop(&mut self) {
        self.free_locals(0);
        if let Some(lasting) = &self.lasting {
            if lasting.is_the_librarys() {
                self.store.blocks.shrink();
            }
            lasting.put(core::mem::take(&mut self.store));
        }
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        self.gifts.discard_all(&mut self.blocks);
    }
}

impl<'a> Deref for Frame<'_, 'a> {
    type Target = Heap<'a>;

    fn deref(&self) -> &Heap<'a> {
        self.heap
    }
}

impl<'a> DerefMut for Frame<'_, 'a> {
    fn deref_mut(&mut self) -> &mut Heap<'a> {
        self.heap
    }
}

impl Drop for Frame<'_, '_> {
    fn drop(&mut self) {
        self.heap.free_locals(self.outer_locals);
    }
}

/// Passes on the last argument of a supplied function, which may call the library.
#[inline]
pub fn suspending<T>(argument: T, heap: &mut Heap) -> T {
    heap.suspend();
    argument
}

/// Passes on its result.
#[inline]
pub fn resuming<T>(result: T, heap: &mut Heap) -> T {
    heap.resume();
    result
}
