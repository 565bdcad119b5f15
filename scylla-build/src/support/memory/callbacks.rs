//! What one public call keeps for its callbacks.

extern crate alloc;

use self::alloc::{boxed::Box, vec::Vec};
use super::super::copies::Wiped;
use super::heap::Heap;
use super::links::SpareLinks;
use super::stored_closures::StoredClosure;

/// Enough for most, so that a buffer is seldom replaced.
const SMALLEST_BUFFER: usize = 512;

pub type LentClosure<'a> = dyn FnMut(&[u128], &mut Heap) -> u128 + 'a;

#[derive(Default)]
pub(super) struct Callbacks<'a> {
    /// Each is missing while it runs.
    pub lent: Vec<Option<Box<LentClosure<'a>>>>,
    /// Their destructors are the caller's code, and so have to wait until the heap is given up.
    pub forgotten: Vec<StoredClosure>,
    pub links: SpareLinks,
    /// For the next copy that a callback is shown.
    spare_buffer: Option<Wiped<u8>>,
}

impl Callbacks<'_> {
    #[cold]
    #[inline(never)]
    pub fn none() -> Box<Self> {
        Box::default()
    }

    /// An empty one. It must not grow, as that would free what is not wiped.
    #[inline(always)]
    pub fn buffer(&mut self, capacity: usize) -> Wiped<u8> {
        let spare = self.spare_buffer.take_if(|it| it.0.capacity() >= capacity);
        let mut buffer = spare.unwrap_or_else(|| new_buffer(capacity));
        buffer.0.clear();
        buffer
    }

    #[inline(always)]
    pub fn keep_buffer(&mut self, buffer: Wiped<u8>) {
        self.spare_buffer = Some(buffer);
    }
}

#[cold]
fn new_buffer(capacity: usize) -> Wiped<u8> {
    Wiped(Vec::with_capacity(capacity.max(SMALLEST_BUFFER)))
}
