//! Structs that a Rust caller owns, and that C keeps pointers to or into from one call to the next.
//!
//! A Rust value moves, so the C is shown a copy that stays put in the heap. Between calls that
//! memory is taken away, so that nothing can read what has gone stale.

extern crate alloc;

use core::any::Any;

use self::alloc::{boxed::Box, vec::Vec};
use super::super::copies::{self, Wiped};
use super::anchors::{Anchor, Anchored};
use super::blocks::Claim;
use super::faults::Fault;
use super::gifts::Hold;
use super::heap::Heap;
use super::pointers::{Pointer, Stored};
use super::sharing::{Lasting, Shared};

pub trait Resident: Stored + Anchored {
    fn home(&self) -> &Home;
    fn home_mut(&mut self) -> &mut Home;
    fn lend_buffers(&mut self, heap: &mut Heap);
    /// Takes over the fields of `changed`, and takes the buffers back.
    fn refresh(&mut self, changed: Self, heap: &mut Heap);
}

/// Where C sees the struct. A clone of the struct is another object, with another home.
#[derive(Default)]
pub struct Home(Option<Dwelling>);

struct Dwelling {
    address: usize,
    block: Claim,
    _hold: Hold,
    /// While no call is under way: the block's bytes, and what those lead to.
    away: Option<(Wiped<u8>, Vec<Hold>)>,
}

/// What the caller gave a pointer field to point at.
#[derive(Clone)]
pub struct Buffer<T>(Option<Filled<T>>);

#[derive(Clone)]
struct Filled<T> {
    block: Claim,
    _hold: Hold,
    /// As the last call left them.
    items: Option<Shared<Wiped<T>>>,
}

pub fn enter<T: Resident>(value: Option<&mut T>, heap: &mut Heap) -> Pointer<T> {
    let Some(value) = value else {
        return Pointer::NULL;
    };
    value.lend_buffers(heap);
    let home = &mut value.home_mut().0;
    home.take_if(|it| !heap.store.blocks.is_live(&it.block));
    let home = home.get_or_insert_with(|| {
        let (address, hold) = heap.give(T::SIZE);
        Dwelling::at(address, hold, heap)
    });
    if let Some((bytes, _)) = home.away.take() {
        heap.store.blocks.put(&home.block, bytes);
    }
    let pointer = Pointer::from_address(home.address);
    pointer.set(value.clone(), heap);
    pointer
}

pub fn leave<T: Resident>(value: Option<&mut T>, heap: &mut Heap) {
    let Some(value) = value else { return };
    if let Some(address) = value.home_mut().0.as_ref().map(|it| it.address) {
        value.refresh(Pointer::from_address(address).get(heap), heap);
    }
    if let Some(home) = &mut value.home_mut().0 {
        let bytes = heap.store.blocks.take(&home.block);
        let holds = heap.store.gifts.holds_in(&bytes);
        home.away = Some((bytes, holds));
    }
    // The C may have wiped its copy.
    core::hint::black_box(value);
}

/// As `enter`, for a call that only reads the struct.
pub fn visit<T: Resident>(value: Option<&T>, heap: &mut Heap) -> Pointer<T> {
    let Some((value, home)) = value.and_then(|it| Some((it, it.home().0.as_ref()?))) else {
        return heap.local_copy(value.map(core::slice::from_ref));
    };
    if let Some((bytes, _)) = &home.away {
        heap.store.blocks.put(&home.block, copies::of(bytes));
    }
    let pointer = Pointer::from_address(home.address);
    pointer.set(value.clone(), heap);
    pointer
}

pub fn end_visit<T: Resident>(value: Option<&T>, heap: &mut Heap) {
    if let Some(home) = value.and_then(|it| it.home().0.as_ref()) {
        heap.store.blocks.take(&home.block);
    }
}

/// For a struct that the C has been given to free. It has wiped only its own copy, if any.
pub fn wipe<T: Resident>(value: Option<&mut T>, heap: &mut Heap) {
    let Some(value) = value else { return };
    value.refresh(heap.local().get(heap), heap);
    core::hint::black_box(value);
}

/// Hands a struct that C has allocated to the caller.
pub fn adopt<T: Resident>(pointer: Pointer<T>, heap: &mut Heap) -> Option<Box<T>> {
    let mut value = (!pointer.is_null()).then(|| Box::new(pointer.get(heap)))?;
    let block = heap.store.blocks.claim(pointer.address())?;
    let size = heap.room(block.start());
    let hold = heap.store.gifts.add_block(block, size);
    value.home_mut().0 = Some(Dwelling::at(pointer.address(), hold, heap));
    leave(Some(&mut *value), heap);
    Some(value)
}

fn block_at(address: usize, heap: &Heap) -> Claim {
    let block = heap.store.blocks.claim(address);
    block.expect("a gift is in a block")
}

