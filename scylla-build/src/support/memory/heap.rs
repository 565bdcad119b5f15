//! What one public call can reach through pointers: a heap, and what its caller lends it.

extern crate alloc;

use core::borrow::Borrow;
use core::mem::{ManuallyDrop, forget, replace, take};
use core::ops::{Deref, DerefMut};

use self::alloc::{boxed::Box, vec::Vec};
use super::blocks::{Blocks, Claim};
use super::callbacks::Callbacks;
use super::gifts::Gifts;
use super::lazy::Lazy;
use super::loans::Loans;
use super::pools::Pools;
use super::sharing::{Guard, Lasting};

/// The part of a heap that may outlast a call. It moves with each call and callback, so it is small.
#[derive(Default)]
pub struct Store {
    pub blocks: Blocks,
    pub pools: Pools,
    pub gifts: Lazy<Gifts>,
    /// How many calls are waiting for a callback. Their variables may point at anything.
    suspended: usize,
}

impl Store {
    #[inline(always)]
    fn is_search_due(&self) -> bool {
        self.gifts.is_search_due() && self.suspended == 0
    }

    /// Every pointer into either then means the same in this one. Heaps that have pools never merge.
    pub fn absorb(&mut self, mut other: Store) {
        self.blocks.absorb(take(&mut other.blocks));
        if let Some(gifts) = other.gifts.if_touched() {
            self.gifts.absorb(gifts);
        }
        self.suspended += other.suspended;
    }
}

/// It drops its parts itself, as most calls leave nothing in most of them.
pub struct Heap<'a> {
    /// Taken from `lasting` while this call has the lock, so that an access follows one pointer fewer.
    pub(super) store: ManuallyDrop<Store>,
    pub(super) lasting: Option<&'a Lasting>,
    guard: ManuallyDrop<Option<Guard<'a>>>,
    /// Where the heap's addresses ended when it was given up for a callback, if it is.
    suspended_at: Option<usize>,
    pub(super) locals: ManuallyDrop<Vec<Claim>>,
    pub(super) loans: ManuallyDrop<Loans<'a>>,
    callbacks: ManuallyDrop<Option<Box<Callbacks<'a>>>>,
}

/// Frees the variables that a function has put in the heap.
pub struct Frame<'h, 'a> {
    heap: &'h mut Heap<'a>,
    outer_locals: usize,
}

impl<'a> Heap<'a> {
    #[inline(always)]
    fn new(store: Store, lasting: Option<&'a Lasting>, guard: Option<Guard<'a>>) -> Self {
        Heap {
            store: ManuallyDrop::new(store),
            lasting,
            guard: ManuallyDrop::new(guard),
            suspended_at: None,
            locals: ManuallyDrop::default(),
            loans: ManuallyDrop::default(),
            callbacks: ManuallyDrop::new(None),
        }
    }

    /// One that lasts for this call.
    #[inline]
    pub fn for_call() -> Self {
        Heap::new(Store::default(), None, None)
    }

