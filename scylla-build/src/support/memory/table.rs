//! The bytes of each block, by the number of its first window.

extern crate alloc;

use core::mem::{swap, take};
use core::ops::Range;

use self::alloc::vec::Vec;
use super::super::copies::{self, Wiped};
use super::access::likely;
use super::lazy::{Empty, Lazy};
use super::sharing::Shared;
use super::windows::{Origin, WINDOW};

/// A position in a block is found in 32 bits, where one that is before its start is at least this.
const LARGEST_QUICK: usize = u32::MAX as usize - WINDOW;

#[derive(Default)]
pub(super) struct Table {
    pub origin: Origin,
    /// One for each window.
    entries: Vec<Entry>,
    sidings: Lazy<Sidings>,
}

#[derive(Default)]
pub(super) struct Entry {
    /// While it is vacant, the least address that the next block may have.
    pub start: usize,
    /// Empty while they are set aside.
    pub bytes: Vec<u8>,
}

struct Sidings {
    /// The bytes that are not in their entries, by window.
    aside: Vec<Option<Aside>>,
    /// An empty one, for the next block that is frozen.
    spare: Option<Shared<Wiped<u8>>>,
}

enum Aside {
    /// A caller is looking at them.
    Frozen(Shared<Wiped<u8>>),
    /// There are more than `LARGEST_QUICK`.
    Huge(Vec<u8>),
}

impl Empty for Sidings {
    const EMPTY: Self = Sidings {
        aside: Vec::new(),
        spare: None,
    };
    const UNTOUCHED: &'static Self = &Self::EMPTY;
}

impl Entry {
    /// For an address in its window. One comparison of the end then does for both bounds.
    #[inline(always)]
    fn part(&self, address: usize, count: usize) -> Range<usize> {
        let at = (address as u32).wrapping_sub(self.start as u32) as usize;
        at..at.wrapping_add(count)
    }
}

