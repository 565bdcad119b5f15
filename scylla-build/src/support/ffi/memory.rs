//! The memory behind counted pointers in a library that shares it with C. A pointer is stored as
//! its real address, and every access is checked against the regions that are known to exist.

extern crate std;

use core::marker::PhantomData;
use core::ops::Range;
use core::sync::atomic::{AtomicBool, AtomicU8, AtomicU16, AtomicU32, AtomicUsize, Ordering};

use self::std::sync::{Arc, Mutex, OnceLock, PoisonError};
use self::std::vec::Vec;
use super::super::cells::Cells;
use super::super::copies::Wiped;
use super::Raw;
use super::regions::{self, Kind, Region};
#[allow(unused_imports)]
pub use super::regions::{Loans, adopt, lend};

pub const WORD: usize = size_of::<usize>();

#[derive(Clone)]
pub enum Memory {
    None,
    /// Nothing locks it, so it stays on its thread.
    Region(Arc<Region>, PhantomData<*const u8>),
    Static(&'static Static),
}

/// A pointer without a type.
#[derive(Clone)]
pub struct Address {
    pub memory: Memory,
    pub offset: usize,
}

/// A global or a string. It gets memory that C can read when it is first used.
pub struct Static {
    source: Source,
    links: &'static [Link],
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
pub type Link = (usize, &'static Static, usize);

impl Static {
    const fn new(source: Source, links: &'static [Link]) -> Self {
        Self { source, links, region: OnceLock::new(), is_linked: AtomicBool::new(links.is_empty()) }
    }

    pub const fn constant(bytes: &'static [u8], links: &'static [Link]) -> Self {
        Self::new(Source::Constant(bytes), links)
    }

    pub const fn mutable(cells: &'static Cells, links: &'static [Link], _: &[Slot]) -> Self {
        Self::new(Source::Mutable(cells), links)
    }

    pub const fn foreign(address: fn() -> *mut u8, size: usize) -> Self {
        Self::new(Source::Foreign(address, size), &[])
    }

    pub const fn foreign_constant(address: fn() -> *mut u8, size: usize, links: &'static [Link]) -> Self {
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
}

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

/// An address says all there is to know here, so a global needs nothing beside its bytes.
#[derive(Clone, Copy)]
pub struct Slot;

pub const fn slots<const N: usize>() -> [Slot; N] {
    [Slot; N]
}

#[cold]
#[track_caller]
fn invalid() -> ! {
    panic!("a pointer is null, out of bounds, used after its memory was freed, or from C and of unknown length")
}

/// An address that lies in no known region keeps its value, and cannot be followed.
pub fn find(word: usize) -> Address {
    match (word != 0).then(|| regions::find(word, 0)).flatten() {
        Some(region) => Address { offset: word - region.start, memory: Memory::Region(region, PhantomData) },
        None => Address { memory: Memory::None, offset: word },
    }
}

impl Address {
    #[inline]
    pub fn word(&self) -> usize {
        self.memory.start().wrapping_add(self.offset)
    }

    /// What C lent may go on beyond the part that Rust was told of.
    pub fn raw(&self) -> Raw {
        let own = self.memory.region().filter(|it| it.kind != Kind::Foreign);
        Raw::new(self.memory.start() as *mut u8, self.offset, own.map(|it| it.size().unwrap_or(0)))
    }
}

impl Memory {
    /// `None` if there is not that much to be had.
    pub fn allocate(size: usize) -> Memory {
        regions::allocate(size, Kind::Allocated).map_or(Memory::None, |it| Memory::Region(it, PhantomData))
    }

    /// C may see the address, so here a copy has one of its own.
    pub fn standing_for(_original: Option<usize>, size: usize) -> Memory {
        Memory::allocate(size)
    }

    #[inline]
    fn region(&self) -> Option<&Region> {
        match self {
            Memory::None => None,
            Memory::Region(region, _) => Some(region),
            Memory::Static(object) => Some(object.region()),
        }
    }

    pub fn release(&self) {
        let is_heap = |it: &&Region| matches!(it.kind, Kind::Allocated | Kind::Foreign);
        let region = self.region().filter(is_heap).unwrap_or_else(|| invalid());
        assert!(region.size().is_some(), "memory is freed twice");
        region.end();
        unsafe { regions::release(region.start) }
    }

    #[inline]
    pub fn start(&self) -> usize {
        self.region().map_or(0, |it| it.start)
    }

    pub fn size(&self) -> usize {
        self.region().and_then(Region::size).unwrap_or(0)
    }

    pub fn is_live(&self) -> bool {
        self.region().is_some_and(|it| it.kind == Kind::Allocated && it.size().is_some())
    }

    /// Wipes and frees a copy that nothing will use again. C may have its address, so no count can tell.
    pub fn abandon(&self) {
        if self.is_live() {
            self.wipe();
            self.release();
        }
    }

    fn wipe(&self) {
        let (start, _) = self.checked(0, self.size());
        unsafe { start.write_bytes(0, self.size()) };
        core::hint::black_box(start);
    }

    /// Copies, since C may have the address. `bytes` is empty or came from here.
    pub fn swap_bytes(&self, bytes: &mut Vec<u8>) {
        let region = self.region().filter(|_| self.is_live()).unwrap_or_else(|| invalid());
        let mut old = self::std::vec![0; self.size()];
        self.read(0, &mut old);
        self.wipe();
        region.resize(bytes.len());
        self.write(0, &Wiped(core::mem::replace(bytes, old)));
    }

    pub fn constant(&self) -> Option<&'static [u8]> {
        let region = self.region().filter(|it| it.kind == Kind::Constant)?;
        // A constant is never freed, and never written after it is linked.
        Some(unsafe { core::slice::from_raw_parts(region.start as *const u8, self.size()) })
    }

    pub fn is(&self, other: &Memory) -> bool {
        self.start() == other.start()
    }

    /// The address of `count` bytes that exist, and the kind of their region.
    #[inline(always)]
    fn checked(&self, at: usize, count: usize) -> (*mut u8, Kind) {
        let address = self.start().wrapping_add(at);
        let kind = match self.region() {
            Some(region) if region.holds(address, count) => region.kind,
            _ => self.kind_elsewhere(address, count),
        };
        (address as *mut u8, kind)
    }

    /// An address that was found at the edge of one region, or outside all, may belong to another.
    #[cold]
    fn kind_elsewhere(&self, address: usize, count: usize) -> Kind {
        if self.region().is_some_and(|it| it.size().is_none()) {
            invalid();
        }
        regions::find(address, count).map_or_else(|| invalid(), |it| it.kind)
    }

    #[inline(always)]
    pub fn read(&self, at: usize, into: &mut [u8]) {
        match self.checked(at, into.len()) {
            (from, Kind::Global) => cells(from, into.len()).for_each(|(cell, part)| unsafe { load(cell, &mut into[part]) }),
            (from, _) => unsafe { from.copy_to(into.as_mut_ptr(), into.len()) },
        }
    }

    /// Pointers are real addresses here, so they show as they are.
    #[inline(always)]
    pub fn show(&self, at: usize, into: &mut [u8]) {
        self.read(at, into);
    }

    #[inline(always)]
    pub fn write(&self, at: usize, from: &[u8]) {
        match self.checked(at, from.len()) {
            (_, Kind::Constant) => invalid(),
            (to, Kind::Global) => cells(to, from.len()).for_each(|(cell, part)| unsafe { store(cell, &from[part]) }),
            (to, _) => unsafe { to.copy_from(from.as_ptr(), from.len()) },
        }
    }

    #[inline]
    pub fn read_pointer(&self, at: usize) -> Address {
        let mut bytes = [0; WORD];
        self.read(at, &mut bytes);
        find(usize::from_ne_bytes(bytes))
    }

    #[inline]
    pub fn write_pointer(&self, at: usize, address: Address) {
        self.write(at, &address.word().to_ne_bytes());
    }

    /// As `memmove`.
    pub fn copy(&self, at: usize, source: &Memory, from: usize, count: usize) {
        match (self.checked(at, count), source.checked(from, count)) {
            ((_, Kind::Constant | Kind::Global), _) | (_, (_, Kind::Global)) => {
                let mut bytes = Wiped(self::std::vec![0; count]);
                source.read(from, &mut bytes);
                self.write(at, &bytes);
            }
            ((to, _), (from, _)) => unsafe { to.copy_from(from, count) },
        }
    }
}
