//! Blocks of bytes, each with bounds of its own, which only Rust sees.

extern crate alloc;

use core::ops::Range;

use self::alloc::{collections::BTreeMap, vec::Vec};
use super::super::boxes;
use super::super::copies::Wiped;
use super::super::memory_map::{HEAPS_MAY_MERGE, STATICS, STATICS_END, STATICS_START};
use super::access::likely;
use super::faults::Fault;
use super::lazy::{Empty, Lazy};
use super::loans::Loans;
use super::sharing::{Shared, Territory};
use super::statics;
use super::table::{Entry, Table};
use super::windows::{GAP, Need, Origin, State, WINDOW, Windows};

/// A vacant window keeps a buffer up to this size for its next block.
const LARGEST_SPARE: usize = 256;

#[derive(Default)]
pub struct Blocks {
    table: Table,
    ledger: Lazy<Ledger>,
    /// How often all has been freed and forgotten.
    era: usize,
}

/// All that most reads and writes do not need.
struct Ledger {
    windows: Windows,
    live: usize,
    /// The size of all blocks, if heaps may merge.
    weight: usize,
    territory: Option<Territory>,
    /// The blocks that came from other heaps, by the addresses that they have kept.
    adopted: BTreeMap<usize, Adopted>,
}

impl Empty for Ledger {
    const EMPTY: Self = Ledger {
        windows: Windows::NONE,
        live: 0,
        weight: 0,
        territory: None,
        adopted: BTreeMap::new(),
    };
    const UNTOUCHED: &'static Self = &Self::EMPTY;
}

impl Ledger {
    /// For a window whose block had this size.
    #[inline(always)]
    fn retire(&mut self, window: usize, entry: &mut Entry, size: usize) {
        let mut least = entry.start.saturating_add(size + GAP + 1);
        if HEAPS_MAY_MERGE {
            self.weight = self.weight.saturating_sub(size);
            if !self.adopted.is_empty() {
                least = self
                    .adopted
                    .remove(&entry.start)
                    .map_or(least, |it| it.least);
            }
        }
        entry.start = least;
        self.live -= 1;
        self.windows.vacate(window);
    }

