//! Objects that are all alike, and are only used at their own type: `heap[node].left`.
//!
//! From its high bits down, a pointer has its slot, the number of its pool, the generation of that
//! slot, and its place in the object. The slot has the pointer to what is in it, so one comparison
//! catches null, stale and stray pointers. Nothing waits for it, as the object's place is known before.

extern crate alloc;

use core::ops::{Index, IndexMut};

use self::alloc::vec::Vec;
use super::super::copies::Wiped;
use super::super::memory_map::{PoolsOfHeap, each_pool_of_heap};
use super::access::likely;
use super::faults::Fault;
use super::heap::Heap;
use super::pointers::{Layout, Pointer, Readable, Stored};
use super::windows::GAP;

/// The bits for the generation and the place.
const LOW_BITS: u32 = 28;

#[derive(Default)]
pub struct Pools(PoolsOfHeap);

/// The translator implements it for each type that has a pool.
pub trait Pooled: Stored {
    /// An array of these.
    type Object: Stored + AsRef<[Self]> + AsMut<[Self]>;
    const NUMBER: u64;
    fn pool(pools: &PoolsOfHeap) -> &Pool<Self>;
    fn pool_mut(pools: &mut PoolsOfHeap) -> &mut Pool<Self>;
}

pub struct Pool<T: Pooled> {
    slots: Vec<Slot<T::Object>>,
    vacant: Vec<u32>,
    /// How often all has been freed and forgotten.
    era: u64,
}

#[derive(Clone)]
struct Slot<O> {
    /// The address of the object. Once that is freed its bits are flipped, and lead to another slot.
    tag: u64,
    object: O,
}

pub trait AnyPool {
    /// Visits each object as C lays it out.
    fn each(&self, visit: &mut dyn FnMut(&[u8]));
    /// Gives back the pool's memory if no object is left.
    fn shrink(&mut self);
}

impl Pools {
    pub fn each(&mut self, visit: &mut dyn FnMut(&[u8])) {
        each_pool_of_heap(&mut self.0)
            .into_iter()
            .for_each(|it| it.each(visit));
    }

    #[inline]
    pub fn shrink(&mut self) {
        each_pool_of_heap(&mut self.0)
            .into_iter()
            .for_each(AnyPool::shrink);
    }
}

impl<T: Pooled> Default for Pool<T> {
    fn default() -> Self {
        Pool {
            slots: Vec::new(),
            vacant: Vec::new(),
            era: 0,
        }
    }
}

#[inline(always)]
fn slot_of(address: u64) -> usize {
    (address >> 32) as usize
}

struct Zeros;

impl Readable for Zeros {
    #[inline(always)]
    fn read_bytes(&self, _: usize, into: &mut [u8]) {
        into.fill(0);
    }
}

impl<T: Pooled> Pool<T> {
    const BYTES: u64 = <T::Object as Layout>::SIZE as u64;
    /// The bits that tell the items of an object apart.
    const PLACE: u64 = match Self::BYTES == T::SIZE as u64 {
        true => 0,
        false => Self::BYTES.next_power_of_two() - 1,
    };
    /// Never 0, so no object is at null.
    const MARK: u64 = T::NUMBER + 1;
    const GENERATION: u64 = (Self::BYTES + 2 * GAP as u64).next_power_of_two();

    /// The first generation is left out, so that a pointer just before an object keeps its mark.
    #[inline(always)]
    fn address(slot: usize, low: u64) -> u64 {
        let low = (low % (1 << LOW_BITS)).max(Self::GENERATION);
        (slot as u64) << 32 | Self::MARK << LOW_BITS | low
    }

    /// The slot and the item that a pointer leads to.
    #[inline(always)]
    #[track_caller]
    fn find(&self, pointer: Pointer<T>) -> (usize, usize) {
        let address = pointer.address() as u64;
        let (slot, item) = (slot_of(address), (address & Self::PLACE) as usize / T::SIZE);
        match self.slots.get(slot) {
            Some(it) if it.tag == address & !Self::PLACE && item < it.object.as_ref().len() => {
                (slot, item)
            }
            _ => self.raise(address),
        }
    }

    #[cold]
    #[inline(never)]
    #[track_caller]
    fn raise(&self, address: u64) -> ! {
        self.fault(address).raise()
    }

    /// For an address that is in no object.
    fn fault(&self, address: u64) -> Fault {
        match self.slots.get(slot_of(address)) {
            _ if u64::from(address as u32) >> LOW_BITS != Self::MARK => {
                Fault::outside(address as usize)
            }
            Some(it) if slot_of(it.tag) == slot_of(address) && address + GAP as u64 >= it.tag => {
                Fault::OutOfBounds
            }
            _ => Fault::Freed,
        }
    }

