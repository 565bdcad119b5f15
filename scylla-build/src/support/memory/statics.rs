//! The bytes of globals and strings. The translator has chosen their addresses, so a pointer in an
//! initialiser is just bytes too.

use super::super::memory_map::{STATIC_STRIDE, STATICS, STATICS_END, STATICS_START};
use super::cells::Cells;
use super::faults::Fault;

pub struct Static {
    start: usize,
    bytes: Bytes,
}

enum Bytes {
    Constant(&'static [u8]),
    Mutable(&'static Cells),
}

impl Static {
    pub const fn constant(start: usize, bytes: &'static [u8]) -> Self {
        let bytes = Bytes::Constant(bytes);
        Self { start, bytes }
    }

    pub const fn mutable(start: usize, cells: &'static Cells) -> Self {
        let bytes = Bytes::Mutable(cells);
        Self { start, bytes }
    }

    #[inline]
    pub fn start(&self) -> usize {
        self.start
    }

    #[inline]
    pub fn size(&self) -> usize {
        match self.bytes {
            Bytes::Constant(bytes) => bytes.len(),
            Bytes::Mutable(cells) => cells.size,
        }
    }

    pub fn is_mutable(&self) -> bool {
        matches!(self.bytes, Bytes::Mutable(_))
    }

    #[inline(always)]
    pub fn read(&self, at: usize, into: &mut [u8]) -> Result<(), Fault> {
        match self.bytes {
            Bytes::Constant(bytes) => {
                let part = bytes.get(at..at.wrapping_add(into.len()));
                into.copy_from_slice(part.ok_or(Fault::OutOfBounds)?);
            }
            Bytes::Mutable(cells) if cells.holds(at, into.len()) => cells.read(at, into),
            Bytes::Mutable(_) => return Err(Fault::OutOfBounds),
        }
        Ok(())
    }

    #[inline(always)]
    pub fn write(&self, at: usize, from: &[u8]) -> Result<(), Fault> {
        match self.bytes {
            Bytes::Constant(_) => return Err(Fault::Constant),
            Bytes::Mutable(cells) if cells.holds(at, from.len()) => cells.write(at, from),
            Bytes::Mutable(_) => return Err(Fault::OutOfBounds),
        }
        Ok(())
    }
}

/// The last one that starts at or before `address`, and how far into it that is. The small ones come
/// first, one to a stride.
#[inline(always)]
pub fn find(address: usize) -> Option<(&'static Static, usize)> {
    #[inline(never)]
    fn search(address: usize) -> Option<&'static &'static Static> {
        STATICS[..STATICS.partition_point(|it| it.start <= address)].last()
    }
    if !(STATICS_START..STATICS_END).contains(&address) {
        return None;
    }
    let is_there = |it: &&&Static| address.wrapping_sub(it.start) < STATIC_STRIDE;
    let guess = STATICS.get((address - STATICS_START) / STATIC_STRIDE);
    let object = guess.filter(is_there).or_else(|| search(address))?;
    Some((object, address - object.start))
}

/// The first address and the bytes of the constant that `address` is in or near.
#[inline(always)]
pub fn constant_around(address: usize) -> Option<(usize, &'static [u8])> {
    let (object, _) = find(address)?;
    match object.bytes {
        Bytes::Constant(bytes) => Some((object.start, bytes)),
        Bytes::Mutable(_) => None,
    }
}

/// The same for one that needs no search.
#[inline(always)]
pub fn small_constant_around(address: usize) -> Option<(usize, &'static [u8])> {
    let object = STATICS.get(address.wrapping_sub(STATICS_START) / STATIC_STRIDE)?;
    match object.bytes {
        Bytes::Constant(bytes) if address.wrapping_sub(object.start) < bytes.len() => {
            Some((object.start, bytes))
        }
        _ => None,
    }
}

/// The rest of the constant that `address` is in, if it is in one.
#[inline]
pub fn constant(address: usize) -> Option<&'static [u8]> {
    let (start, bytes) = constant_around(address)?;
    bytes.get(address - start..)
}
