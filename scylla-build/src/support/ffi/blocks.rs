//! The blocks of a library that shares them with C. A pointer is a real address, and every access is
//! checked against the regions that are known to exist.

extern crate std;

use core::cell::{Cell, RefCell};
use core::ops::Range;

use self::std::sync::Arc;
use super::super::copies::Wiped;
use super::super::memory::{Fault, Loans, Pointer, Shared, Territory};
use super::Raw;
use super::regions::{self, Kind, Region};
use super::sites::Sites;

/// The regions themselves belong to the whole program, since C may free any of them.
#[derive(Default)]
pub struct Blocks {
    /// Those that were used last, which are found without a lock.
    recent: RefCell<[Option<Arc<Region>>; 8]>,
    oldest: Cell<usize>,
    read: Sites,
    written: Sites,
}

/// Names one block for as long as that lives.
#[derive(Clone)]
pub struct Claim(Arc<Region>);

impl Claim {
    pub fn start(&self) -> usize {
        self.0.start
    }
}

impl Blocks {
    /// Whether a recent region of a fit kind has these bytes. The calling line then remembers it.
    #[cold]
    #[inline(never)]
    #[track_caller]
    fn recall(&self, sites: &Sites, address: usize, count: usize, test: impl Fn(Kind) -> bool) -> bool {
        let recent = self.recent.borrow();
        let found = recent.iter().flatten().find(|it| it.holds(address, count));
        let Some(region) = found.filter(|it| test(it.kind)) else { return false };
        sites.remember(region.clone());
        true
    }

    fn region(&self, address: usize, count: usize) -> Result<Arc<Region>, Fault> {
        let mut recent = self.recent.borrow_mut();
        if let Some(region) = recent.iter().flatten().find(|it| it.holds(address, count)) {
            return Ok(region.clone());
        }
        let Some(region) = regions::find(address, count) else {
            let was_freed = recent.iter().flatten().any(|it| it.once_held(address));
            return Err(match regions::find(address, 0) {
                Some(_) => Fault::OutOfBounds,
                None if was_freed => Fault::Freed,
                None => Fault::outside(address),
            });
        };
        let oldest = self.oldest.replace((self.oldest.get() + 1) % recent.len());
        Ok(recent[oldest].insert(region).clone())
    }

    /// One that only one thread may use, so that it can be copied and filled as plain memory.
    fn private(&self, address: usize, count: usize) -> Option<*mut u8> {
        let region = self.region(address, count).ok()?;
        region.kind.is_private().then_some(address as *mut u8)
    }

    #[inline(always)]
    #[track_caller]
    pub fn read_quickly<const N: usize>(&self, address: usize) -> Option<[u8; N]> {
        let is_there = self.read.holds(address, N) || self.recall(&self.read, address, N, Kind::is_plain);
        is_there.then(|| unsafe { (address as *const [u8; N]).read() })
    }

    #[inline(always)]
    #[track_caller]
    pub fn write_quickly<const N: usize>(&mut self, address: usize, bytes: [u8; N]) -> Option<()> {
        let is_there = self.written.holds(address, N) || self.recall(&self.written, address, N, Kind::is_private);
        is_there.then(|| unsafe { (address as *mut [u8; N]).write(bytes) })
    }

    pub fn read(&self, address: usize, into: &mut [u8]) -> Result<(), Fault> {
        self.region(address, into.len())?.read(address, into)
    }

    pub fn write(&mut self, address: usize, from: &[u8]) -> Result<(), Fault> {
        self.region(address, from.len())?.write(address, from)
    }

    pub fn copy_quickly(&mut self, to: usize, from: usize, count: usize) -> Option<()> {
        unsafe { self.private(to, count)?.copy_from(self.private(from, count)?, count) };
        Some(())
    }

    pub fn fill(&mut self, address: usize, byte: u8, count: usize) -> Option<()> {
        unsafe { self.private(address, count)?.write_bytes(byte, count) };
        Some(())
    }

    // C may change a block at any time, so none is borrowed as a slice.

    pub fn part_mut(&mut self, _: usize, _: usize) -> Option<&mut [u8]> {
        None
    }

    pub fn around_quickly(&self, _: usize) -> Option<(usize, &[u8])> {
        None
    }

    pub fn around(&self, _: usize) -> Option<(usize, &[u8])> {
        None
    }

    pub fn room(&self, address: usize) -> Result<usize, Fault> {
        let region = regions::find(address, 0).ok_or(Fault::outside(address))?;
        region.room(address).ok_or(Fault::Freed)
    }

    /// No slice can have the address of a block here.
    pub fn addresses(&self) -> Range<usize> {
        0..0
    }

