//! What the caller lends for one call. It keeps its real address, so that pointers into one slice
//! compare as they do in C, and nothing is copied that the C does not read.

extern crate alloc;

use core::ops::Range;

use self::alloc::{boxed::Box, vec::Vec};
use super::super::copies::Wiped;
use super::faults::Fault;
use super::heap::Heap;
use super::pointers::{Pointer, Stored, bytes_of};

#[derive(Default)]
pub struct Loans<'a>(pub Vec<Loan<'a>>);

pub struct Loan<'a> {
    pub addresses: Range<usize>,
    pub items: Items<'a>,
}

// A plain tag is quicker to test than one in the bits of a `Vec`.
#[repr(usize)]
pub enum Items<'a> {
    Bytes(&'a [u8]),
    MutableBytes(&'a mut [u8]),
    Numbers(Box<dyn Numbers + 'a>),
    /// Of structs, in C's layout.
    Copy(Wiped<u8>),
}

/// A slice of numbers that are wider than bytes, seen as bytes.
pub trait Numbers {
    fn read(&self, at: usize, into: &mut [u8]);
    fn write(&mut self, at: usize, from: &[u8]) -> Result<(), Fault>;
}

/// For each number that has any of these bytes: its index, their positions in it, and theirs among these.
fn pieces<T: Stored>(
    at: usize,
    count: usize,
) -> impl Iterator<Item = (usize, Range<usize>, usize)> {
    (at / T::SIZE..(at + count).div_ceil(T::SIZE)).map(move |index| {
        let start = index * T::SIZE;
        let (from, to) = (at.max(start), (at + count).min(start + T::SIZE));
        (index, from - start..to - start, from - at)
    })
}

impl<T: Stored> Numbers for &[T] {
    fn read(&self, at: usize, into: &mut [u8]) {
        for (index, part, done) in pieces::<T>(at, into.len()) {
            into[done..][..part.len()].copy_from_slice(&bytes_of(&self[index])[part]);
        }
    }

    fn write(&mut self, _: usize, _: &[u8]) -> Result<(), Fault> {
        Err(Fault::Constant)
    }
}

impl<T: Stored> Numbers for &mut [T] {
    fn read(&self, at: usize, into: &mut [u8]) {
        (&**self).read(at, into);
    }

    fn write(&mut self, at: usize, from: &[u8]) -> Result<(), Fault> {
        for (index, part, done) in pieces::<T>(at, from.len()) {
            let mut bytes = bytes_of(&self[index]);
            bytes[part.clone()].copy_from_slice(&from[done..][..part.len()]);
            self[index] = Pointer::NULL.get(&&mut bytes[..]);
        }
        Ok(())
    }
}

impl<'a> Loan<'a> {
    /// For mutable bytes that were taken from it.
    #[inline(always)]
    pub fn take_back(&mut self, bytes: &'a mut [u8]) {
        if let Items::MutableBytes(own) = &mut self.items {
            *own = bytes;
        }
    }

    /// Its first address and its bytes, unless it has wider numbers.
    #[inline(always)]
    pub fn bytes(&self) -> Option<(usize, &[u8])> {
        let bytes: &[u8] = match &self.items {
            Items::Bytes(bytes) => bytes,
            Items::MutableBytes(bytes) => bytes,
            Items::Copy(bytes) => bytes,
            Items::Numbers(_) => return None,
        };
        Some((self.addresses.start, bytes))
    }

    #[inline]
    pub fn read(&self, address: usize, into: &mut [u8]) {
        let at = address - self.addresses.start;
        if let Items::Numbers(numbers) = &self.items {
            numbers.read(at, into);
        } else if let Some((_, bytes)) = self.bytes() {
            into.copy_from_slice(&bytes[at..][..into.len()]);
        }
    }

    #[inline]
    pub fn write(&mut self, address: usize, from: &[u8]) -> Result<(), Fault> {
        let at = address - self.addresses.start;
        let bytes: &mut [u8] = match &mut self.items {
            Items::Bytes(_) => return Err(Fault::Constant),
            Items::MutableBytes(bytes) => bytes,
            Items::Copy(bytes) => bytes,
            Items::Numbers(numbers) => return numbers.write(at, from),
        };
        bytes[at..][..from.len()].copy_from_slice(from);
        Ok(())
    }
}

impl Loans<'_> {
    /// The position of one that has all these bytes.
    #[inline]
    pub fn holding(&self, address: usize, count: usize) -> Option<usize> {
        let holds =
            |it: &Range<usize>| (it.start..=it.end).contains(&address) && count <= it.end - address;
        self.0.iter().position(|it| holds(&it.addresses))
    }

    /// The position of the one that goes on furthest from this address.
    #[inline]
    pub fn longest_from(&self, address: usize) -> Option<usize> {
        let (mut longest, mut end) = (None, address);
        for (index, loan) in self.0.iter().enumerate() {
            if loan.addresses.start <= address && end <= loan.addresses.end {
                (longest, end) = (Some(index), loan.addresses.end);
            }
        }
        longest
    }

    /// The first address and the bytes of one that has this address, unless it has wider numbers.
    #[inline(always)]
    pub fn around(&self, address: usize) -> Option<(usize, &[u8])> {
        let mut all = self.0.iter();
        all.find(|it| it.addresses.contains(&address))?.bytes()
    }

    /// The same for the first, which is mostly the input.
    #[inline(always)]
    pub fn around_first(&self, address: usize) -> Option<(usize, &[u8])> {
        let loan = self
            .0
            .first()
            .filter(|it| it.addresses.contains(&address))?;
        match &loan.items {
            Items::Bytes(bytes) => Some((loan.addresses.start, bytes)),
            Items::MutableBytes(bytes) => Some((loan.addresses.start, bytes)),
            Items::Numbers(_) | Items::Copy(_) => None,
        }
    }

    /// The addresses of one that has any of these.
    #[inline]
    pub fn first_in(&self, addresses: Range<usize>) -> Option<Range<usize>> {
        let mut all = self.0.iter().map(|it| it.addresses.clone());
        all.find(|it| meet(it, &addresses))
    }

    /// Whether an address that none has is just outside one.
    pub fn are_near(&self, address: usize) -> bool {
        let around = address.saturating_sub(4096)..address.saturating_add(4096);
        address >= 8192 && self.first_in(around).is_some()
    }
}

fn meet(one: &Range<usize>, other: &Range<usize>) -> bool {
    one.start < other.end && other.start <= one.end
}

impl<'a> Heap<'a> {
    fn lend<T>(&mut self, real: Range<*const T>, size: usize, items: Items<'a>) -> Pointer<T> {
        let mut start = real.start as usize;
        // The heap's own addresses are ones that programs hardly ever have.
        let own = self.store.blocks.addresses();
        if meet(&(start..start + size), &own) {
            start ^= 1 << (usize::BITS - 1);
            let is_free = !meet(&(start..start.saturating_add(size)), &own);
            assert!(is_free, "the heap has no addresses left for a slice");
        }
        // A slice of what is lent already adds nothing.
        if !matches!(items, Items::Bytes(_)) || self.loans.holding(start, size).is_none() {
            let addresses = start..start + size;
            self.loans.0.push(Loan { addresses, items });
        }
        Pointer::from_address(start)
    }

    pub fn lend_bytes(&mut self, bytes: Option<&'a [u8]>) -> Pointer<u8> {
        bytes.map_or(Pointer::NULL, |it| {
            self.lend(it.as_ptr_range(), it.len(), Items::Bytes(it))
        })
    }

    pub fn lend_bytes_mut(&mut self, bytes: Option<&'a mut [u8]>) -> Pointer<u8> {
        bytes.map_or(Pointer::NULL, |it| {
            self.lend(it.as_ptr_range(), it.len(), Items::MutableBytes(it))
        })
    }

    pub fn lend_numbers<T: Stored>(&mut self, numbers: Option<&'a [T]>) -> Pointer<T> {
        numbers.map_or(Pointer::NULL, |it| {
            let (real, size) = (it.as_ptr_range(), size_of_val(it));
            self.lend(real, size, Items::Numbers(Box::new(it)))
        })
    }

    pub fn lend_numbers_mut<T: Stored>(&mut self, numbers: Option<&'a mut [T]>) -> Pointer<T> {
        numbers.map_or(Pointer::NULL, |it| {
            let (real, size) = (it.as_ptr_range(), size_of_val(it));
            self.lend(real, size, Items::Numbers(Box::new(it)))
        })
    }

    /// A copy at the address of its original, for structs that the C compares with other pointers.
    pub fn stand_in<T: Stored>(&mut self, items: Option<&[T]>) -> Pointer<T> {
        match items {
            Some(items)
                if size_of::<T>() == T::SIZE || items.len() == 1 && size_of::<T>() > T::SIZE =>
            {
                let mut bytes = Wiped(alloc::vec![0; items.len() * T::SIZE]);
                T::store_all(items, Pointer::NULL, &mut &mut bytes[..]);
                self.lend(items.as_ptr_range(), bytes.len(), Items::Copy(bytes))
            }
            _ => self.local_copy(items),
        }
    }
}