    /// Waits until no other call has it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn enter(lasting: &'a Lasting) -> Self {
        let mut guard = lasting.lock();
        match guard.store().is_some_and(Store::is_search_due) {
            true => Heap::enter_after_search(lasting, guard),
            false => Heap::new(guard.take(), Some(lasting), Some(guard)),
        }
    }

    #[cold]
    #[inline(never)]
    fn enter_after_search(lasting: &'a Lasting, mut guard: Guard<'a>) -> Self {
        let has_globals = guard.is_the_librarys();
        let mut heap = Heap::new(guard.take(), Some(lasting), Some(guard));
        let Store {
            blocks,
            pools,
            gifts,
            ..
        } = &mut *heap.store;
        heap.callbacks().forgotten = gifts.collect(blocks, pools, has_globals);
        heap
    }

    /// For a call that leaves nothing new in the heap.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn enter_any(lasting: &'a Option<impl Borrow<Lasting>>) -> Self {
        match lasting {
            Some(lasting) => Heap::enter(lasting.borrow()),
            None => Heap::for_call(),
        }
    }

    #[inline(always)]
    pub(super) fn callbacks(&mut self) -> &mut Callbacks<'a> {
        self.callbacks.get_or_insert_with(Callbacks::none)
    }

    /// Gives the heap up, so that the caller's code may call the library.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn suspend(&mut self) {
        self.put_away();
    }

    #[inline(always)]
    fn put_away(&mut self) -> Option<Guard<'a>> {
        let mut guard = self.guard.take()?;
        self.suspended_at = Some(self.store.blocks.addresses().end);
        self.store.suspended += 1;
        guard.put(take(&mut *self.store));
        Some(guard)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn resume(&mut self) {
        if let (Some(lasting), Some(_)) = (self.lasting, self.suspended_at) {
            self.resume_with(lasting.lock());
        }
    }

    #[inline(always)]
    fn resume_with(&mut self, guard: Guard<'a>) {
        let old_end = self.take_up(guard);
        let added = old_end..self.store.blocks.addresses().end;
        let is_apart = added.is_empty() || self.loans.first_in(added).is_none();
        assert!(is_apart, "the heap has grown into the addresses of a slice");
    }

    /// Says where its addresses ended before.
    #[inline(always)]
    fn take_up(&mut self, mut guard: Guard<'a>) -> usize {
        // What was left in their places has nothing to free.
        forget(replace(&mut *self.store, guard.take()));
        forget(self.guard.replace(guard));
        self.store.suspended -= 1;
        self.suspended_at.take().unwrap_or_default()
    }

    /// For after a callback, which may have panicked.
    #[inline(always)]
    pub(super) fn take_back(&mut self) {
        #[cold]
        #[inline(never)]
        fn after_panic(heap: &mut Heap) {
            heap.lasting.map(|it| heap.take_up(it.lock()));
        }
        if self.suspended_at.is_some() {
            after_panic(self);
        }
    }

    /// Gives the heap up until another thread has finished with a closure.
    #[cold]
    pub(super) fn wait_for_closure(&mut self) {
        if let Some(guard) = self.put_away() {
            self.resume_with(guard.wait());
        }
    }

    #[cold]
    pub(super) fn wake_others(&self) {
        self.guard.iter().for_each(Guard::wake_others);
    }

    #[inline]
    pub fn frame(&mut self) -> Frame<'_, 'a> {
        Frame {
            outer_locals: self.locals.len(),
            heap: self,
        }
    }

    #[inline(never)]
    fn free_locals(&mut self, kept: usize) {
        self.take_back();
        while self.locals.len() > kept {
            let Some(local) = self.locals.pop() else {
                break;
            };
            self.store.blocks.discard(local);
        }
    }

    #[inline(always)]
    fn leave(&mut self, mut guard: Guard<'a>) {
        if guard.is_the_librarys() {
            self.store.blocks.shrink();
            self.store.pools.shrink();
        }
        guard.put(take(&mut *self.store));
    }

    #[inline(never)]
    fn drop_all(&mut self) {
        self.free_locals(0);
        match self.guard.take() {
            Some(guard) => self.leave(guard),
            None => drop(take(&mut *self.store)),
        }
        drop((
            take(&mut *self.locals),
            take(&mut *self.loans),
            self.callbacks.take(),
        ));
    }
}

impl Drop for Heap<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop(&mut self) {
        let is_bare =
            self.locals.capacity() | self.loans.0.capacity() == 0 && self.callbacks.is_none();
        match self.guard.take_if(|_| is_bare) {
            Some(guard) => self.leave(guard),
            None => self.drop_all(),
        }
    }
}

impl Drop for Store {
    #[inline]
    fn drop(&mut self) {
        if let Some(gifts) = self.gifts.if_touched() {
            gifts.discard_all(&mut self.blocks);
        }
    }
}

impl<'a> Deref for Frame<'_, 'a> {
    type Target = Heap<'a>;

    #[inline(always)]
    fn deref(&self) -> &Heap<'a> {
        self.heap
    }
}

impl<'a> DerefMut for Frame<'_, 'a> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Heap<'a> {
        self.heap
    }
}

impl Drop for Frame<'_, '_> {
    #[inline]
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
