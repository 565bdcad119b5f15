//! Shows a callback memory as a slice or a reference, while the heap is given up.

use core::ops::{Deref, DerefMut};

use super::super::copies::{self, Wiped};
use super::blocks::Claim;
use super::heap::Heap;
use super::loans::Items;
use super::pointers::{Memory, Pointer, Stored};
use super::sharing::Shared;

/// The bytes from a pointer to the end of its object. Null has none.
pub struct View<'a> {
    source: Source<'a>,
    /// Where in the source they start.
    at: usize,
}

enum Source<'a> {
    Borrowed(&'a [u8]),
    /// Taken from the loan at this position.
    Lent(usize, &'a mut [u8]),
    Frozen(Claim, Shared<Wiped<u8>>),
    Taken(Claim, Wiped<u8>),
    Copy(Snapshot),
}

/// Only the bytes that the callback changes go back: it may have changed others through the library.
struct Snapshot {
    address: usize,
    bytes: Wiped<u8>,
    original: Wiped<u8>,
}

impl Snapshot {
    #[track_caller]
    fn of(address: usize, size: usize, is_written: bool, heap: &Heap) -> Snapshot {
        let bytes = Pointer::<u8>::from_address(address).bytes(size, heap);
        Snapshot {
            address,
            original: copies::of(if is_written { &bytes } else { &[] }),
            bytes,
        }
    }

    fn write_back(self, heap: &mut Heap) {
        let (mut at, size) = (0, self.original.len());
        while at < size {
            let differs = |it: &usize| self.bytes[*it] != self.original[*it];
            let start = (at..size).find(differs).unwrap_or(size);
            at = (start..size).find(|it| !differs(it)).unwrap_or(size);
            heap.write_bytes(self.address + start, &self.bytes[start..at]);
        }
    }
}

/// Only the last view for one callback may take memory away, since another could be of the same.
#[track_caller]
pub fn view<'a>(address: usize, is_written: bool, is_last: bool, heap: &mut Heap<'a>) -> View<'a> {
    let whole = |source| View { source, at: 0 };
    let constant = Pointer::<u8>::from_address(address).constant();
    if let Some(bytes) = constant.filter(|_| !is_written) {
        return whole(Source::Borrowed(bytes));
    }
    let size = if address == 0 { 0 } else { heap.room(address) };
    if let Some(index) = heap.loans.holding(address, size) {
        let loan = &mut heap.loans.0[index];
        let at = address - loan.addresses.start;
        let source = match &mut loan.items {
            Items::Bytes(bytes) if !is_written => Some(Source::Borrowed(bytes)),
            Items::MutableBytes(bytes) if is_last => {
                Some(Source::Lent(index, core::mem::take(bytes)))
            }
            _ => None,
        };
        if let Some(source) = source {
            return View { source, at };
        }
    } else if let Some(block) = heap.store.blocks.claim(address) {
        let (at, blocks) = (address - block.start(), &mut heap.store.blocks);
        if let Some(bytes) = (!is_written).then(|| blocks.freeze(&block)).flatten() {
            let source = Source::Frozen(block, bytes);
            return View { source, at };
        }
        // No other call can reach a heap that lasts only for this one.
        if is_last && heap.lasting.is_none() {
            let bytes = blocks.take(&block);
            let source = Source::Taken(block, bytes);
            return View { source, at };
        }
    }
    whole(Source::Copy(Snapshot::of(address, size, is_written, heap)))
}

impl<'a> View<'a> {
    /// The last view ends first.
    pub fn end(self, heap: &mut Heap<'a>) {
        match self.source {
            Source::Borrowed(_) => {}
            Source::Lent(index, bytes) => heap.loans.0[index].items = Items::MutableBytes(bytes),
            Source::Frozen(block, bytes) => {
                drop(bytes);
                heap.store.blocks.thaw(&block);
            }
            Source::Taken(block, bytes) => heap.store.blocks.put(&block, bytes),
            Source::Copy(copy) => copy.write_back(heap),
        }
    }
}

impl Deref for View<'_> {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        let bytes: &[u8] = match &self.source {
            Source::Borrowed(bytes) => bytes,
            Source::Lent(_, bytes) => bytes,
            Source::Frozen(_, bytes) => bytes,
            Source::Taken(_, bytes) | Source::Copy(Snapshot { bytes, .. }) => bytes,
        };
        &bytes[self.at..]
    }
}

impl DerefMut for View<'_> {
    fn deref_mut(&mut self) -> &mut [u8] {
        let bytes: &mut [u8] = match &mut self.source {
            Source::Lent(_, bytes) => bytes,
            Source::Taken(_, bytes) | Source::Copy(Snapshot { bytes, .. }) => bytes,
            Source::Borrowed(_) | Source::Frozen(..) => unreachable!("the view is only read"),
        };
        &mut bytes[self.at..]
    }
}

/// The one object that a pointer leads to, unless it is null.
pub struct Referent<T> {
    pub value: Option<T>,
    copy: Snapshot,
}

#[track_caller]
pub fn referent<T: Stored>(address: usize, is_written: bool, heap: &Heap) -> Referent<T> {
    let size = if address == 0 { 0 } else { T::SIZE };
    let mut copy = Snapshot::of(address, size, is_written, heap);
    Referent {
        value: (address != 0).then(|| Pointer::NULL.get(&&mut copy.bytes[..])),
        copy,
    }
}

impl<T: Stored> Referent<T> {
    pub fn end(mut self, heap: &mut Heap) {
        if let Some(value) = self.value {
            Pointer::NULL.set(value, &mut &mut self.copy.bytes[..]);
        }
        self.copy.write_back(heap);
    }
}
