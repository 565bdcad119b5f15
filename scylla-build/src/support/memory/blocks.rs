//! Blocks of bytes, each with bounds of its own, which only Rust sees.
//!
//! The addresses after those of the statics are cut into windows, so the high bits of an address
//! are the number of its block. Each block that a window holds in turn starts further into it, which
//! leaves a stale pointer out of bounds. A large block takes several windows.

extern crate alloc;

use core::ops::Range;

use self::alloc::collections::BTreeMap;
use self::alloc::vec::Vec;
use super::super::boxes;
use super::super::copies::{self, Wiped};
use super::super::memory_map::{LEAST_ALIGNMENT, STATICS, STATICS_END, STATICS_START};
use super::faults::Fault;
use super::loans::Loans;
use super::pointers::WORD;
use super::sharing::Shared;
use super::statics;

const WINDOW: usize = if WORD == 8 { 1 << 22 } else { 1 << 10 };
const FIRST_WINDOW: usize = STATICS_END.div_ceil(WINDOW);

/// Lies before each block. A pointer into it has run out of bounds, and one before it is stale.
const GAP: usize = 64;

/// A vacant window keeps a buffer up to this size for its next block.
const LARGEST_SPARE: usize = 256;

#[derive(Default)]
pub struct Blocks {
    /// One for each window.
    table: Vec<Block>,
    windows: Vec<Window>,
    /// The first windows of the vacant runs, for each power of two that they may number.
    vacant: Vec<Vec<usize>>,
    /// The bytes of the blocks that a caller is looking at, by window.
    frozen: BTreeMap<usize, Shared<Wiped<u8>>>,
    live: usize,
    /// How often all has been freed and the table dropped.
    era: usize,
}

#[derive(Default)]
struct Block {
    /// While it is vacant, the least address that the next may have.
    start: usize,
    bytes: Vec<u8>,
}

#[derive(Clone, Copy)]
enum Window {
    First {
        power: u8,
        state: State,
    },
    Later {
        back: u32,
    },
    /// A caller's slice has these addresses.
    Skipped,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Vacant,
    Allocated,
    Local,
    /// Allocated, but its bytes have been taken.
    Away,
}

/// Names one block for as long as that lives.
pub struct Claim(usize);

impl Claim {
    pub fn start(&self) -> usize {
        self.0
    }
}

#[inline(always)]
fn window_of(address: usize) -> usize {
    (address / WINDOW).wrapping_sub(FIRST_WINDOW)
}

fn address_of(window: usize) -> Option<usize> {
    FIRST_WINDOW.checked_add(window)?.checked_mul(WINDOW)
}

/// An object's alignment divides its size.
fn alignment_for(size: usize) -> usize {
    LEAST_ALIGNMENT.max(1 << size.trailing_zeros().min(12))
}

impl Blocks {
    /// Finds most bytes: those in the first window of their block, unless that is frozen.
    #[inline(always)]
    pub fn read_quickly<const N: usize>(&self, address: usize) -> Option<[u8; N]> {
        let block = self.table.get(window_of(address))?;
        let at = address.wrapping_sub(block.start);
        block.bytes.get(at..)?.first_chunk().copied()
    }

    #[inline(always)]
    pub fn write_quickly<const N: usize>(&mut self, address: usize, bytes: [u8; N]) -> Option<()> {
        let block = self.table.get_mut(window_of(address))?;
        let at = address.wrapping_sub(block.start);
        *block.bytes.get_mut(at..)?.first_chunk_mut()? = bytes;
        Some(())
    }

    /// The first window of the run that has this address, and the state of its block.
    #[inline]
    fn locate(&self, address: usize) -> Option<(usize, State)> {
        let mut window = window_of(address);
        if let Window::Later { back } = self.windows.get(window)? {
            window -= *back as usize;
        }
        match self.windows[window] {
            Window::First { state, .. } => Some((window, state)),
            Window::Later { .. } | Window::Skipped => None,
        }
    }

    fn bytes_in(&self, window: usize) -> &[u8] {
        match self.frozen.get(&window) {
            Some(bytes) => bytes,
            None => &self.table[window].bytes,
        }
    }

    /// Whoever still looks at a frozen block keeps what it was.
    fn bytes_in_mut(&mut self, window: usize) -> &mut Vec<u8> {
        if !self.frozen.is_empty() {
            if let Some(frozen) = self.frozen.remove(&window) {
                let mut bytes = Shared::try_unwrap(frozen).unwrap_or_else(|it| copies::of(&it));
                self.table[window].bytes = core::mem::take(&mut bytes.0);
            }
        }
        &mut self.table[window].bytes
    }

    /// The block that has all these bytes, and their positions in it.
    #[inline]
    fn span(&self, address: usize, count: usize) -> Result<(usize, Range<usize>), Fault> {
        let (window, state) = self.locate(address).ok_or(Fault::outside(address))?;
        let start = self.table[window].start;
        let room = (self.bytes_in(window).len()).checked_sub(address.wrapping_sub(start));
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
        into.copy_from_slice(&self.bytes_in(window)[part]);
        Ok(())
    }

