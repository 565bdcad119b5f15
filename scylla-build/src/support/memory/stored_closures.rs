//! The closures that a heap keeps, by the numbers that the C has for them. The heap's lock covers them.

extern crate alloc;

use self::alloc::{boxed::Box, vec::Vec};
use super::heap::Heap;
use super::sharing::this_thread;

/// The numbers of one callback start at a multiple of this. Stored closures have the upper half.
pub const NUMBERS: usize = 1 << 20;

pub type StoredClosure = Box<dyn FnMut(&[u128], &mut Heap) -> u128 + Send>;

pub struct StoredClosures {
    /// The low bits of a number are its position here.
    slots: Vec<Option<Slot>>,
    live: usize,
    /// Goes on counting, so that a number is not used again soon.
    count: usize,
}

struct Slot {
    number: usize,
    /// It is missing while it runs.
    closure: Option<StoredClosure>,
    /// The thread that last ran it.
    runner: usize,
    is_awaited: bool,
}

impl StoredClosures {
    pub const NONE: Self = Self {
        slots: Vec::new(),
        live: 0,
        count: 0,
    };

    #[inline(always)]
    fn place(&mut self, number: usize) -> Option<&mut Option<Slot>> {
        let mask = self.slots.len().wrapping_sub(1);
        self.slots.get_mut(number & mask)
    }

    #[inline(always)]
    fn slot(&mut self, number: usize) -> Option<&mut Slot> {
        (self.place(number)?.as_mut()).filter(|it| it.number == number)
    }

    /// Gives its number.
    pub fn add(&mut self, first: usize, closure: StoredClosure) -> usize {
        assert!(self.live < NUMBERS / 2, "too many closures are stored");
        if self.live * 2 >= self.slots.len() && self.slots.len() < NUMBERS / 2 {
            self.grow();
        }
        self.live += 1;
        loop {
            let number = first + NUMBERS / 2 + self.count;
            self.count = (self.count + 1) % (NUMBERS / 2);
            if let Some(place @ None) = self.place(number) {
                *place = Some(Slot {
                    number,
                    closure: Some(closure),
                    runner: 0,
                    is_awaited: false,
                });
                return number;
            }
        }
    }

    fn grow(&mut self) {
        let old = core::mem::take(&mut self.slots);
        let length = (old.len() * 2).max(4);
        self.slots.resize_with(length, || None);
        for slot in old.into_iter().flatten() {
            let position = slot.number % length;
            self.slots[position] = Some(slot);
        }
    }

    pub fn remove(&mut self, number: usize) -> Option<StoredClosure> {
        let slot = self.place(number)?.take()?;
        self.live -= 1;
        slot.closure
    }

    /// `None` while another thread runs it.
    #[inline(always)]
    #[track_caller]
    pub fn take(&mut self, number: usize) -> Option<StoredClosure> {
        let slot = self.slot(number).expect("bad function pointer");
        if slot.closure.is_none() {
            let is_own = slot.runner == this_thread();
            assert!(!is_own, "a closure is called while it is running");
            slot.is_awaited = true;
            return None;
        }
        slot.runner = this_thread();
        slot.closure.take()
    }

    /// Says whether another thread is waiting for it.
    #[inline(always)]
    pub fn put_back(&mut self, number: usize, closure: Option<StoredClosure>) -> bool {
        self.slot(number).is_some_and(|slot| {
            slot.closure = closure;
            core::mem::take(&mut slot.is_awaited)
        })
    }
}