    #[inline]
    fn allocate(&mut self) -> Option<u64> {
        let object = Pointer::<T::Object>::NULL.get(&Zeros);
        if let Some(vacant) = self.vacant.pop() {
            let slot = &mut self.slots[vacant as usize];
            let tag = Self::address(vacant as usize, (!slot.tag).wrapping_add(Self::GENERATION));
            *slot = Slot { tag, object };
            return Some(tag);
        }
        if self.slots.len() == self.slots.capacity() {
            self.grow()?;
        }
        let tag = Self::address(
            self.slots.len(),
            (self.era + 1).wrapping_mul(Self::GENERATION * 61),
        );
        self.slots.push(Slot { tag, object });
        Some(tag)
    }

    /// A `Vec` that grows by itself would leave a copy that is not wiped.
    #[cold]
    #[inline(never)]
    fn grow(&mut self) -> Option<()> {
        let (count, mut larger) = (self.slots.len(), Vec::new());
        let capacity = u32::try_from((count * 2).max(8)).ok()?;
        larger.try_reserve_exact(capacity as usize).ok()?;
        larger.extend_from_slice(&self.slots);
        drop(Wiped(core::mem::replace(&mut self.slots, larger)));
        Some(())
    }

    #[inline]
    #[track_caller]
    fn free(&mut self, address: u64) {
        match self.slots.get_mut(slot_of(address)) {
            Some(slot) if slot.tag == address => slot.tag = !address,
            _ => match self.fault(address) {
                Fault::Freed => Fault::FreedTwice,
                Fault::OutOfBounds => Fault::FreedInside,
                _ => Fault::NotAllocated,
            }
            .raise(),
        }
        self.vacant.push(slot_of(address) as u32);
    }
}

impl<T: Pooled> AnyPool for Pool<T> {
    fn each(&self, visit: &mut dyn FnMut(&[u8])) {
        let mut bytes = Wiped(alloc::vec![0; Self::BYTES as usize]);
        let all = self.slots.iter().enumerate();
        for (_, slot) in all.filter(|(index, it)| slot_of(it.tag) == *index) {
            Pointer::NULL.set(slot.object.clone(), &mut &mut bytes[..]);
            visit(&bytes);
        }
    }

    #[inline]
    fn shrink(&mut self) {
        if !self.slots.is_empty() && self.vacant.len() == self.slots.len() {
            (self.slots, self.vacant) = (Vec::new(), Vec::new());
            self.era += 1;
        }
    }
}

impl<T: Pooled> Index<Pointer<T>> for Heap<'_> {
    type Output = T;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn index(&self, pointer: Pointer<T>) -> &T {
        let pool = T::pool(&self.store.pools.0);
        let (slot, item) = pool.find(pointer);
        &pool.slots[slot].object.as_ref()[item]
    }
}

impl<T: Pooled> IndexMut<Pointer<T>> for Heap<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn index_mut(&mut self, pointer: Pointer<T>) -> &mut T {
        let pool = T::pool_mut(&mut self.store.pools.0);
        let (slot, item) = pool.find(pointer);
        &mut pool.slots[slot].object.as_mut()[item]
    }
}

/// The heap as a loop reads a pool, with one array already found.
pub struct PooledItems<'h, 'a, T> {
    start: usize,
    /// Empty if there is no such array.
    items: &'h [T],
    heap: &'h Heap<'a>,
}

impl<'a> Heap<'a> {
    /// Reads all that the heap does, and is quickest for the array that `pointer` is in.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn items<T: Pooled>(&self, pointer: Pointer<T>) -> PooledItems<'_, 'a, T> {
        let (start, heap) = (pointer.address() & !Pool::<T>::PLACE as usize, self);
        let slot = T::pool(&self.store.pools.0)
            .slots
            .get(slot_of(start as u64));
        let items = match slot {
            Some(slot) if slot.tag == start as u64 => slot.object.as_ref(),
            _ => {
                core::hint::cold_path();
                // Otherwise LLVM chooses without a branch, and each read waits for the tag.
                core::hint::black_box(());
                &[]
            }
        };
        PooledItems { start, items, heap }
    }
}

impl<T: Pooled> Index<Pointer<T>> for PooledItems<'_, '_, T> {
    type Output = T;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn index(&self, pointer: Pointer<T>) -> &T {
        match likely(
            self.items
                .get(pointer.address().wrapping_sub(self.start) / T::SIZE),
        ) {
            Some(item) => item,
            None => &self.heap[pointer],
        }
    }
}

/// A zeroed object, or null.
#[inline]
pub fn new<T: Pooled>(heap: &mut Heap) -> Pointer<T> {
    let address = T::pool_mut(&mut heap.store.pools.0).allocate();
    Pointer::from_address(address.unwrap_or(0) as usize)
}

#[inline]
#[track_caller]
pub fn delete<T: Pooled>(pointer: Pointer<T>, heap: &mut Heap) {
    if !pointer.is_null() {
        T::pool_mut(&mut heap.store.pools.0).free(pointer.address() as u64);
    }
}