    #[inline]
    pub fn write(&mut self, address: usize, from: &[u8]) -> Result<(), Fault> {
        if address < STATICS_END {
            let (object, at) = statics::find(address).ok_or(Fault::outside(address))?;
            return object.write(at, from);
        }
        let (window, part) = self.span(address, from.len())?;
        self.bytes_in_mut(window)[part].copy_from_slice(from);
        Ok(())
    }

    /// As `memmove`, if both sides are blocks.
    pub fn copy_quickly(&mut self, to: usize, from: usize, count: usize) -> Option<()> {
        let (target, written) = self.span(to, count).ok()?;
        let (source, read) = self.span(from, count).ok()?;
        let mut bytes = core::mem::take(self.bytes_in_mut(target));
        match source == target {
            true => bytes.copy_within(read, written.start),
            false => bytes[written].copy_from_slice(&self.bytes_in(source)[read]),
        }
        self.table[target].bytes = bytes;
        Some(())
    }

    pub fn fill_quickly(&mut self, address: usize, byte: u8, count: usize) -> Option<()> {
        let (window, part) = self.span(address, count).ok()?;
        self.bytes_in_mut(window)[part].fill(byte);
        Some(())
    }

    /// How many bytes there are from here to the end of the object.
    pub fn room(&self, address: usize) -> Result<usize, Fault> {
        if address < STATICS_END {
            let (object, at) = statics::find(address).ok_or(Fault::outside(address))?;
            return object.size().checked_sub(at).ok_or(Fault::OutOfBounds);
        }
        let (window, part) = self.span(address, 0)?;
        Ok(self.bytes_in(window).len() - part.start)
    }

    /// The addresses that the statics and the blocks may have.
    pub fn addresses(&self) -> Range<usize> {
        STATICS_START..(FIRST_WINDOW + self.table.len()) * WINDOW
    }

    /// Zeroed memory, if there is that much to be had.
    #[inline]
    pub fn allocate(&mut self, size: usize, loans: &Loans) -> Option<usize> {
        // The table must not grow for a size that is then refused.
        let large = match size > LARGEST_SPARE {
            true => Some(boxes::try_zeroed(size, 0)?),
            false => None,
        };
        let window = self.find_room(size, loans)?;
        let bytes = &mut self.table[window].bytes;
        match large {
            Some(zeros) => *bytes = zeros.into_vec(),
            None if bytes.try_reserve_exact(size).is_ok() => bytes.resize(size, 0),
            None => {
                self.vacate(window);
                return None;
            }
        }
        Some(self.table[window].start)
    }

    /// The same, for a variable: C may not free it.
    pub fn allocate_local(&mut self, size: usize, loans: &Loans) -> Option<Claim> {
        let start = self.allocate(size, loans)?;
        self.set_state(window_of(start), State::Local);
        Some(Claim(start))
    }

    fn set_state(&mut self, window: usize, new: State) {
        if let Window::First { state, .. } = &mut self.windows[window] {
            *state = new;
        }
    }

    /// Occupies a run of windows with an empty block, which may grow to this size.
    #[inline]
    fn find_room(&mut self, size: usize, loans: &Loans) -> Option<usize> {
        let alignment = alignment_for(size);
        let needed = size.checked_add(alignment + 2 * GAP)?.div_ceil(WINDOW);
        let power = needed.next_power_of_two().trailing_zeros() as usize;
        let window = match self.vacant.get_mut(power).and_then(Vec::pop) {
            Some(window) => window,
            None => self.add_windows(power, loans)?,
        };
        let base = (FIRST_WINDOW + window) * WINDOW;
        let block = &mut self.table[window];
        let aligned = |at: usize| ((base + at + alignment - 1) & !(alignment - 1)) - base;
        let next = aligned((block.start - base).min(WINDOW));
        // Only the first window is found quickly, and an address must not lead into the next run.
        let fits = next < WINDOW && next + size < WINDOW << power;
        block.start = base + if fits { next } else { aligned(GAP) };
        self.set_state(window, State::Allocated);
        self.live += 1;
        Some(window)
    }

    #[cold]
    fn add_windows(&mut self, power: usize, loans: &Loans) -> Option<usize> {
        let (mut first, count) = (self.table.len(), 1usize << power);
        while let Some(lent) = loans.first_in(address_of(first)?..address_of(first + count)?) {
            first = window_of(lent.end) + 1;
        }
        let added = first + count - self.table.len();
        self.table.try_reserve(added).ok()?;
        self.windows.try_reserve(added).ok()?;
        self.table.resize_with(first + count, Block::default);
        self.windows.resize(first, Window::Skipped);
        let (power, state) = (power as u8, State::Vacant);
        self.windows.push(Window::First { power, state });
        (self.windows).extend((1..count as u32).map(|back| Window::Later { back }));
        // C that hashes addresses needs their low bits to differ.
        let scatter = (first * 16 + self.era.wrapping_mul(4096 + 16)) % (WINDOW / 4);
        self.table[first].start = address_of(first)? + GAP + scatter;
        Some(first)
    }