impl Table {
    pub fn new(origin: Origin) -> Table {
        Table {
            origin,
            ..Table::default()
        }
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    /// The one for the window that has this address.
    #[inline(always)]
    pub fn entry_for(&self, address: usize) -> Option<&Entry> {
        likely(self.entries.get(self.origin.window_of(address)))
    }

    #[inline(always)]
    pub fn entry(&mut self, window: usize) -> &mut Entry {
        &mut self.entries[window]
    }

    /// The block that starts here and its window, if it is not set aside and its buffer is this small.
    #[inline(always)]
    pub fn small_block(&mut self, start: usize, capacity: usize) -> Option<(usize, &mut Entry)> {
        let window = self.origin.window_of(start);
        let is_it = |it: &&mut Entry| {
            it.start == start && !it.bytes.is_empty() && it.bytes.capacity() <= capacity
        };
        Some((window, likely(self.entries.get_mut(window).filter(is_it))?))
    }

    /// Finds most bytes: those in the first window of their block, unless they are set aside.
    #[inline(always)]
    pub fn part(&self, address: usize, count: usize) -> Option<&[u8]> {
        let entry = self.entry_for(address)?;
        likely(entry.bytes.get(entry.part(address, count)))
    }

    #[inline(always)]
    pub fn part_mut(&mut self, address: usize, count: usize) -> Option<&mut [u8]> {
        let entry = likely(self.entries.get_mut(self.origin.window_of(address)))?;
        let part = entry.part(address, count);
        likely(entry.bytes.get_mut(part))
    }

    /// As `memmove`, if `part` would find both sides.
    #[inline(always)]
    pub fn copy(&mut self, to: usize, from: usize, count: usize) -> Option<()> {
        let windows = [self.origin.window_of(to), self.origin.window_of(from)];
        if windows[0] == windows[1] {
            let entry = self.entries.get_mut(windows[0])?;
            let (written, read) = (entry.part(to, count), entry.part(from, count));
            (entry.bytes.get(written.clone())).and(entry.bytes.get(read.clone()))?;
            entry.bytes.copy_within(read, written.start);
        } else {
            let [target, source] = self.entries.get_disjoint_mut(windows).ok()?;
            let (written, read) = (target.part(to, count), source.part(from, count));
            (target.bytes.get_mut(written)?).copy_from_slice(source.bytes.get(read)?);
        }
        Some(())
    }

    #[inline]
    pub fn grow_to(&mut self, count: usize) -> Option<()> {
        self.entries.try_reserve(count - self.entries.len()).ok()?;
        while self.entries.len() < count {
            self.entries.push(Entry::default());
        }
        Some(())
    }

    #[inline(always)]
    pub fn start(&self, window: usize) -> usize {
        self.entries[window].start
    }

    #[inline(always)]
    fn aside(&self, window: usize) -> Option<&Aside> {
        self.sidings.aside.get(window)?.as_ref()
    }

    #[inline(always)]
    fn take_aside(&mut self, window: usize) -> Option<Aside> {
        self.sidings.if_touched()?.aside.get_mut(window)?.take()
    }

    #[inline]
    fn set_aside(&mut self, window: usize, bytes: Aside) {
        let aside = &mut self.sidings.aside;
        if aside.len() <= window {
            aside.resize_with(window + 1, || None);
        }
        aside[window] = Some(bytes);
    }

    #[inline]
    pub fn bytes(&self, window: usize) -> &[u8] {
        match self.aside(window) {
            Some(Aside::Frozen(bytes)) => bytes,
            Some(Aside::Huge(bytes)) => bytes,
            None => &self.entries[window].bytes,
        }
    }

    /// The caller may not make it huge.
    #[inline(always)]
    pub fn bytes_mut(&mut self, window: usize) -> &mut Vec<u8> {
        match self.entries[window].bytes.is_empty() {
            false => &mut self.entries[window].bytes,
            true => self.bytes_aside_mut(window),
        }
    }

    #[cold]
    #[inline(never)]
    fn bytes_aside_mut(&mut self, window: usize) -> &mut Vec<u8> {
        if let Some(Aside::Frozen(_)) = self.aside(window) {
            let bytes = self.take(window);
            self.put(window, bytes);
        }
        match (self.sidings.if_touched()).and_then(|it| it.aside.get_mut(window)) {
            Some(Some(Aside::Huge(bytes))) => bytes,
            _ => &mut self.entries[window].bytes,
        }
    }

    /// Whoever still looks at a frozen block keeps what it was.
    #[inline]
    pub fn take(&mut self, window: usize) -> Vec<u8> {
        match self.take_aside(window) {
            Some(Aside::Frozen(frozen)) => self.unshared(frozen),
            Some(Aside::Huge(bytes)) => bytes,
            None => take(&mut self.entries[window].bytes),
        }
    }

    fn unshared(&mut self, mut frozen: Shared<Wiped<u8>>) -> Vec<u8> {
        let Some(bytes) = Shared::get_mut(&mut frozen).map(|it| take(&mut it.0)) else {
            return take(&mut copies::of(&frozen).0);
        };
        self.sidings.spare = Some(frozen);
        bytes
    }

    /// For a window that has no bytes.
    #[inline]
    pub fn put(&mut self, window: usize, bytes: Vec<u8>) {
        match bytes.len() > LARGEST_QUICK {
            true => self.set_aside(window, Aside::Huge(bytes)),
            false => self.entries[window].bytes = bytes,
        }
    }

    /// Gives a window that has no bytes the block of another table, as it is.
    pub fn move_from(&mut self, other: &mut Table, old: usize, window: usize) {
        self.entries[window] = take(&mut other.entries[old]);
        if let Some(bytes) = other.take_aside(old) {
            self.set_aside(window, bytes);
        }
    }

    /// Shares the bytes as they are now. They are slower to read until they are thawed or written.
    #[inline]
    pub fn freeze(&mut self, window: usize) -> Shared<Wiped<u8>> {
        if let Some(Aside::Frozen(bytes)) = self.aside(window) {
            return Shared::clone(bytes);
        }
        let (mut bytes, spare) = (self.take(window), self.sidings.spare.take());
        let mut frozen = spare.unwrap_or_else(|| Shared::new(Wiped::empty()));
        let place = Shared::get_mut(&mut frozen).expect("a spare is not shared");
        swap(&mut place.0, &mut bytes);
        self.set_aside(window, Aside::Frozen(frozen.clone()));
        frozen
    }

    /// Does nothing while the bytes are still shared.
    #[inline]
    pub fn thaw(&mut self, window: usize) {
        if matches!(self.aside(window), Some(Aside::Frozen(it)) if Shared::strong_count(it) == 1) {
            let bytes = self.take(window);
            self.put(window, bytes);
        }
    }

    /// Whoever still looks at the bytes of a frozen block wipes them instead.
    #[inline(always)]
    pub fn wipe(&mut self, window: usize) {
        if self.entries[window].bytes.is_empty() {
            self.drop_frozen(window);
        }
        let bytes = &mut self.bytes_mut(window)[..];
        bytes.fill(0);
        core::hint::black_box(bytes);
    }

    #[cold]
    fn drop_frozen(&mut self, window: usize) {
        if let Some(Aside::Frozen(_)) = self.aside(window) {
            self.take_aside(window);
        }
    }
}
