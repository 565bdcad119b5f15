//! Gives each block its addresses.
//!
//! Those after the statics' are cut into windows, so the high bits of an address are the number of
//! its block. Each block that a window holds in turn starts further into it, which leaves a stale
//! pointer out of bounds. A large block takes a run of several windows.

extern crate alloc;

use self::alloc::vec::Vec;
use super::super::memory_map::{HEAPS_MAY_MERGE, LEAST_ALIGNMENT, STATICS_END};
use super::loans::Loans;
use super::pointers::WORD;

pub(super) const WINDOW: usize = if WORD == 8 { 1 << 22 } else { 1 << 10 };
const FIRST_WINDOW: usize = STATICS_END.div_ceil(WINDOW);

/// Lies before each block. A pointer into it has run out of bounds, and one before it is stale.
pub(super) const GAP: usize = 64;

pub(super) struct Windows {
    all: Vec<Window>,
    /// The vacant runs of one window.
    vacant: Vec<usize>,
    /// The first windows of the longer ones, for each power of two that they may number.
    vacant_runs: Vec<Vec<usize>>,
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
pub(super) enum State {
    Vacant,
    Allocated,
    Local,
    /// Allocated, but its bytes have been taken.
    Away,
}

/// Where a heap's windows start. That differs between heaps only if they may have to merge.
#[derive(Clone, Copy)]
pub(super) struct Origin(usize);

impl Default for Origin {
    fn default() -> Origin {
        Origin(FIRST_WINDOW)
    }
}

impl Origin {
    pub fn at(address: usize) -> Origin {
        Origin(address / WINDOW)
    }

    #[inline(always)]
    fn first_window(self) -> usize {
        if HEAPS_MAY_MERGE {
            self.0
        } else {
            FIRST_WINDOW
        }
    }

    /// Where the addresses of so many windows end, as far as a program's own memory could have them too.
    #[inline]
    pub fn end(self, count: usize) -> usize {
        match self.first_window() {
            FIRST_WINDOW => (FIRST_WINDOW + count) * WINDOW,
            _ => STATICS_END,
        }
    }

    #[inline(always)]
    pub fn window_of(self, address: usize) -> usize {
        (address / WINDOW).wrapping_sub(self.first_window())
    }

    #[inline]
    fn address_of(self, window: usize) -> Option<usize> {
        self.first_window().checked_add(window)?.checked_mul(WINDOW)
    }
}

/// What a block of one size asks of its run.
#[derive(Clone, Copy)]
pub(super) struct Need {
    size: usize,
    alignment: usize,
    power: usize,
}

impl Need {
    #[inline(always)]
    pub fn of(size: usize) -> Option<Need> {
        // An object's alignment divides its size.
        let alignment = LEAST_ALIGNMENT.max(1 << (size | 4096).trailing_zeros());
        let power = match size.checked_add(alignment + 2 * GAP)? {
            ..=WINDOW => 0,
            room => room.div_ceil(WINDOW).next_power_of_two().ilog2() as usize,
        };
        Some(Need {
            size,
            alignment,
            power,
        })
    }

    /// How many addresses its run has.
    pub fn room(self) -> usize {
        WINDOW << self.power
    }

    /// Where the block starts in this run. That is not before `least`, unless the window is used up.
    #[inline(always)]
    pub fn start_in(self, origin: Origin, window: usize, least: usize) -> usize {
        let base = (origin.first_window() + window) * WINDOW;
        let aligned = |at: usize| ((base + at + self.alignment - 1) & !(self.alignment - 1)) - base;
        let next = aligned((least - base).min(WINDOW));
        // Only the first window is found quickly, and an address must not lead into the next run.
        let fits = next < WINDOW && next + self.size < self.room();
        base + if fits { next } else { aligned(GAP) }
    }
}

impl Windows {
    pub const NONE: Windows = Windows {
        all: Vec::new(),
        vacant: Vec::new(),
        vacant_runs: Vec::new(),
    };

    pub fn count(&self) -> usize {
        self.all.len()
    }

    /// The first window of the run that has this one, and the state of its block.
    #[inline(always)]
    pub fn locate(&self, mut window: usize) -> Option<(usize, State)> {
        if let Window::Later { back } = self.all.get(window)? {
            window -= *back as usize;
        }
        Some((window, self.state(window)?))
    }

    /// `None` unless it is the first of a run.
    #[inline]
    pub fn state(&self, window: usize) -> Option<State> {
        match self.all[window] {
            Window::First { state, .. } => Some(state),
            Window::Later { .. } | Window::Skipped => None,
        }
    }

    #[inline]
    pub fn set_state(&mut self, window: usize, new: State) {
        if let Window::First { state, .. } = &mut self.all[window] {
            *state = new;
        }
    }

    /// The first window of a run that has been used before.
    #[inline(always)]
    pub fn take_vacant(&mut self, need: Need) -> Option<usize> {
        match need.power {
            0 => self.vacant.pop(),
            power => self.vacant_runs.get_mut(power)?.pop(),
        }
    }

    /// The first window of a new run, and its first address.
    #[inline(always)]
    pub fn add(&mut self, need: Need, origin: Origin, loans: &Loans) -> Option<(usize, usize)> {
        // Most are one window, for which the loops fall away.
        match need.power {
            0 => self.add_run(0, origin, loans),
            power => self.add_run(power, origin, loans),
        }
    }

    #[inline(always)]
    fn add_run(&mut self, power: usize, origin: Origin, loans: &Loans) -> Option<(usize, usize)> {
        let (mut first, count) = (self.all.len(), 1usize << power);
        let address_of = |window| origin.address_of(window);
        while let Some(lent) = loans.first_in(address_of(first)?..address_of(first + count)?) {
            first = origin.window_of(lent.end) + 1;
        }
        let base = address_of(first)?;
        self.all.try_reserve(first + count - self.all.len()).ok()?;
        while self.all.len() < first {
            self.all.push(Window::Skipped);
        }
        let (power, state) = (power as u8, State::Vacant);
        self.all.push(Window::First { power, state });
        for back in 1..count as u32 {
            self.all.push(Window::Later { back });
        }
        Some((first, base))
    }

    /// Takes back the windows from this one on, which have only just been added.
    pub fn truncate(&mut self, count: usize) {
        self.all.truncate(count);
    }

    #[inline(always)]
    pub fn vacate(&mut self, window: usize) {
        if let Window::First { power, state } = &mut self.all[window] {
            *state = State::Vacant;
            match usize::from(*power) {
                0 => self.vacant.push(window),
                power => self.vacate_run(window, power),
            }
        }
    }

    #[inline(never)]
    fn vacate_run(&mut self, window: usize, power: usize) {
        if power >= self.vacant_runs.len() {
            self.vacant_runs.resize_with(power + 1, Vec::new);
        }
        self.vacant_runs[power].push(window);
    }
}