    #[inline]
    fn vacate(&mut self, window: usize) {
        let bytes = self.bytes_in_mut(window);
        let size = bytes.len();
        bytes.clear();
        if bytes.capacity() > LARGEST_SPARE {
            *bytes = Vec::new();
        }
        self.retire(window, size);
    }

    #[inline]
    fn retire(&mut self, window: usize, size: usize) {
        let block = &mut self.table[window];
        block.start = block.start.saturating_add(size + GAP + 1);
        if let Window::First { power, state } = &mut self.windows[window] {
            *state = State::Vacant;
            let power = usize::from(*power);
            if power >= self.vacant.len() {
                self.vacant.resize_with(power + 1, Vec::new);
            }
            self.vacant[power].push(window);
        }
        self.live -= 1;
    }

    /// The window of the block that `malloc` gave this address.
    #[inline]
    fn allocated_at(&self, start: usize) -> Result<usize, Fault> {
        let (window, state) = self.locate(start).ok_or(Fault::NotAllocated)?;
        match (state, start.cmp(&self.table[window].start)) {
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
        let bytes = self.bytes_in_mut(old);
        let (old_size, more) = (bytes.len(), size.saturating_sub(bytes.len()));
        let has_room = bytes.try_reserve(more).is_ok() || bytes.try_reserve_exact(more).is_ok();
        let Some(new) = has_room.then(|| self.find_room(size, loans)).flatten() else {
            return Ok(None);
        };
        let mut bytes = core::mem::take(&mut self.table[old].bytes);
        bytes.resize(size, 0);
        if size < bytes.capacity() / 4 {
            bytes.shrink_to_fit();
        }
        self.retire(old, old_size);
        self.table[new].bytes = bytes;
        Ok(Some(self.table[new].start))
    }

    /// For the block that has this address.
    pub fn claim(&self, address: usize) -> Option<Claim> {
        let (window, _) = self.span(address, 0).ok()?;
        Some(Claim(self.table[window].start))
    }

    fn window_claimed(&self, claim: &Claim) -> Option<usize> {
        let (window, state) = self.locate(claim.0)?;
        (state != State::Vacant && self.table[window].start == claim.0).then_some(window)
    }

    pub fn is_live(&self, claim: &Claim) -> bool {
        self.window_claimed(claim).is_some()
    }

    /// Wipes and frees a block that the C does not know to be there, unless it has freed it itself.
    pub fn discard(&mut self, claim: Claim) {
        if let Some(window) = self.window_claimed(&claim) {
            self.frozen.remove(&window);
            let bytes = &mut self.table[window].bytes;
            bytes.fill(0);
            core::hint::black_box(bytes);
            self.vacate(window);
        }
    }

    /// Until `put`, nothing can reach the block.
    pub fn take(&mut self, claim: &Claim) -> Wiped<u8> {
        let Some(window) = self.window_claimed(claim) else {
            return Wiped::empty();
        };
        if self.locate(claim.0) == Some((window, State::Allocated)) {
            self.set_state(window, State::Away);
        }
        Wiped(core::mem::take(self.bytes_in_mut(window)))
    }

    pub fn put(&mut self, claim: &Claim, mut bytes: Wiped<u8>) {
        if let Some(window) = self.window_claimed(claim) {
            if self.locate(claim.0) == Some((window, State::Away)) {
                self.set_state(window, State::Allocated);
            }
            self.table[window].bytes = core::mem::take(&mut bytes.0);
        }
    }

    /// Shares the block's bytes as they are now. It is slower to read until it is thawed or written.
    pub fn freeze(&mut self, claim: &Claim) -> Option<Shared<Wiped<u8>>> {
        let window = self.window_claimed(claim)?;
        let bytes = &mut self.table[window].bytes;
        let frozen = self.frozen.entry(window);
        Some(Shared::clone(frozen.or_insert_with(|| {
            Shared::new(Wiped(core::mem::take(bytes)))
        })))
    }

    /// Does nothing while its bytes are still shared.
    pub fn thaw(&mut self, claim: &Claim) {
        if let Some(window) = self.window_claimed(claim) {
            if (self.frozen.get(&window)).is_some_and(|it| Shared::strong_count(it) == 1) {
                self.bytes_in_mut(window);
            }
        }
    }

    /// Visits the address and the bytes of each block.
    pub fn each(&self, visit: &mut dyn FnMut(usize, &[u8])) {
        for (window, block) in self.table.iter().enumerate() {
            visit(block.start, self.bytes_in(window));
        }
    }

    pub fn visit(&self, claim: &Claim, visit: &mut dyn FnMut(&[u8])) {
        if let Some(window) = self.window_claimed(claim) {
            visit(self.bytes_in(window));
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
        if self.live == 0 && !self.table.is_empty() {
            let era = self.era.wrapping_add(1);
            *self = Blocks::default();
            self.era = era;
        }
    }
}
