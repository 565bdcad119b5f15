//! The bytes of globals and strings. The translator has chosen their addresses, so a pointer in an
//! initialiser is just bytes too.

use super::super::memory_map::{STATIC_STRIDE, STATICS, STATICS_START};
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
#[inline]
pub fn find(address: usize) -> Option<(&'static Static, usize)> {
    let index = address.checked_sub(STATICS_START)? / STATIC_STRIDE;
    let is_there = |it: &&&Static| it.start == STATICS_START + index * STATIC_STRIDE;
    let search = || STATICS[..STATICS.partition_point(|it| it.start <= address)].last();
    let object = STATICS.get(index).filter(is_there).or_else(search)?;
    Some((object, address - object.start))
}

/// The rest of the constant that `address` is in, if it is in one.
pub fn constant(address: usize) -> Option<&'static [u8]> {
    match find(address).map(|(object, at)| (&object.bytes, at))? {
        (Bytes::Constant(bytes), at) => bytes.get(at..),
        (Bytes::Mutable(_), _) => None,
    }
}
