//! Blocks of bytes, each with bounds of its own, which only Rust sees.

extern crate alloc;

use core::ops::Range;

use self::alloc::collections::BTreeMap;
use super::super::boxes;
use super::super::copies::Wiped;
use super::super::memory_map::{HEAPS_MAY_MERGE, STATICS, STATICS_END, STATICS_START};
use super::faults::Fault;
use super::loans::Loans;
use super::sharing::{Shared, Territory};
use super::statics;
use super::table::Table;
use super::windows::{GAP, Need, Origin, State, Windows};

/// A vacant window keeps a buffer up to this size for its next block.
const LARGEST_SPARE: usize = 256;

#[derive(Default)]
pub struct Blocks {
    table: Table,
    windows: Windows,
    live: usize,
    /// The size of all blocks, if heaps may merge.
    weight: usize,
    territory: Option<Territory>,
    /// The blocks that came from other heaps, by the addresses that they have kept.
    adopted: BTreeMap<usize, Adopted>,
}

struct Adopted {
    window: usize,
    /// The start that the window had before, and gets back.
    least: usize,
    _territory: Option<Territory>,
}

/// Names one block for as long as that lives.
#[derive(Clone)]
pub struct Claim(usize);

impl Claim {
    pub fn start(&self) -> usize {
        self.0
    }
}

impl Blocks {
    #[inline(always)]
    pub fn read_quickly<const N: usize>(&self, address: usize) -> Option<[u8; N]> {
        self.table.read(address)
    }

    #[inline(always)]
    pub fn write_quickly<const N: usize>(&mut self, address: usize, bytes: [u8; N]) -> Option<()> {
        self.table.write(address, bytes)
    }

    #[inline(always)]
    pub fn around_quickly(&self, address: usize) -> Option<(usize, &[u8])> {
        self.table.around(address)
    }

    /// The first address and the bytes of the block that has this address.
    pub fn around(&self, address: usize) -> Option<(usize, &[u8])> {
        let (window, _) = self.span(address, 0).ok()?;
        Some((self.table.start(window), self.table.bytes(window)))
    }

    /// The first window of the block that this address belongs to, and its state.
    #[inline]
    fn locate(&self, address: usize) -> Option<(usize, State)> {
        self.windows.locate(address).or_else(|| {
            let (&start, block) = self.adopted.range(..=address).next_back()?;
            let is_near = address - start <= self.table.bytes(block.window).len() + GAP;
            let state = self.windows.state(block.window)?;
            (is_near || state == State::Away).then_some((block.window, state))
        })
    }

    /// The block that has all these bytes, and their positions in it.
    #[inline]
    fn span(&self, address: usize, count: usize) -> Result<(usize, Range<usize>), Fault> {
        let (window, state) = self.locate(address).ok_or(Fault::outside(address))?;
        let start = self.table.start(window);
        let room = (self.table.bytes(window).len()).checked_sub(address.wrapping_sub(start));
        match state {
            State::Away => Err(Fault::NotPassed),
            _ if address.saturating_add(GAP) < start || state == State::Vacant => Err(Fault::Freed),
            _ if room.is_none_or(|room| room < count) => Err(Fault::OutOfBounds),
            _ => Ok((window, address - start..address - start + count)),
        }
    }

    #[inline]
    pub fn read(&self, address: usize, into: &mut [u8]) -> Result<(), Fault> {
        if address < STATICS_END {
            let (object, at) = statics::find(address).ok_or(Fault::outside(address))?;
            return object.read(at, into);
        }
        let (window, part) = self.span(address, into.len())?;
        into.copy_from_slice(&self.table.bytes(window)[part]);
        Ok(())
    }

    #[inline]
    pub fn write(&mut self, address: usize, from: &[u8]) -> Result<(), Fault> {
        if address < STATICS_END {
            let (object, at) = statics::find(address).ok_or(Fault::outside(address))?;
            return object.write(at, from);
        }
        let (window, part) = self.span(address, from.len())?;
        self.table.bytes_mut(window)[part].copy_from_slice(from);
        Ok(())
    }

    /// As `memmove`, if both sides are blocks.
    pub fn copy_quickly(&mut self, to: usize, from: usize, count: usize) -> Option<()> {
        let (target, written) = self.span(to, count).ok()?;
        let (source, read) = self.span(from, count).ok()?;
        let mut bytes = core::mem::take(self.table.bytes_mut(target));
        match source == target {
            true => bytes.copy_within(read, written.start),
            false => bytes[written].copy_from_slice(&self.table.bytes(source)[read]),
        }
        *self.table.bytes_mut(target) = bytes;
        Some(())
    }

    pub fn fill_quickly(&mut self, address: usize, byte: u8, count: usize) -> Option<()> {
        let (window, part) = self.span(address, count).ok()?;
        self.table.bytes_mut(window)[part].fill(byte);
        Some(())
    }

