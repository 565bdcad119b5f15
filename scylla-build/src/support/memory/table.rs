//! The bytes of each block, by the number of its first window.

extern crate alloc;

use self::alloc::collections::BTreeMap;
use self::alloc::vec::Vec;
use super::super::copies::{self, Wiped};
use super::sharing::Shared;
use super::windows::{Origin, WINDOW};

/// A position in a block is found in 32 bits, where one that is before its start is at least this.
const LARGEST_QUICK: usize = u32::MAX as usize - WINDOW;

#[derive(Default)]
pub(super) struct Table {
    origin: Origin,
    /// One for each window.
    entries: Vec<Entry>,
    /// The bytes that are not in their entries.
    aside: BTreeMap<usize, Aside>,
}

#[derive(Default)]
struct Entry {
    /// While it is vacant, the least address that the next block may have.
    start: usize,
    bytes: Vec<u8>,
}

enum Aside {
    /// A caller is looking at them.
    Frozen(Shared<Wiped<u8>>),
    /// There are more than `LARGEST_QUICK`.
    Huge(Vec<u8>),
}

/// LLVM does not take the hint from a cold call that may unwind.
#[inline(always)]
fn likely<T>(found: Option<T>) -> Option<T> {
    if found.is_none() {
        core::hint::cold_path();
    }
    found
}

impl Entry {
    /// For an address in its window. One comparison of the end then does for both bounds.
    #[inline(always)]
    fn part<const N: usize>(&self, address: usize) -> core::ops::Range<usize> {
        let at = (address as u32).wrapping_sub(self.start as u32) as usize;
        at..at.wrapping_add(N)
    }
}

impl Table {
    pub fn new(origin: Origin) -> Table {
        Table {
            origin,
            ..Table::default()
        }
    }

    /// Finds most bytes: those in the first window of their block, unless they are set aside.
    #[inline(always)]
    pub fn read<const N: usize>(&self, address: usize) -> Option<[u8; N]> {
        let entry = likely(self.entries.get(self.origin.window_of(address)))?;
        let bytes = likely(entry.bytes.get(entry.part::<N>(address)))?;
        bytes.first_chunk().copied()
    }

    #[inline(always)]
    pub fn write<const N: usize>(&mut self, address: usize, bytes: [u8; N]) -> Option<()> {
        let entry = self.entries.get_mut(self.origin.window_of(address))?;
        let part = entry.part::<N>(address);
        *entry.bytes.get_mut(part)?.first_chunk_mut()? = bytes;
        Some(())
    }

    /// The first address and the bytes of the block that `read` would look in.
    #[inline(always)]
    pub fn around(&self, address: usize) -> Option<(usize, &[u8])> {
        let entry = likely(self.entries.get(self.origin.window_of(address)))?;
        likely((!entry.bytes.is_empty()).then_some((entry.start, &entry.bytes)))
    }

    pub fn grow_to(&mut self, count: usize) -> Option<()> {
        self.entries.try_reserve(count - self.entries.len()).ok()?;
        self.entries.resize_with(count, Entry::default);
        Some(())
    }

    #[inline(always)]
    pub fn start(&self, window: usize) -> usize {
        self.entries[window].start
    }

    #[inline(always)]
    pub fn set_start(&mut self, window: usize, start: usize) {
        self.entries[window].start = start;
    }

    #[inline]
    pub fn bytes(&self, window: usize) -> &[u8] {
        match self.aside.get(&window) {
            Some(Aside::Frozen(bytes)) => bytes,
            Some(Aside::Huge(bytes)) => bytes,
            None => &self.entries[window].bytes,
        }
    }

    /// The caller may not make it huge.
    #[inline(always)]
    pub fn bytes_mut(&mut self, window: usize) -> &mut Vec<u8> {
        match self.aside.is_empty() {
            true => &mut self.entries[window].bytes,
            false => self.bytes_aside_mut(window),
        }
    }

    #[inline(never)]
    fn bytes_aside_mut(&mut self, window: usize) -> &mut Vec<u8> {
        if let Some(Aside::Frozen(_)) = self.aside.get(&window) {
            let bytes = self.take(window);
            self.put(window, bytes);
        }
        match self.aside.get_mut(&window) {
            Some(Aside::Huge(bytes)) => bytes,
            _ => &mut self.entries[window].bytes,
        }
    }

    /// Whoever still looks at a frozen block keeps what it was.
    pub fn take(&mut self, window: usize) -> Vec<u8> {
        match self.aside.remove(&window) {
            Some(Aside::Frozen(frozen)) => {
                let mut bytes = Shared::try_unwrap(frozen).unwrap_or_else(|it| copies::of(&it));
                core::mem::take(&mut bytes.0)
            }
            Some(Aside::Huge(bytes)) => bytes,
            None => core::mem::take(&mut self.entries[window].bytes),
        }
    }

    /// For a window that has no bytes.
    pub fn put(&mut self, window: usize, bytes: Vec<u8>) {
        match bytes.len() > LARGEST_QUICK {
            true => drop(self.aside.insert(window, Aside::Huge(bytes))),
            false => self.entries[window].bytes = bytes,
        }
    }

    /// Gives a window that has no bytes the block of another table, as it is.
    pub fn move_from(&mut self, other: &mut Table, old: usize, window: usize) {
        self.entries[window] = core::mem::take(&mut other.entries[old]);
        self.aside
            .extend(other.aside.remove(&old).map(|it| (window, it)));
    }

    /// Shares the bytes as they are now. They are slower to read until they are thawed or written.
    pub fn freeze(&mut self, window: usize) -> Shared<Wiped<u8>> {
        if let Some(Aside::Frozen(bytes)) = self.aside.get(&window) {
            return Shared::clone(bytes);
        }
        let bytes = Shared::new(Wiped(self.take(window)));
        self.aside.insert(window, Aside::Frozen(bytes.clone()));
        bytes
    }

    /// Does nothing while the bytes are still shared.
    pub fn thaw(&mut self, window: usize) {
        if matches!(self.aside.get(&window), Some(Aside::Frozen(it)) if Shared::strong_count(it) == 1)
        {
            self.bytes_mut(window);
        }
    }

    /// Whoever still looks at the bytes of a frozen block wipes them instead.
    pub fn wipe(&mut self, window: usize) {
        if let Some(Aside::Frozen(_)) = self.aside.get(&window) {
            self.aside.remove(&window);
        }
        let bytes = self.bytes_mut(window);
        bytes.fill(0);
        core::hint::black_box(bytes);
    }
}