    pub fn allocate(&mut self, size: usize, _: &Loans) -> Option<usize> {
        regions::allocate(size, Kind::Allocated).map(|it| it.start)
    }

    pub fn allocate_local(&mut self, size: usize, _: &Loans) -> Option<Claim> {
        regions::allocate(size, Kind::Allocated).map(Claim)
    }

    fn allocated_at(&self, start: usize) -> Result<Arc<Region>, Fault> {
        let region = regions::find(start, 0).ok_or(Fault::FreedTwice)?;
        match region.kind {
            Kind::Constant | Kind::Global => Err(Fault::NotAllocated),
            _ if region.start != start => Err(Fault::FreedInside),
            Kind::Allocated | Kind::Foreign => Ok(region),
        }
    }

    pub fn free(&mut self, start: usize) -> Result<(), Fault> {
        self.allocated_at(start)?.end();
        unsafe { regions::release(start) };
        Ok(())
    }

    /// C's own `realloc` would not keep the alignment, or zero what it adds.
    pub fn reallocate(&mut self, start: usize, size: usize, _: &Loans) -> Result<Option<usize>, Fault> {
        let old = self.allocated_at(start)?;
        if old.grow_in_place(size) {
            return Ok(Some(start));
        }
        let kept = size.min(old.size().unwrap_or(0));
        let roomy = (size > kept).then(|| regions::allocate(size.max(kept.saturating_mul(2)), Kind::Allocated));
        let Some(new) = roomy.flatten().or_else(|| regions::allocate(size, Kind::Allocated)) else {
            return Ok(None);
        };
        new.resize(size);
        self.copy_quickly(new.start, start, kept);
        self.free(start)?;
        Ok(Some(new.start))
    }

    pub fn claim(&self, address: usize) -> Option<Claim> {
        regions::find(address, 0).filter(|it| it.kind == Kind::Allocated).map(Claim)
    }

    pub fn is_live(&self, claim: &Claim) -> bool {
        claim.0.size().is_some()
    }

    fn wipe(claim: &Claim) {
        let start = claim.start() as *mut u8;
        unsafe { start.write_bytes(0, claim.0.size().unwrap_or(0)) };
        core::hint::black_box(start);
    }

    pub fn discard(&mut self, claim: Claim) {
        if self.is_live(&claim) {
            Self::wipe(&claim);
            claim.0.end();
            unsafe { regions::release(claim.start()) };
        }
    }

    fn copy_of(claim: &Claim) -> Wiped<u8> {
        let mut bytes = Wiped(self::std::vec![0; claim.0.size().unwrap_or(0)]);
        let _ = claim.0.read(claim.start(), &mut bytes);
        bytes
    }

    /// Copies, since C may have the address.
    pub fn take(&mut self, claim: &Claim) -> Wiped<u8> {
        let bytes = Self::copy_of(claim);
        if self.is_live(claim) {
            Self::wipe(claim);
            claim.0.resize(0);
        }
        bytes
    }

    pub fn put(&mut self, claim: &Claim, bytes: Wiped<u8>) {
        if self.is_live(claim) {
            claim.0.resize(bytes.len());
            let _ = claim.0.write(claim.start(), &bytes);
        }
    }

    pub fn freeze(&mut self, claim: &Claim) -> Option<Shared<Wiped<u8>>> {
        Some(Shared::new(Self::copy_of(claim)))
    }

    pub fn thaw(&mut self, _: &Claim) {}

    // C may keep a pointer anywhere, so no search could find them all. What the caller has let go of
    // is gone, as it would be in C.

    pub fn each(&self, _: &mut dyn FnMut(usize, &[u8])) {}

    pub fn visit(&self, _: &Claim, _: &mut dyn FnMut(&[u8])) {}

    pub fn each_global(_: &mut dyn FnMut(&[u8])) {}

    // Real addresses mean the same in every heap.

    pub fn within(_: Territory) -> Blocks {
        Blocks::default()
    }

    pub fn absorb(&mut self, _: Blocks) {}

    pub fn shrink(&mut self) {
        *self = Blocks::default();
    }
}

impl<T> Pointer<T> {
    /// What C lent may go on beyond the part that Rust was told of.
    pub fn raw(self) -> Raw {
        let region = (!self.is_null()).then(|| regions::find(self.address(), 0)).flatten();
        match region.filter(|it| it.kind != Kind::Foreign) {
            Some(own) => Raw::new(own.start as *mut u8, self.address() - own.start, own.size()),
            None => Raw::new(self.address() as *mut u8, 0, None),
        }
    }
}
