//! The memory of a global that changes. Any thread or signal handler may use it, so each number has
//! an atomic of its own size, and is read and written whole.

use core::sync::atomic::{AtomicU8, AtomicU16, AtomicU32, AtomicUsize, Ordering::Relaxed};

/// The atomics start as zero and hold what differs from `initial`, so rustc evaluates nothing.
pub struct Cells {
    pub size: usize,
    /// Without the zeros at its end.
    pub initial: &'static [u8],
    /// Each with its position, in order. The first is at 0, and each lasts until the next.
    pub runs: &'static [(usize, Run)],
}

macro_rules! runs {
    ($($variant:ident($atomic:ty, $number:ty)),*) => {
        pub enum Run {
            $($variant(&'static [$atomic]),)*
            Paged(&'static dyn Paged),
        }

        $(impl Cell for $atomic {
            #[allow(clippy::declare_interior_mutable_const)]
            const ZERO: Self = <$atomic>::new(0);
            const RUN: fn(&'static [Self]) -> Run = Run::$variant;
        })*

        impl Run {
            /// Reads as much as lies in one cell, and says how much that is.
            #[inline(always)]
            pub fn read(&self, at: usize, into: &mut [u8]) -> usize {
                match self {$(Run::$variant(cells) => {
                    let bytes = cells[at / size_of::<$number>()].load(Relaxed).to_ne_bytes();
                    let bytes = &bytes[at % size_of::<$number>()..];
                    let count = bytes.len().min(into.len());
                    into[..count].copy_from_slice(&bytes[..count]);
                    count
                })*
                    Run::Paged(pages) => pages.read(at, into),
                }
            }

            #[inline(always)]
            pub fn write(&self, at: usize, from: &[u8]) -> usize {
                match self {$(Run::$variant(cells) => {
                    let (cell, skip) = (&cells[at / size_of::<$number>()], at % size_of::<$number>());
                    if let (0, Some(&whole)) = (skip, from.first_chunk()) {
                        cell.store(<$number>::from_ne_bytes(whole), Relaxed);
                        return size_of::<$number>();
                    }
                    let count = from.len().min(size_of::<$number>() - skip);
                    let changed = |old: $number| {
                        let mut bytes = old.to_ne_bytes();
                        bytes[skip..skip + count].copy_from_slice(&from[..count]);
                        <$number>::from_ne_bytes(bytes)
                    };
                    // The rest of the cell may be another thread's.
                    #[cfg(target_has_atomic = "ptr")]
                    cell.update(Relaxed, Relaxed, changed);
                    #[cfg(not(target_has_atomic = "ptr"))]
                    cell.store(changed(cell.load(Relaxed)), Relaxed);
                    count
                })*
                    Run::Paged(pages) => pages.write(at, from),
                }
            }
        }
    };
}

runs!(
    U8(AtomicU8, u8),
    U16(AtomicU16, u16),
    U32(AtomicU32, u32),
    Usize(AtomicUsize, usize)
);

/// An atomic that can start an array in a static.
pub trait Cell: Send + Sync + Sized + 'static {
    const ZERO: Self;
    const RUN: fn(&'static [Self]) -> Run;
}

/// A run that is not in the executable, with the methods of one that is.
pub trait Paged: Sync {
    fn read(&'static self, at: usize, into: &mut [u8]) -> usize;
    fn write(&'static self, at: usize, from: &[u8]) -> usize;
}

pub const fn zeros<T: Cell, const N: usize>() -> [T; N] {
    [const { T::ZERO }; N]
}

impl Cells {
    #[inline]
    pub fn holds(&self, at: usize, count: usize) -> bool {
        at <= self.size && count <= self.size - at
    }

    /// The run that has this byte, the byte's position in it, and how much of the run is left.
    #[inline(always)]
    fn run_at(&self, at: usize) -> (&Run, usize, usize) {
        let (mut runs, mut end) = (self.runs, self.size);
        while let [before @ .., (start, _)] = runs {
            if before.is_empty() || *start <= at {
                break;
            }
            (runs, end) = (before, *start);
        }
        let (start, run) = &runs[runs.len() - 1];
        (run, at - start, end - at)
    }

    #[inline(always)]
    fn toggle_initial(&self, at: usize, bytes: &mut [u8]) {
        for (byte, initial) in bytes.iter_mut().zip(self.initial.get(at..).unwrap_or(&[])) {
            *byte ^= initial;
        }
    }

    #[inline(always)]
    pub fn read(&self, at: usize, into: &mut [u8]) {
        let mut done = 0;
        while done < into.len() {
            let (run, inside, left) = self.run_at(at + done);
            let end = into.len().min(done + left);
            done += run.read(inside, &mut into[done..end]);
        }
        self.toggle_initial(at, into);
    }

    #[inline(always)]
    pub fn write(&self, at: usize, from: &[u8]) {
        let mut done = 0;
        while done < from.len() {
            let (run, inside, left) = self.run_at(at + done);
            let mut word = [0; size_of::<usize>()];
            let word = &mut word[..size_of::<usize>().min(left).min(from.len() - done)];
            word.copy_from_slice(&from[done..done + word.len()]);
            self.toggle_initial(at + done, word);
            done += run.write(inside, word);
        }
    }
}
