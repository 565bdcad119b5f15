//! The bytes of globals and strings in a library that shares them with C. They have real addresses.

extern crate std;

use core::sync::atomic::{AtomicBool, Ordering};

use self::std::sync::{Arc, Mutex, OnceLock, PoisonError};
use self::std::vec::Vec;
use super::super::memory::{Cells, Fault, WORD};
use super::regions::{self, Kind, Region};

/// A global or a string. It gets memory that C can read when it is first used.
pub struct Static {
    source: Source,
    links: &'static [Relocation],
    region: OnceLock<Arc<Region>>,
    is_linked: AtomicBool,
}

enum Source {
    Constant(&'static [u8]),
    Mutable(&'static Cells),
    Foreign(fn() -> *mut u8, usize),
    /// Its pointers are set already, and its links say how much lies behind each.
    ForeignConstant(fn() -> *mut u8, usize),
}

/// A pointer in an initialiser: its position, the object it points into, and how far.
pub type Relocation = (usize, &'static Static, usize);

impl Static {
    const fn new(source: Source, links: &'static [Relocation]) -> Self {
        Self { source, links, region: OnceLock::new(), is_linked: AtomicBool::new(links.is_empty()) }
    }

    pub const fn constant(bytes: &'static [u8], links: &'static [Relocation]) -> Self {
        Self::new(Source::Constant(bytes), links)
    }

    pub const fn mutable(cells: &'static Cells, links: &'static [Relocation]) -> Self {
        Self::new(Source::Mutable(cells), links)
    }

    pub const fn foreign(address: fn() -> *mut u8, size: usize) -> Self {
        Self::new(Source::Foreign(address, size), &[])
    }

    pub const fn foreign_constant(address: fn() -> *mut u8, size: usize, links: &'static [Relocation]) -> Self {
        Self::new(Source::ForeignConstant(address, size), links)
    }

    fn unlinked(&self) -> &Region {
        let copy = |size, kind, first: &[u8]| {
            let region = regions::allocate(size, kind).expect("there is no memory for a global");
            unsafe { (region.start as *mut u8).copy_from(first.as_ptr(), first.len().min(size)) };
            region
        };
        self.region.get_or_init(|| match self.source {
            Source::Constant(bytes) => copy(bytes.len(), Kind::Constant, bytes),
            Source::Mutable(cells) => copy(cells.size, Kind::Global, cells.initial),
            Source::Foreign(address, size) => regions::register(address() as usize, size, Kind::Global),
            Source::ForeignConstant(address, size) => regions::register(address() as usize, size, Kind::Constant),
        })
    }

    /// Makes reachable what C's version of this object, which is at `start`, points at.
    fn reach_behind(&self, start: usize, named: &mut Vec<&'static Static>) {
        for &(at, target, offset) in self.links {
            let (size, kind) = match target.source {
                Source::Constant(bytes) => (bytes.len(), Kind::Constant),
                Source::Mutable(cells) => (cells.size, Kind::Global),
                Source::Foreign(..) | Source::ForeignConstant(..) => {
                    target.unlinked();
                    named.push(target);
                    continue;
                }
            };
            let literal = unsafe { ((start + at) as *const usize).read_unaligned() }.wrapping_sub(offset);
            // One string may be the end of another.
            if regions::find(literal, size).is_none() {
                regions::register(literal, size, kind);
                target.reach_behind(literal, named);
            }
        }
    }

    #[inline]
    fn region(&'static self) -> &'static Region {
        if !self.is_linked.load(Ordering::Acquire) {
            self.link();
        }
        self.unlinked()
    }

    /// Fills in the pointers of every object that this one leads to, since C may follow them.
    #[cold]
    fn link(&'static self) {
        static LINKING: Mutex<()> = Mutex::new(());
        let _alone = LINKING.lock().unwrap_or_else(PoisonError::into_inner);
        let (mut pending, mut linked) = (self::std::vec![self], Vec::<&Static>::new());
        while let Some(object) = pending.pop() {
            if object.is_linked.load(Ordering::Acquire) || linked.iter().any(|&it| core::ptr::eq(it, object)) {
                continue;
            }
            linked.push(object);
            if let Source::ForeignConstant(..) = object.source {
                object.reach_behind(object.unlinked().start, &mut pending);
                continue;
            }
            for &(at, target, offset) in object.links {
                let (region, word) = (object.unlinked(), target.unlinked().start.wrapping_add(offset));
                assert!(region.holds(region.start + at, WORD));
                unsafe { ((region.start + at) as *mut usize).write_unaligned(word) };
                pending.push(target);
            }
        }
        linked.iter().for_each(|object| object.is_linked.store(true, Ordering::Release));
    }

    #[inline]
    pub fn start(&'static self) -> usize {
        self.region().start
    }

    #[inline]
    pub fn read(&'static self, at: usize, into: &mut [u8]) -> Result<(), Fault> {
        self.region().read(self.start().wrapping_add(at), into)
    }

    #[inline]
    pub fn write(&'static self, at: usize, from: &[u8]) -> Result<(), Fault> {
        self.region().write(self.start().wrapping_add(at), from)
    }
}

/// The rest of the constant that `address` is in, if it is in one.
pub fn constant(address: usize) -> Option<&'static [u8]> {
    let region = regions::find(address, 1).filter(|it| it.kind == Kind::Constant)?;
    // A constant is never freed, and never written after it is linked.
    Some(unsafe { core::slice::from_raw_parts(address as *const u8, region.room(address)?) })
}

/// Finding one takes a lock here, so they are read as any other region is.
pub fn constant_around(_: usize) -> Option<(usize, &'static [u8])> {
    None
}

pub use constant_around as small_constant_around;
