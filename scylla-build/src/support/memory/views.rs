//! Shows a callback memory as a slice or a reference, while the heap is given up.

use core::ops::{Deref, DerefMut};

use super::super::copies::Wiped;
use super::access::rest_of;
use super::blocks::Claim;
use super::heap::Heap;
use super::loans::Items;
use super::pointers::{Memory, Pointer, Readable, Stored};
use super::sharing::Shared;
use super::statics;

/// A copy of up to so many bytes costs less than sharing them with other threads.
const LARGEST_COPIED: usize = 256;

/// The bytes from a pointer to the end of its object. Null has none.
pub struct View<'a> {
    source: Source<'a>,
    /// Where in the source they start.
    at: usize,
}

// A plain tag is quicker to test than one in the bits of a `Vec`.
#[repr(usize)]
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
    size: usize,
    /// The bytes, and then the same again if the callback may write them.
    buffer: Wiped<u8>,
}

impl Snapshot {
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[track_caller]
    fn of(address: usize, size: usize, is_written: bool, heap: &mut Heap) -> Snapshot {
        let mut buffer = heap.callbacks().buffer(size << usize::from(is_written));
        match heap.rest(address).get(..size) {
            Some(bytes) => buffer.0.extend_from_slice(bytes),
            None => {
                buffer.0.resize(size, 0);
                heap.read_bytes(address, &mut buffer);
            }
        }
        if is_written {
            buffer.0.extend_from_within(..);
        }
        Snapshot {
            address,
            size,
            buffer,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end(self, heap: &mut Heap) {
        let (bytes, original) = self.buffer.split_at(self.size);
        if !original.is_empty() {
            match heap.store.blocks.part_mut(self.address, self.size) {
                Some(now) if now == original => now.copy_from_slice(bytes),
                _ => write_changes(self.address, bytes, original, heap),
            }
        }
        heap.callbacks().keep_buffer(self.buffer);
    }
}

#[inline(never)]
fn write_changes(address: usize, bytes: &[u8], original: &[u8], heap: &mut Heap) {
    let (mut at, size) = (0, original.len());
    while at < size {
        let differs = |it: &usize| bytes[*it] != original[*it];
        let start = (at..size).find(differs).unwrap_or(size);
        at = (start..size).find(|it| !differs(it)).unwrap_or(size);
        heap.write_bytes(address + start, &bytes[start..at]);
    }
}

/// Only the last view for one callback may take memory away, since another could be of the same.
#[cfg_attr(not(debug_assertions), inline(always))]
#[track_caller]
pub fn view<'a>(address: usize, is_written: bool, is_last: bool, heap: &mut Heap<'a>) -> View<'a> {
    let mut size = 0;
    if let found @ Some(_) = heap.store.blocks.around_quickly(address) {
        size = rest_of(found, address).len();
    } else if let Some(view) = view_outside_blocks(address, is_written, is_last, heap) {
        return view;
    }
    if !(1..=LARGEST_COPIED).contains(&size) && address != 0 {
        if let Some(view) = view_of_block(address, is_written, is_last, heap) {
            return view;
        }
        size = heap.room(address);
    }
    let source = Source::Copy(Snapshot::of(address, size, is_written, heap));
    View { source, at: 0 }
}

#[inline(always)]
fn view_outside_blocks<'a>(
    address: usize,
    is_written: bool,
    is_last: bool,
    heap: &mut Heap<'a>,
) -> Option<View<'a>> {
    if let Some((start, bytes)) = statics::small_constant_around(address) {
        let (source, at) = (Source::Borrowed(bytes), address - start);
        return (!is_written).then_some(View { source, at });
    }
    let Some(index) = heap.loans.longest_from(address) else {
        let source = Source::Borrowed(statics::constant(address)?);
        return (!is_written).then_some(View { source, at: 0 });
    };
    let loan = &mut heap.loans.0[index];
    let source = match &mut loan.items {
        Items::Bytes(bytes) if !is_written => Source::Borrowed(bytes),
        Items::MutableBytes(bytes) if is_last => Source::Lent(index, core::mem::take(bytes)),
        _ => return None,
    };
    let at = address - loan.addresses.start;
    Some(View { source, at })
}

#[inline(always)]
fn view_of_block<'a>(
    address: usize,
    is_written: bool,
    is_last: bool,
    heap: &mut Heap<'a>,
) -> Option<View<'a>> {
    let blocks = &mut heap.store.blocks;
    let block = blocks.claim(address)?;
    let at = address - block.start();
    // No other call can reach a heap that lasts only for this one.
    let may_take = is_last && heap.lasting.is_none();
    let source = if may_take && (is_written || blocks.around_quickly(address).is_some()) {
        let bytes = blocks.take(&block);
        Source::Taken(block, bytes)
    } else {
        let bytes = (!is_written).then(|| blocks.freeze(&block))??;
        Source::Frozen(block, bytes)
    };
    Some(View { source, at })
}

impl<'a> View<'a> {
    /// The last view ends first.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn end(self, heap: &mut Heap<'a>) {
        match self.source {
            Source::Borrowed(_) => {}
            Source::Lent(index, bytes) => heap.loans.0[index].take_back(bytes),
            Source::Frozen(block, bytes) => {
                drop(bytes);
                heap.store.blocks.thaw(&block);
            }
            Source::Taken(block, bytes) => heap.store.blocks.put(&block, bytes),
            Source::Copy(copy) => copy.end(heap),
        }
    }
}

impl Deref for View<'_> {
    type Target = [u8];

    #[inline(always)]
    fn deref(&self) -> &[u8] {
        let bytes: &[u8] = match &self.source {
            Source::Borrowed(bytes) => bytes,
            Source::Lent(_, bytes) => bytes,
            Source::Frozen(_, bytes) => bytes,
            Source::Taken(_, bytes) => bytes,
            Source::Copy(copy) => &copy.buffer[..copy.size],
        };
        &bytes[self.at..]
    }
}

impl DerefMut for View<'_> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [u8] {
        let bytes: &mut [u8] = match &mut self.source {
            Source::Lent(_, bytes) => bytes,
            Source::Taken(_, bytes) => bytes,
            Source::Copy(copy) => &mut copy.buffer[..copy.size],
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
pub fn referent<T: Stored>(address: usize, is_written: bool, heap: &mut Heap) -> Referent<T> {
    let size = if address == 0 { 0 } else { T::SIZE };
    let mut copy = Snapshot::of(address, size, is_written, heap);
    Referent {
        value: (address != 0).then(|| Pointer::NULL.get(&&mut copy.buffer[..])),
        copy,
    }
}

impl<T: Stored> Referent<T> {
    pub fn end(mut self, heap: &mut Heap) {
        if let Some(value) = self.value {
            Pointer::NULL.set(value, &mut &mut self.copy.buffer[..]);
        }
        self.copy.end(heap);
    }
}