impl Home {
    /// Reads an element of the array at the end of its struct.
    #[track_caller]
    pub fn read<T: Stored>(&self, offset: usize) -> T {
        let mut bytes = [0; 16];
        bytes[..T::SIZE].copy_from_slice(self.part(offset, T::SIZE));
        Pointer::NULL.get(&&mut bytes[..])
    }

    #[track_caller]
    pub fn write<T: Stored>(&mut self, offset: usize, value: T) {
        self.part(offset, T::SIZE);
        if let Some(Dwelling {
            address,
            block,
            away: Some((bytes, _)),
            ..
        }) = &mut self.0
        {
            Pointer::from_address(*address - block.start() + offset)
                .set(value, &mut &mut bytes[..]);
        }
    }

    #[track_caller]
    fn part(&self, offset: usize, size: usize) -> &[u8] {
        let part = self.0.as_ref().and_then(|home| {
            let (bytes, _) = home.away.as_ref()?;
            bytes[home.address - home.block.start()..]
                .get(offset..)?
                .get(..size)
        });
        match part {
            Some(part) => part,
            None => Fault::OutOfBounds.raise(),
        }
    }
}

impl Dwelling {
    fn at(address: usize, hold: Hold, heap: &Heap) -> Dwelling {
        Dwelling {
            address,
            block: block_at(address, heap),
            _hold: hold,
            away: None,
        }
    }
}

impl<T: Stored + 'static> Buffer<T> {
    /// Gives a pointer to the first item. The old buffer lasts while the library points into it.
    pub fn set(&mut self, items: &[T], anchor: &mut Anchor) -> Pointer<T> {
        self.0 = None;
        let heap = &mut Heap::enter(anchor.heap.get_or_insert_with(Lasting::fresh));
        let (start, hold) = heap.give(items.len() * T::SIZE);
        let first = Pointer::from_address(start);
        first.store_items(Some(items), heap);
        self.0 = Some(Filled {
            block: block_at(start, heap),
            _hold: hold,
            items: None,
        });
        self.take_back(heap);
        first
    }

    /// The items before `cursor` and those from it on, if it points into this buffer.
    pub fn split(&self, cursor: Pointer<T>) -> (&[T], &[T]) {
        let halves = self.0.as_ref().and_then(|filled| {
            let bytes = cursor.address().checked_sub(filled.block.start())?;
            filled.items.as_ref()?.split_at_checked(bytes / T::SIZE)
        });
        halves.unwrap_or((&[], &[]))
    }

    /// Bytes change hands without being copied, so a call costs the same however many there are.
    pub fn lend(&mut self, heap: &mut Heap) {
        if let Some(filled) = &mut self.0 {
            filled.items = None;
            heap.store.blocks.thaw(&filled.block);
        }
    }

    /// The C may have pointed `cursor` into what another struct was given, as when it copies a stream.
    /// That is no home, if all have been left.
    pub fn follow(&mut self, cursor: Pointer<T>, heap: &mut Heap) {
        let own = self.0.as_ref().map(|it| it.block.start());
        let block = heap.store.blocks.claim(cursor.address());
        let Some(block) = block.filter(|it| Some(it.start()) != own) else {
            return;
        };
        if let Some(_hold) = heap.store.gifts.hold(block.start()) {
            self.0 = Some(Filled {
                block,
                _hold,
                items: None,
            });
            self.take_back(heap);
        }
    }

    pub fn take_back(&mut self, heap: &mut Heap) {
        let blocks = &mut heap.store.blocks;
        let Some(Filled { block, items, .. }) =
            self.0.as_mut().filter(|it| blocks.is_live(&it.block))
        else {
            return;
        };
        match (items as &mut dyn Any).downcast_mut() {
            Some(bytes) => *bytes = blocks.freeze(block),
            None => {
                let first = Pointer::from_address(block.start());
                *items = first.copy_items(None, heap).map(Shared::new);
            }
        }
    }
}

impl Buffer<u8> {
    /// As the second half of `split`, but C may also have pointed the field at a constant.
    pub fn rest(&self, cursor: Pointer<u8>) -> &[u8] {
        cursor.constant().unwrap_or_else(|| self.split(cursor).1)
    }
}

impl Clone for Home {
    fn clone(&self) -> Self {
        Self(None)
    }
}

impl<T> Default for Buffer<T> {
    fn default() -> Self {
        Self(None)
    }
}

/// These are no part of the C struct's value.
macro_rules! invisible {
    ($([$($parameter:ident)?] $ty:ty),*) => {$(
        impl<$($parameter)?> PartialEq for $ty {
            fn eq(&self, _: &Self) -> bool {
                true
            }
        }

        impl<$($parameter)?> core::fmt::Debug for $ty {
            fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                formatter.write_str("..")
            }
        }
    )*};
}

invisible!([] Home, [T] Buffer<T>);
