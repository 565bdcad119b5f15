//! The memory behind counted pointers: bytes laid out as in C, and beside them a record of which
//! bytes are pointers and what those point into.

extern crate alloc;

use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

use self::alloc::collections::BTreeMap;
use self::alloc::vec::Vec;
use super::POINTERS_MOVE_BYTEWISE;
use super::cells::Cells;
use super::copies::Wiped;
use super::sharing::{GlobalTable, Lock, Shared};

pub const WORD: usize = size_of::<usize>();

#[derive(Clone)]
pub enum Memory {
    None,
    Heap(Shared<Block>),
    Static(&'static Static),
}

/// A pointer without a type.
#[derive(Clone)]
pub struct Address {
    pub memory: Memory,
    pub offset: usize,
}

pub struct Block {
    /// What a pointer to the first byte looks like as an integer.
    start: usize,
    contents: Lock<Contents>,
}

#[derive(Default)]
struct Contents {
    bytes: Vec<u8>,
    pointers: Pointers,
    freed: bool,
    is_abandoned: bool,
}

/// By position, in words. An entry counts only while the bytes still spell its address.
#[derive(Default)]
struct Pointers(Vec<Entry>);

/// A pointer, and its position in bytes.
type Entry = Option<(usize, Address)>;

/// Room for the pointer that one word of a global may be.
pub struct Slot {
    entry: GlobalTable<Entry>,
    /// The word no longer holds the number of a link, whatever its bytes are.
    is_resolved: AtomicBool,
}

/// A global or a string.
pub struct Static {
    bytes: Bytes,
    links: &'static [Link],
    slots: &'static [Slot],
}

enum Bytes {
    Constant(&'static [u8]),
    Mutable(&'static Cells),
}

/// A pointer in an initialiser: its position, the object it points into, and how far. The bytes at
/// that position hold the link's number, counting from 1. Links are in order of position.
pub type Link = (usize, &'static Static, usize);

/// Pointers whose bytes may be moved one at a time, by the address that those spell.
static REMEMBERED: GlobalTable<BTreeMap<usize, BTreeMap<usize, Address>>> = GlobalTable::new();

impl Static {
    pub const fn constant(bytes: &'static [u8], links: &'static [Link]) -> Self {
        Self {
            bytes: Bytes::Constant(bytes),
            links,
            slots: &[],
        }
    }

    pub const fn mutable(
        cells: &'static Cells,
        links: &'static [Link],
        slots: &'static [Slot],
    ) -> Self {
        Self {
            bytes: Bytes::Mutable(cells),
            links,
            slots,
        }
    }

    #[inline(never)]
    fn read_pointer(&'static self, at: usize) -> Address {
        let mut bytes = [0; WORD];
        Memory::Static(self).read(at, &mut bytes);
        let word = usize::from_ne_bytes(bytes);
        if word == 0 {
            return Address::NULL;
        }
        let known = self.link(at, word).or_else(|| self.stored(at, word));
        known.unwrap_or_else(|| recall(word))
    }

    fn stored(&self, at: usize, word: usize) -> Option<Address> {
        let slot = self.slots.get(at / WORD)?;
        slot.entry.with(|entry| spelled_by(entry, word))
    }

    fn link(&self, at: usize, word: usize) -> Option<Address> {
        let &(position, to, offset) = self.links.get(word.wrapping_sub(1))?;
        let slot = self.slots.get(at / WORD);
        let is_resolved = slot.is_some_and(|slot| slot.is_resolved.load(Relaxed));
        let memory = Memory::Static(to);
        (position == at && !is_resolved).then_some(Address { memory, offset })
    }

    /// The links that have a byte among these.
    fn links_over(&self, at: usize, count: usize) -> &[Link] {
        let rest = &self.links[self.links.partition_point(|link| link.0 + WORD <= at)..];
        &rest[..rest.partition_point(|link| link.0 < at.saturating_add(count))]
    }

    #[cold]
    fn show(&'static self, at: usize, into: &mut [u8]) {
        let memory = Memory::Static(self);
        memory.read(at, into);
        for &(position, ..) in self.links_over(at, into.len()) {
            let address = memory.read_pointer(position);
            remember(&address);
            let (start, end) = (at.max(position), (at + into.len()).min(position + WORD));
            let bytes = &address.word().to_ne_bytes()[start - position..end - position];
            into[start - at..end - at].copy_from_slice(bytes);
        }
    }

    /// Stores the links there as ordinary pointers, before some of their bytes are overwritten.
    fn resolve(&'static self, at: usize, count: usize) {
        for &(position, to, offset) in self.links_over(at, count) {
            let is_resolved = &self.slots[position / WORD].is_resolved;
            if !is_resolved.load(Relaxed) {
                is_resolved.store(true, Relaxed);
                let memory = Memory::Static(to);
                Memory::Static(self).write_pointer(position, Address { memory, offset });
            }
        }
    }
}

pub const fn slots<const N: usize>() -> [Slot; N] {
    [const {
        Slot {
            entry: GlobalTable::new(),
            is_resolved: AtomicBool::new(false),
        }
    }; N]
}

#[inline(always)]
fn spelled_by(entry: &Entry, word: usize) -> Option<Address> {
    let (_, address) = entry.as_ref()?;
    (address.word() == word).then(|| address.clone())
}

impl Pointers {
    #[inline(always)]
    fn get(&self, at: usize, word: usize) -> Option<Address> {
        spelled_by(self.0.get(at / WORD)?, word)
    }

    /// Gives back what was there, to be dropped once the memory is unlocked.
    fn set(&mut self, at: usize, address: Address) -> Entry {
        if at / WORD >= self.0.len() {
            self.0.resize(at / WORD + 1, None);
        }
        self.0[at / WORD].replace((at, address))
    }

    fn positions(&self, at: usize, count: usize) -> Vec<usize> {
        let entries = self
            .0
            .iter()
            .skip(at / WORD)
            .take(count / WORD + 1)
            .flatten();
        entries.map(|&(position, _)| position).collect()
    }
}

/// A long list would overflow the stack if each node dropped the next.
impl Drop for Block {
    fn drop(&mut self) {
        let mut contents = core::mem::take(&mut *self.contents.write());
        if contents.is_abandoned {
            drop(Wiped(contents.bytes));
        }
        let pending = &mut contents.pointers.0;
        while let Some(entry) = pending.pop() {
            let Some(Memory::Heap(block)) = entry.map(|(_, address)| address.memory) else {
                continue;
            };
            if let Some(block) = Shared::into_inner(block) {
                pending.append(&mut block.contents.write().pointers.0);
            }
        }
    }
}

#[cold]
#[track_caller]
fn invalid() -> ! {
    panic!("a pointer is null, out of bounds, or used after its memory was freed")
}

#[inline]
fn part<T>(items: &[T], at: usize, count: usize) -> &[T] {
    items
        .get(at..at.wrapping_add(count))
        .unwrap_or_else(|| invalid())
}

#[inline]
fn part_mut<T>(items: &mut [T], at: usize, count: usize) -> &mut [T] {
    items
        .get_mut(at..at.wrapping_add(count))
        .unwrap_or_else(|| invalid())
}

/// An address of its own that is aligned for anything, where there are bits to spare for that.
#[inline]
fn spread(address: usize) -> usize {
    if WORD == 8 {
        address.wrapping_mul(4096)
    } else {
        address
    }
}

/// What `spread` leaves to be done. An object's alignment divides its size, and `malloc` promises 16.
#[inline]
fn alignment_for(size: usize) -> usize {
    if WORD == 8 {
        1
    } else {
        1 << size.trailing_zeros().clamp(4, 12)
    }
}

impl Address {
    pub const NULL: Address = Address {
        memory: Memory::None,
        offset: 0,
    };

    #[inline]
    pub fn word(&self) -> usize {
        self.memory.start().wrapping_add(self.offset)
    }
}

impl Memory {
    /// `None` if there is not that much to be had.
    pub fn allocate(size: usize) -> Memory {
        Memory::standing_for(None, size)
    }

    /// A copy takes its original's address, so that it compares with other pointers as that does.
    pub fn standing_for(original: Option<usize>, size: usize) -> Memory {
        // The spare bytes also keep one block's end apart from the next one's start.
        let alignment = alignment_for(size);
        let Some(bytes) = super::boxes::try_zeroed(size.saturating_add(alignment), 0) else {
            return Memory::None;
        };
        let mut bytes = bytes.into_vec();
        bytes.truncate(size);
        let start = spread((bytes.as_ptr() as usize).next_multiple_of(alignment));
        Memory::Heap(Shared::new(Block {
            start: original.unwrap_or(start),
            contents: Lock::new(Contents {
                bytes,
                ..Contents::default()
            }),
        }))
    }

    /// Also lets go of everything that it points at, which is what breaks cycles.
    pub fn release(&self) {
        let Memory::Heap(block) = self else { invalid() };
        let freed = Contents {
            freed: true,
            ..Contents::default()
        };
        let old = core::mem::replace(&mut *block.contents.write(), freed);
        assert!(!old.freed, "memory is freed twice");
        if POINTERS_MOVE_BYTEWISE {
            REMEMBERED.with(|blocks| {
                blocks.remove(&block.start);
                if blocks.is_empty() {
                    *blocks = BTreeMap::new();
                }
            });
        }
    }

    #[inline]
    pub fn start(&self) -> usize {
        match self {
            Memory::None => 0,
            Memory::Heap(block) => block.start,
            Memory::Static(object) => spread(match object.bytes {
                Bytes::Constant(bytes) => bytes.as_ptr() as usize,
                Bytes::Mutable(cells) => cells.address(),
            }),
        }
    }

    #[inline]
    pub fn is(&self, other: &Memory) -> bool {
        match (self, other) {
            (Memory::None, Memory::None) => true,
            (Memory::Heap(one), Memory::Heap(other)) => Shared::ptr_eq(one, other),
            (Memory::Static(one), Memory::Static(other)) => core::ptr::eq(*one, *other),
            _ => false,
        }
    }

    pub fn size(&self) -> usize {
        match self {
            Memory::None => 0,
            Memory::Heap(block) => block.contents.read().bytes.len(),
            Memory::Static(object) => match object.bytes {
                Bytes::Constant(bytes) => bytes.len(),
                Bytes::Mutable(cells) => cells.size,
            },
        }
    }

    pub fn is_live(&self) -> bool {
        matches!(self, Memory::Heap(block) if !block.contents.read().freed)
    }

    /// Says that the caller is done with a copy. It is wiped once the C has no pointer to it either.
    pub fn abandon(&self) {
        if let Memory::Heap(block) = self {
            block.contents.write().is_abandoned = true;
        }
    }

    pub fn swap_bytes(&self, bytes: &mut Vec<u8>) {
        match self {
            Memory::Heap(block) => core::mem::swap(&mut block.contents.write().bytes, bytes),
            _ => invalid(),
        }
    }

    pub fn constant(&self) -> Option<&'static [u8]> {
        match self {
            Memory::Static(Static {
                bytes: Bytes::Constant(bytes),
                ..
            }) => Some(bytes),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn read(&self, at: usize, into: &mut [u8]) {
        match self {
            Memory::Heap(block) => {
                into.copy_from_slice(part(&block.contents.read().bytes, at, into.len()))
            }
            Memory::Static(object) => match object.bytes {
                Bytes::Constant(bytes) => into.copy_from_slice(part(bytes, at, into.len())),
                Bytes::Mutable(cells) if cells.holds(at, into.len()) => cells.read(at, into),
                Bytes::Mutable(_) => invalid(),
            },
            Memory::None => invalid(),
        }
    }

    /// As `read`, but a link shows the address that it stands for.
    #[inline(always)]
    pub fn show(&self, at: usize, into: &mut [u8]) {
        match self {
            Memory::Static(object) if !object.links.is_empty() => object.show(at, into),
            _ => self.read(at, into),
        }
    }

    #[inline(always)]
    pub fn write(&self, at: usize, from: &[u8]) {
        match self {
            Memory::Heap(block) => {
                part_mut(&mut block.contents.write().bytes, at, from.len()).copy_from_slice(from)
            }
            Memory::Static(object) => {
                let cells = match object.bytes {
                    Bytes::Mutable(cells) if cells.holds(at, from.len()) => cells,
                    _ => invalid(),
                };
                if !object.links.is_empty() {
                    object.resolve(at, from.len());
                }
                cells.write(at, from);
            }
            Memory::None => invalid(),
        }
    }

    /// Inlined, the counting of a pointer that is only followed can often be left out.
    #[inline(always)]
    pub fn read_pointer(&self, at: usize) -> Address {
        let block = match self {
            Memory::Heap(block) => block,
            Memory::Static(object) => return object.read_pointer(at),
            Memory::None => invalid(),
        };
        let (contents, mut bytes) = (block.contents.read(), [0; WORD]);
        bytes.copy_from_slice(part(&contents.bytes, at, WORD));
        let word = usize::from_ne_bytes(bytes);
        if word == 0 {
            return Address::NULL;
        }
        let known = contents.pointers.get(at, word);
        drop(contents);
        known.unwrap_or_else(|| recall(word))
    }

    #[inline]
    pub fn write_pointer(&self, at: usize, address: Address) {
        self.write(at, &address.word().to_ne_bytes());
        remember(&address);
        let _replaced = match self {
            Memory::Heap(block) => block.contents.write().pointers.set(at, address),
            Memory::Static(object) => {
                let slot = &object.slots[at / WORD];
                slot.entry.with(|entry| entry.replace((at, address)))
            }
            Memory::None => None,
        };
    }

    /// As `memmove`, taking along the pointers that lie wholly inside.
    pub fn copy(&self, at: usize, source: &Memory, from: usize, count: usize) {
        let mut positions = match source {
            Memory::Heap(block) => block.contents.read().pointers.positions(from, count),
            Memory::Static(object) => {
                let slots = object.slots.iter().skip(from / WORD).take(count / WORD + 1);
                let mut positions: Vec<_> = slots
                    .filter_map(|slot| slot.entry.with(|entry| Some(entry.as_ref()?.0)))
                    .collect();
                positions.extend(object.links_over(from, count).iter().map(|link| link.0));
                positions
            }
            Memory::None => invalid(),
        };
        positions.retain(|&position| position >= from && position - from + WORD <= count);
        let moved = |position| (at + (position - from), source.read_pointer(position));
        let pointers: Vec<_> = positions.into_iter().map(moved).collect();
        let mut buffer = [0; 256];
        let backwards = self.is(source) && at > from;
        let mut done = 0;
        while done < count {
            let chunk = &mut buffer[..(count - done).min(256)];
            let skip = if backwards {
                count - done - chunk.len()
            } else {
                done
            };
            source.show(from.wrapping_add(skip), chunk);
            self.write(at.wrapping_add(skip), chunk);
            done += chunk.len();
        }
        for (position, address) in pointers {
            self.write_pointer(position, address);
        }
    }
}

#[inline]
fn remember(address: &Address) {
    if POINTERS_MOVE_BYTEWISE && address.memory.size() > 0 {
        let start = address.memory.start();
        REMEMBERED.with(|blocks| {
            blocks
                .entry(start)
                .or_default()
                .insert(address.word(), address.clone())
        });
    }
}

/// A word that was not stored as a pointer still is one if its bytes were moved one by one.
/// Anything else, such as an integer in a union, keeps its value and cannot be followed.
#[cold]
fn recall(word: usize) -> Address {
    let known = REMEMBERED.with(|blocks| {
        let (_, pointers) = blocks.range(..=word).next_back()?;
        pointers.get(&word).cloned()
    });
    known.unwrap_or(Address {
        memory: Memory::None,
        offset: word,
    })
}