    /// How many bytes there are from here to the end of the object.
    pub fn room(&self, address: usize) -> Result<usize, Fault> {
        if address < STATICS_END {
            let (object, at) = statics::find(address).ok_or(Fault::outside(address))?;
            return object.size().checked_sub(at).ok_or(Fault::OutOfBounds);
        }
        let (window, part) = self.span(address, 0)?;
        Ok(self.table.bytes(window).len() - part.start)
    }

    /// The addresses that the statics and the blocks may have.
    pub fn addresses(&self) -> Range<usize> {
        STATICS_START..self.windows.end()
    }

    /// Zeroed memory, if there is that much to be had. Most sizes are constants, which settle much of this.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn allocate(&mut self, size: usize, loans: &Loans) -> Option<usize> {
        if size > LARGEST_SPARE {
            return self.allocate_large(size, loans);
        }
        let (window, start) = self.find_room(size, loans)?;
        let bytes = self.table.bytes_mut(window);
        if bytes.try_reserve_exact(size).is_err() {
            self.retire(window, 0);
            return None;
        }
        bytes.resize(size, 0);
        Some(start)
    }

    #[inline(never)]
    fn allocate_large(&mut self, size: usize, loans: &Loans) -> Option<usize> {
        // The table must not grow for a size that is then refused.
        let zeros = boxes::try_zeroed(size, 0)?;
        let (window, start) = self.find_room(size, loans)?;
        self.table.put(window, zeros.into_vec());
        Some(start)
    }

    /// The same, for a variable: C may not free it.
    pub fn allocate_local(&mut self, size: usize, loans: &Loans) -> Option<Claim> {
        let start = self.allocate(size, loans)?;
        let window = self.windows.origin.window_of(start);
        self.windows.set_state(window, State::Local);
        Some(Claim(start))
    }

    /// The first window and the address of an empty block, which may grow to this size.
    #[inline(always)]
    fn find_room(&mut self, size: usize, loans: &Loans) -> Option<(usize, usize)> {
        let need = Need::of(size)?;
        let window = match self.windows.take_vacant(need) {
            Some(window) => window,
            None => self.add_windows(need, loans)?,
        };
        let start = need.start_in(self.windows.origin, window, self.table.start(window));
        self.table.set_start(window, start);
        self.windows.set_state(window, State::Allocated);
        self.live += 1;
        if HEAPS_MAY_MERGE {
            self.weight += size;
        }
        Some((window, start))
    }

    #[inline(never)]
    fn add_windows(&mut self, need: Need, loans: &Loans) -> Option<usize> {
        let before = self.windows.count();
        let (window, least) = self.windows.add(need, loans)?;
        let last = least.saturating_add(need.room());
        let has_strayed = (self.territory.as_ref()).is_some_and(|it| it.addresses().end <= last);
        if has_strayed || self.table.grow_to(self.windows.count()).is_none() {
            self.windows.truncate(before);
            return None;
        }
        self.table.set_start(window, least);
        Some(window)
    }

    #[inline(always)]
    fn vacate(&mut self, window: usize) {
        let bytes = self.table.bytes_mut(window);
        let size = bytes.len();
        match bytes.capacity() > LARGEST_SPARE {
            true => drop(self.table.take(window)),
            false => bytes.clear(),
        }
        self.retire(window, size);
    }

    #[inline(always)]
    fn retire(&mut self, window: usize, size: usize) {
        let start = self.table.start(window);
        let mut least = start.saturating_add(size + GAP + 1);
        if HEAPS_MAY_MERGE {
            self.weight = self.weight.saturating_sub(size);
            least = self.adopted.remove(&start).map_or(least, |it| it.least);
        }
        self.table.set_start(window, least);
        self.windows.vacate(window);
        self.live -= 1;
    }

    /// The window of the block that `malloc` gave this address.
    #[inline]
    fn allocated_at(&self, start: usize) -> Result<usize, Fault> {
        let (window, state) = self.locate(start).ok_or(Fault::NotAllocated)?;
        match (state, start.cmp(&self.table.start(window))) {
            (State::Vacant, _) | (_, core::cmp::Ordering::Less) => Err(Fault::FreedTwice),
            (State::Local, _) => Err(Fault::NotAllocated),
            (State::Away, _) => Err(Fault::NotPassed),
            (_, core::cmp::Ordering::Greater) => Err(Fault::FreedInside),
            _ => Ok(window),
        }
    }

    #[inline]
    pub fn free(&mut self, start: usize) -> Result<(), Fault> {
        let window = self.allocated_at(start)?;
        self.vacate(window);
        Ok(())
    }

    /// The bytes move to a new address without being copied, and their buffer grows as a `Vec`'s does.
    pub fn reallocate(
        &mut self,
        start: usize,
        size: usize,
        loans: &Loans,
    ) -> Result<Option<usize>, Fault> {
        let old = self.allocated_at(start)?;
        let bytes = self.table.bytes_mut(old);
        let (old_size, more) = (bytes.len(), size.saturating_sub(bytes.len()));
        let has_room = bytes.try_reserve(more).is_ok() || bytes.try_reserve_exact(more).is_ok();
        let Some((new, start)) = has_room.then(|| self.find_room(size, loans)).flatten() else {
            return Ok(None);
        };
        let mut bytes = self.table.take(old);
        bytes.resize(size, 0);
        if size < bytes.capacity() / 4 {
            bytes.shrink_to_fit();
        }
        self.retire(old, old_size);
        self.table.put(new, bytes);
        Ok(Some(start))
    }

    /// For the block that has this address.
    pub fn claim(&self, address: usize) -> Option<Claim> {
        let (window, _) = self.span(address, 0).ok()?;
        Some(Claim(self.table.start(window)))
    }

    fn window_claimed(&self, claim: &Claim) -> Option<usize> {
        let (window, state) = self.locate(claim.0)?;
        (state != State::Vacant && self.table.start(window) == claim.0).then_some(window)
    }

    pub fn is_live(&self, claim: &Claim) -> bool {
        self.window_claimed(claim).is_some()
    }

    /// Wipes and frees a block that the C does not know to be there, unless it has freed it itself.
    pub fn discard(&mut self, claim: Claim) {
        if let Some(window) = self.window_claimed(&claim) {
            self.table.wipe(window);
            self.vacate(window);
        }
    }

    /// Until `put`, nothing can reach the block.
    pub fn take(&mut self, claim: &Claim) -> Wiped<u8> {
        let Some(window) = self.window_claimed(claim) else {
            return Wiped::empty();
        };
        if self.locate(claim.0) == Some((window, State::Allocated)) {
            self.windows.set_state(window, State::Away);
        }
        Wiped(self.table.take(window))
    }

    pub fn put(&mut self, claim: &Claim, mut bytes: Wiped<u8>) {
        if let Some(window) = self.window_claimed(claim) {
            if self.locate(claim.0) == Some((window, State::Away)) {
                self.windows.set_state(window, State::Allocated);
            }
            self.table.put(window, core::mem::take(&mut bytes.0));
        }
    }

    /// Shares the block's bytes as they are now.
    pub fn freeze(&mut self, claim: &Claim) -> Option<Shared<Wiped<u8>>> {
        let window = self.window_claimed(claim)?;
        Some(self.table.freeze(window))
    }

    pub fn thaw(&mut self, claim: &Claim) {
        if let Some(window) = self.window_claimed(claim) {
            self.table.thaw(window);
        }
    }

    /// Visits the address and the bytes of each block.
    pub fn each(&self, visit: &mut dyn FnMut(usize, &[u8])) {
        for window in 0..self.windows.count() {
            visit(self.table.start(window), self.table.bytes(window));
        }
    }

    pub fn visit(&self, claim: &Claim, visit: &mut dyn FnMut(&[u8])) {
        if let Some(window) = self.window_claimed(claim) {
            visit(self.table.bytes(window));
        }
    }

    /// Visits a copy of each global that may have changed.
    pub fn each_global(visit: &mut dyn FnMut(&[u8])) {
        for global in STATICS.iter().filter(|it| it.is_mutable()) {
            let mut bytes = Wiped(alloc::vec![0; global.size()]);
            if global.read(0, &mut bytes).is_ok() {
                visit(&bytes);
            }
        }
    }

    /// Gives back the table's own memory if no block is left.
    pub fn shrink(&mut self) {
        if self.live == 0 && self.windows.count() > 0 {
            (self.table, self.windows) =
                (Table::new(self.windows.origin), self.windows.successor());
        }
    }

    /// None yet. Their addresses will be those of no other heap.
    pub fn within(territory: Territory) -> Blocks {
        let origin = Origin::at(territory.addresses().start);
        let mut blocks = Blocks {
            table: Table::new(origin),
            territory: Some(territory),
            ..Blocks::default()
        };
        blocks.windows.origin = origin;
        blocks
    }

    /// Takes over the blocks of `other`. Those of the smaller heap are slower to reach from now on.
    pub fn absorb(&mut self, mut other: Blocks) {
        if other.weight > self.weight {
            core::mem::swap(self, &mut other);
        }
        for old in 0..other.windows.count() {
            let Some(state) = other.windows.state(old).filter(|&it| it != State::Vacant) else {
                continue;
            };
            let (window, least) = self.find_room(0, &Loans::default()).expect("out of memory");
            let start = other.table.start(old);
            let _territory = match other.adopted.remove(&start) {
                Some(earlier) => earlier._territory,
                None => other.territory.clone(),
            };
            let adopted = Adopted {
                window,
                least,
                _territory,
            };
            self.adopted.insert(start, adopted);
            self.windows.set_state(window, state);
            self.table.move_from(&mut other.table, old, window);
        }
        self.weight += other.weight;
    }
}