    #[inline(never)]
    fn add_windows(
        &mut self,
        need: Need,
        table: &mut Table,
        era: usize,
        loans: &Loans,
    ) -> Option<usize> {
        let before = self.windows.count();
        let (window, base) = self.windows.add(need, table.origin, loans)?;
        // C that hashes addresses needs their low bits to differ.
        let least =
            base + GAP + (window * 16).wrapping_add(era.wrapping_mul(4096 + 16)) % (WINDOW / 4);
        let last = least.saturating_add(need.room());
        let has_strayed = (self.territory.as_ref()).is_some_and(|it| it.addresses().end <= last);
        if has_strayed || table.grow_to(self.windows.count()).is_none() {
            self.windows.truncate(before);
            return None;
        }
        table.entry(window).start = least;
        Some(window)
    }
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
        self.table.part(address, N)?.first_chunk().copied()
    }

    #[inline(always)]
    pub fn write_quickly<const N: usize>(&mut self, address: usize, bytes: [u8; N]) -> Option<()> {
        *self.table.part_mut(address, N)?.first_chunk_mut()? = bytes;
        Some(())
    }

    /// These bytes, if they are as quick to find as most.
    #[inline(always)]
    pub fn part_mut(&mut self, address: usize, count: usize) -> Option<&mut [u8]> {
        self.table.part_mut(address, count)
    }

    /// The first address and the bytes of the block that `read_quickly` would look in.
    #[inline(always)]
    pub fn around_quickly(&self, address: usize) -> Option<(usize, &[u8])> {
        let entry = self.table.entry_for(address)?;
        likely((!entry.bytes.is_empty()).then_some((entry.start, &entry.bytes)))
    }

    /// The same for any block whose addresses this is among.
    #[inline]
    pub fn around(&self, address: usize) -> Option<(usize, &[u8])> {
        let (window, _) = self.locate(address)?;
        Some((self.table.start(window), self.table.bytes(window)))
    }

    /// Takes the bytes that `around` would find, unless they are set aside. With them come their
    /// first address and their window.
    #[inline(always)]
    pub fn lend(&mut self, address: usize) -> Option<(usize, usize, Vec<u8>)> {
        let window = match self.around_quickly(address) {
            Some(_) => self.table.origin.window_of(address),
            None => self.locate(address)?.0,
        };
        let entry = self.table.entry(window);
        (!entry.bytes.is_empty()).then(|| (entry.start, window, core::mem::take(&mut entry.bytes)))
    }

    #[inline(always)]
    pub fn take_back(&mut self, window: usize, bytes: Vec<u8>) {
        // What was left in their place has nothing to free.
        core::mem::forget(core::mem::replace(
            &mut self.table.entry(window).bytes,
            bytes,
        ));
    }

    /// The first window of the block that this address belongs to, and its state.
    #[inline(always)]
    fn locate(&self, address: usize) -> Option<(usize, State)> {
        match (self.ledger.windows).locate(self.table.origin.window_of(address)) {
            None if HEAPS_MAY_MERGE => self.locate_adopted(address),
            found => found,
        }
    }

    #[inline(never)]
    fn locate_adopted(&self, address: usize) -> Option<(usize, State)> {
        let (&start, block) = self.ledger.adopted.range(..=address).next_back()?;
        let is_near = address - start <= self.table.bytes(block.window).len() + GAP;
        let state = self.ledger.windows.state(block.window)?;
        (is_near || state == State::Away).then_some((block.window, state))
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
    #[inline(always)]
    pub fn copy_quickly(&mut self, to: usize, from: usize, count: usize) -> Option<()> {
        match likely(self.table.copy(to, from, count)) {
            None => self.copy(to, from, count),
            done => done,
        }
    }

    #[inline(never)]
    fn copy(&mut self, to: usize, from: usize, count: usize) -> Option<()> {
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

    /// As `memset`, if this is a block.
    pub fn fill(&mut self, address: usize, byte: u8, count: usize) -> Option<()> {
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
    #[inline]
    pub fn addresses(&self) -> Range<usize> {
        STATICS_START..self.table.origin.end(self.table.count())
    }

    /// Zeroed memory, if there is that much to be had. Most sizes are constants, which settle much of this.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn allocate(&mut self, size: usize, loans: &Loans) -> Option<usize> {
        self.allocate_as(State::Allocated, size, loans)
    }

    /// The same, for a variable: C may not free it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn allocate_local(&mut self, size: usize, loans: &Loans) -> Option<Claim> {
        self.allocate_as(State::Local, size, loans).map(Claim)
    }

    #[inline(always)]
    fn allocate_as(&mut self, state: State, size: usize, loans: &Loans) -> Option<usize> {
        if size > LARGEST_SPARE {
            return self.allocate_large(state, size, loans);
        }
        let (window, start) = self.find_room(state, size, loans)?;
        let bytes = &mut self.table.entry(window).bytes;
        if bytes.capacity() < size && bytes.try_reserve_exact(size).is_err() {
            self.retire(window, 0);
            return None;
        }
        // It is empty already, but LLVM does not know.
        bytes.clear();
        bytes.extend(core::iter::repeat_n(0, size));
        Some(start)
    }

    #[inline(never)]
    fn allocate_large(&mut self, state: State, size: usize, loans: &Loans) -> Option<usize> {
        // The table must not grow for a size that is then refused.
        let zeros = boxes::try_zeroed(size, 0)?;
        let (window, start) = self.find_room(state, size, loans)?;
        self.table.put(window, zeros.into_vec());
        Some(start)
    }

    /// The first window and the address of an empty block, which may grow to this size.
    #[inline(always)]
    fn find_room(&mut self, state: State, size: usize, loans: &Loans) -> Option<(usize, usize)> {
        let (need, ledger, origin) = (Need::of(size)?, &mut *self.ledger, self.table.origin);
        let window = match ledger.windows.take_vacant(need) {
            Some(window) => window,
            None => ledger.add_windows(need, &mut self.table, self.era, loans)?,
        };
        ledger.windows.set_state(window, state);
        ledger.live += 1;
        if HEAPS_MAY_MERGE {
            ledger.weight += size;
        }
        let entry = self.table.entry(window);
        entry.start = need.start_in(origin, window, entry.start);
        Some((window, entry.start))
    }

    #[inline(always)]
    fn vacate(&mut self, window: usize) {
        let bytes = self.table.bytes_mut(window);
        let size = bytes.len();
        match bytes.capacity() > LARGEST_SPARE {
            true => self.drop_bytes(window),
            false => bytes.clear(),
        }
        self.retire(window, size);
    }

    #[inline(never)]
    fn drop_bytes(&mut self, window: usize) {
        self.table.take(window);
    }

    #[inline(always)]
    fn retire(&mut self, window: usize, size: usize) {
        self.ledger.retire(window, self.table.entry(window), size);
    }

    /// The window of the block that `malloc` gave this address.
    #[inline(always)]
    fn allocated_at(&self, start: usize) -> Result<usize, Fault> {
        let (window, state) = self.locate(start).ok_or(Fault::NotAllocated)?;
        if state == State::Allocated && start == self.table.start(window) {
            return Ok(window);
        }
        core::hint::cold_path();
        match (state, start.cmp(&self.table.start(window))) {
            (State::Vacant, _) | (_, core::cmp::Ordering::Less) => Err(Fault::FreedTwice),
            (State::Local, _) => Err(Fault::NotAllocated),
            (State::Away, _) => Err(Fault::NotPassed),
            (State::Allocated, _) => Err(Fault::FreedInside),
        }
    }

    #[inline]
    pub fn free(&mut self, start: usize) -> Result<(), Fault> {
        if let Some((window, entry)) = self.table.small_block(start, LARGEST_SPARE) {
            let (ledger, size) = (&mut *self.ledger, entry.bytes.len());
            if ledger.windows.state(window) == Some(State::Allocated) {
                entry.bytes.clear();
                ledger.retire(window, entry, size);
                return Ok(());
            }
        }
        self.free_any(start)
    }

    #[inline(never)]
    fn free_any(&mut self, start: usize) -> Result<(), Fault> {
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
        let room = has_room.then(|| self.find_room(State::Allocated, size, loans));
        let Some((new, start)) = room.flatten() else {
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
    #[inline]
    pub fn claim(&self, address: usize) -> Option<Claim> {
        if self.table.part(address, 1).is_some() {
            return self.table.entry_for(address).map(|it| Claim(it.start));
        }
        let (window, _) = self.span(address, 0).ok()?;
        Some(Claim(self.table.start(window)))
    }

    #[inline(always)]
    fn window_claimed(&self, claim: &Claim) -> Option<usize> {
        let (window, state) = self.locate(claim.0)?;
        (state != State::Vacant && self.table.start(window) == claim.0).then_some(window)
    }

    pub fn is_live(&self, claim: &Claim) -> bool {
        self.window_claimed(claim).is_some()
    }

    /// Wipes and frees a block that the C does not know to be there, unless it has freed it itself.
    #[inline]
    pub fn discard(&mut self, claim: Claim) {
        let Some((window, entry)) = self.table.small_block(claim.0, LARGEST_SPARE) else {
            return self.discard_any(claim);
        };
        let size = entry.bytes.len();
        self.ledger.retire(window, entry, size);
        entry.bytes.fill(0);
        core::hint::black_box(entry.bytes.as_ptr());
        entry.bytes.clear();
    }

    #[inline(never)]
    fn discard_any(&mut self, claim: Claim) {
        if let Some(window) = self.window_claimed(&claim) {
            self.table.wipe(window);
            self.vacate(window);
        }
    }

    /// Until `put`, nothing can reach the block.
    #[inline]
    pub fn take(&mut self, claim: &Claim) -> Wiped<u8> {
        let Some(window) = self.window_claimed(claim) else {
            return Wiped::empty();
        };
        if self.locate(claim.0) == Some((window, State::Allocated)) {
            self.ledger.windows.set_state(window, State::Away);
        }
        Wiped(self.table.take(window))
    }

    #[inline]
    pub fn put(&mut self, claim: &Claim, mut bytes: Wiped<u8>) {
        if let Some(window) = self.window_claimed(claim) {
            if self.locate(claim.0) == Some((window, State::Away)) {
                self.ledger.windows.set_state(window, State::Allocated);
            }
            self.table.put(window, core::mem::take(&mut bytes.0));
        }
    }

    /// Shares the block's bytes as they are now.
    #[inline]
    pub fn freeze(&mut self, claim: &Claim) -> Option<Shared<Wiped<u8>>> {
        let window = self.window_claimed(claim)?;
        Some(self.table.freeze(window))
    }

    #[inline]
    pub fn thaw(&mut self, claim: &Claim) {
        if let Some(window) = self.window_claimed(claim) {
            self.table.thaw(window);
        }
    }

    /// Visits the address and the bytes of each block.
    pub fn each(&self, visit: &mut dyn FnMut(usize, &[u8])) {
        for window in 0..self.ledger.windows.count() {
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
    #[inline]
    pub fn shrink(&mut self) {
        if self.ledger.live == 0 && self.table.count() > 0 {
            self.start_again();
        }
    }

    #[cold]
    fn start_again(&mut self) {
        self.table = Table::default();
        self.ledger = Lazy::default();
        self.era = self.era.wrapping_add(1);
    }

    /// None yet. Their addresses will be those of no other heap.
    pub fn within(territory: Territory) -> Blocks {
        let origin = Origin::at(territory.addresses().start);
        let mut blocks = Blocks {
            table: Table::new(origin),
            ..Blocks::default()
        };
        blocks.ledger.territory = Some(territory);
        blocks
    }

    /// Takes over the blocks of `other`. Those of the smaller heap are slower to reach from now on.
    pub fn absorb(&mut self, mut other: Blocks) {
        if other.ledger.weight > self.ledger.weight {
            core::mem::swap(self, &mut other);
        }
        for old in 0..other.ledger.windows.count() {
            let Some(state) = other
                .ledger
                .windows
                .state(old)
                .filter(|&it| it != State::Vacant)
            else {
                continue;
            };
            let room = self.find_room(state, 0, &Loans::default());
            let (window, least) = room.expect("out of memory");
            let start = other.table.start(old);
            let _territory = match other.ledger.adopted.remove(&start) {
                Some(earlier) => earlier._territory,
                None => other.ledger.territory.clone(),
            };
            let adopted = Adopted {
                window,
                least,
                _territory,
            };
            self.ledger.adopted.insert(start, adopted);
            self.table.move_from(&mut other.table, old, window);
        }
        self.ledger.weight += other.ledger.weight;
    }
}
