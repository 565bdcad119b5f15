//! Reads and writes real memory, inside a region that exists.

use core::ops::Range;
use core::sync::atomic::{AtomicU8, AtomicU16, AtomicU32, AtomicUsize, Ordering};

use super::super::memory::{Fault, WORD};
use super::regions::{Kind, Region};

/// Splits the bytes of a global into the widest parts that are aligned, so that no number is split.
fn cells(start: *mut u8, count: usize) -> impl Iterator<Item = (*mut u8, Range<usize>)> {
    let part = move |from: usize| {
        let fits = |&width: &usize| width <= count - from && (start as usize + from).is_multiple_of(width);
        Some(from..from + [WORD, 4, 2, 1].into_iter().find(fits)?)
    };
    core::iter::successors(part(0), move |last| part(last.end)).map(move |it| (start.wrapping_add(it.start), it))
}

/// `cell` and `into` are one of the `cells`.
unsafe fn load(cell: *mut u8, into: &mut [u8]) {
    match into.len() {
        1 => into[0] = unsafe { AtomicU8::from_ptr(cell) }.load(Ordering::Relaxed),
        2 => into.copy_from_slice(&unsafe { AtomicU16::from_ptr(cell.cast()) }.load(Ordering::Relaxed).to_ne_bytes()),
        4 => into.copy_from_slice(&unsafe { AtomicU32::from_ptr(cell.cast()) }.load(Ordering::Relaxed).to_ne_bytes()),
        _ => into.copy_from_slice(&unsafe { AtomicUsize::from_ptr(cell.cast()) }.load(Ordering::Relaxed).to_ne_bytes()),
    }
}

/// `cell` and `from` are one of the `cells`.
unsafe fn store(cell: *mut u8, from: &[u8]) {
    match *from {
        [byte] => unsafe { AtomicU8::from_ptr(cell) }.store(byte, Ordering::Relaxed),
        [a, b] => unsafe { AtomicU16::from_ptr(cell.cast()) }.store(u16::from_ne_bytes([a, b]), Ordering::Relaxed),
        [a, b, c, d] => unsafe { AtomicU32::from_ptr(cell.cast()) }.store(u32::from_ne_bytes([a, b, c, d]), Ordering::Relaxed),
        _ => unsafe { AtomicUsize::from_ptr(cell.cast()) }.store(usize::from_ne_bytes(from.try_into().unwrap()), Ordering::Relaxed),
    }
}

impl Region {
    #[inline(always)]
    fn checked(&self, address: usize, count: usize) -> Result<*mut u8, Fault> {
        self.holds(address, count).then_some(address as *mut u8).ok_or(Fault::OutOfBounds)
    }

    #[inline(always)]
    pub fn read(&self, address: usize, into: &mut [u8]) -> Result<(), Fault> {
        let from = self.checked(address, into.len())?;
        match self.kind {
            Kind::Global => cells(from, into.len()).for_each(|(cell, part)| unsafe { load(cell, &mut into[part]) }),
            _ => unsafe { from.copy_to(into.as_mut_ptr(), into.len()) },
        }
        Ok(())
    }

    #[inline(always)]
    pub fn write(&self, address: usize, from: &[u8]) -> Result<(), Fault> {
        let to = self.checked(address, from.len())?;
        match self.kind {
            Kind::Constant => return Err(Fault::Constant),
            Kind::Global => cells(to, from.len()).for_each(|(cell, part)| unsafe { store(cell, &from[part]) }),
            _ => unsafe { to.copy_from(from.as_ptr(), from.len()) },
        }
        Ok(())
    }
}
