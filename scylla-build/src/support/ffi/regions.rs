//! All the memory that pointers may reach, by address, whichever side made it.

extern crate std;

use core::cell::RefCell;
use core::ffi::c_void;
use core::mem::ManuallyDrop;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use self::std::collections::BTreeMap;
use self::std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use self::std::vec::Vec;

pub struct Region {
    pub start: usize,
    /// `GONE` once it is freed, or its loan has ended.
    size: AtomicUsize,
    capacity: usize,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Allocated,
    Constant,
    /// Any thread can reach it.
    Global,
    /// C says that it is there.
    Foreign,
}

impl Kind {
    /// Whether it can be read without atomics.
    pub fn is_plain(self) -> bool {
        self != Kind::Global
    }

    /// Whether only one thread may use it, so that it can be written without them too.
    pub fn is_private(self) -> bool {
        matches!(self, Kind::Allocated | Kind::Foreign)
    }
}

const GONE: usize = usize::MAX;

/// No two overlap.
static LASTING: Mutex<BTreeMap<usize, Arc<Region>>> = Mutex::new(BTreeMap::new());

self::std::thread_local! {
    /// What the calls from C that are under way have lent. These may overlap. C may call while
    /// its thread ends, so this has no destructor, and owns nothing between calls.
    static LOANS: RefCell<ManuallyDrop<Vec<Arc<Region>>>> = const { RefCell::new(ManuallyDrop::new(Vec::new())) };
}

unsafe extern "C" {
    fn free(pointer: *mut c_void);
    fn realloc(pointer: *mut c_void, size: usize) -> *mut c_void;
}

fn lasting() -> MutexGuard<'static, BTreeMap<usize, Arc<Region>>> {
    LASTING.try_lock().unwrap_or_else(|_| {
        // Waiting on a futex sets `errno`, which the C may be about to read.
        #[cfg(any(target_os = "linux", target_os = "android", target_os = "freebsd"))]
        let _errno = super::libc::SavedErrno::new();
        LASTING.lock().unwrap_or_else(PoisonError::into_inner)
    })
}

impl Region {
    fn new(start: usize, size: usize, kind: Kind) -> Arc<Region> {
        Arc::new(Region {
            start,
            size: AtomicUsize::new(size),
            capacity: size,
            kind,
        })
    }

    #[inline]
    pub fn size(&self) -> Option<usize> {
        Some(self.size.load(Relaxed)).filter(|&size| size != GONE)
    }

    pub fn resize(&self, size: usize) {
        assert!(self.size().is_some() && size <= self.capacity);
        self.size.store(size, Relaxed);
    }

    pub fn end(&self) {
        self.size.store(GONE, Relaxed);
    }

    #[inline]
    pub fn holds(&self, address: usize, count: usize) -> bool {
        self.room(address).is_some_and(|room| count <= room)
    }

    /// How many bytes there are from here to its end.
    #[inline]
    pub fn room(&self, address: usize) -> Option<usize> {
        self.size()?.checked_sub(address.wrapping_sub(self.start))
    }

    pub fn once_held(&self, address: usize) -> bool {
        self.size().is_none() && (self.start..self.limit()).contains(&address)
    }

    /// What lies past its size is still zero, since it never shrinks in place.
    pub fn grow_in_place(&self, size: usize) -> bool {
        let fits = self.size().is_some_and(|old| (old..=self.capacity).contains(&size));
        if fits && self.kind == Kind::Allocated {
            self.resize(size);
        }
        fits && self.kind == Kind::Allocated
    }

    fn limit(&self) -> usize {
        self.start + self.capacity
    }
}

/// Of the regions that hold these bytes, the one that starts closest to them.
pub fn find(address: usize, count: usize) -> Option<Arc<Region>> {
    let lasting = lasting();
    let before = lasting
        .range(..=address)
        .next_back()
        .map(|(_, region)| region);
    let closest = |loans: &[Arc<Region>]| {
        let holding = before
            .into_iter()
            .chain(loans)
            .filter(|it| it.holds(address, count));
        holding.max_by_key(|it| (it.start, it.limit())).cloned()
    };
    LOANS.with_borrow(|loans| closest(loans))
}

/// Whatever was known at these addresses before has been freed without our knowing.
pub fn register(start: usize, size: usize, kind: Kind) -> Arc<Region> {
    let region = Region::new(start, size, kind);
    let mut lasting = lasting();
    while let Some(stale) = overlapping(&lasting, start, start + size) {
        lasting.remove(&stale.start);
        if stale.kind == Kind::Allocated {
            stale.end();
        }
    }
    lasting.insert(start, region.clone());
    region
}

fn overlapping(
    regions: &BTreeMap<usize, Arc<Region>>,
    start: usize,
    limit: usize,
) -> Option<Arc<Region>> {
    let (_, last) = regions.range(..limit.max(start + 1)).next_back()?;
    (last.limit() > start || last.start == start).then(|| last.clone())
}

/// `None` for null, and for a length that no memory has, such as a negative one.
fn size_of_items(start: usize, count: usize, each: usize) -> Option<usize> {
    let size = count
        .checked_mul(each)
        .filter(|&size| size <= isize::MAX as usize)?;
    (start != 0 && start.checked_add(size + 1).is_some()).then_some(size)
}

/// Makes C's memory reachable until it is freed. Memory whose true size is known keeps that.
pub fn adopt(mut start: usize, count: usize, each: usize) {
    let Some(size) = size_of_items(start, count, each) else {
        return;
    };
    let mut limit = start + size;
    let mut lasting = lasting();
    while let Some(known) = overlapping(&lasting, start, limit) {
        if known.kind != Kind::Foreign && known.holds(start, 1) || known.holds(start, limit - start)
        {
            return;
        }
        if known.kind == Kind::Foreign {
            (start, limit) = (start.min(known.start), limit.max(known.limit()));
        }
        lasting.remove(&known.start);
    }
    lasting.insert(start, Region::new(start, limit - start, Kind::Foreign));
}

/// Makes C's memory reachable until the call from C returns.
pub fn lend(start: usize, count: usize, each: usize) {
    if let Some(size) = size_of_items(start, count, each) {
        LOANS.with_borrow_mut(|loans| loans.push(Region::new(start, size, Kind::Foreign)));
    }
}

/// Ends the loans that are made while it lives.
pub struct Lending(usize);

impl Lending {
    pub fn begin() -> Lending {
        Lending(LOANS.with_borrow(|loans| loans.len()))
    }

    /// The length of each argument, given with the size of its elements and whether it is written,
    /// if all of them can be slices at once.
    pub fn apart<const N: usize>(
        &self,
        arguments: [(*mut u8, usize, bool); N],
    ) -> Option<[usize; N]> {
        let mut sizes = [0; N];
        for (index, &(pointer, each, is_written)) in arguments.iter().enumerate() {
            let start = pointer as usize;
            let size = LOANS.with_borrow(|loans| {
                loans[self.0..]
                    .iter()
                    .filter(|it| it.start == start)
                    .filter_map(|it| it.size())
                    .max()
            });
            let size = size.filter(|_| start.is_multiple_of(each))?;
            for (&(other, _, other_is_written), other_size) in arguments[..index].iter().zip(sizes)
            {
                // Pointers that only touch may be the two ends of one array.
                let meet = start <= other as usize + other_size && other as usize <= start + size;
                if meet && (is_written || other_is_written || start != other as usize) {
                    return None;
                }
            }
            sizes[index] = size;
        }
        Some(core::array::from_fn(|index| {
            sizes[index] / arguments[index].1
        }))
    }
}

impl Drop for Lending {
    fn drop(&mut self) {
        LOANS.with_borrow_mut(|loans| {
            loans.drain(self.0..).for_each(|loan| loan.end());
            if loans.is_empty() {
                loans.shrink_to_fit();
            }
        });
    }
}

/// Zeroed memory that C's `free` takes.
#[cfg(unix)]
fn zeroed(size: usize, alignment: usize) -> *mut c_void {
    unsafe extern "C" {
        fn posix_memalign(
            result: *mut *mut c_void,
            alignment: usize,
            size: usize,
        ) -> core::ffi::c_int;
    }
    let mut pointer = core::ptr::null_mut();
    if unsafe { posix_memalign(&mut pointer, alignment, size) } != 0 {
        return core::ptr::null_mut();
    }
    unsafe { pointer.cast::<u8>().write_bytes(0, size) };
    pointer
}

#[cfg(not(unix))]
fn zeroed(size: usize, _: usize) -> *mut c_void {
    unsafe extern "C" {
        fn calloc(count: usize, size: usize) -> *mut c_void;
    }
    unsafe { calloc(1, size) }
}

pub fn allocate(size: usize, kind: Kind) -> Option<Arc<Region>> {
    // Enough for any vector instruction. An object that asks for more has a size that it divides.
    let alignment = 1 << (size | 4096).trailing_zeros().max(6);
    // The spare byte keeps one block's end apart from the next one's start.
    let start = zeroed(
        size.checked_add(1)
            .filter(|&it| it <= isize::MAX as usize)?,
        alignment,
    ) as usize;
    (start != 0).then(|| register(start, size, kind))
}

/// # Safety
///
/// As for C's `free`.
pub unsafe fn release(start: usize) {
    if let Some(region) = lasting().remove(&start) {
        region.end();
    }
    unsafe { free(start as *mut c_void) }
}

/// # Safety
///
/// As for C's `realloc`.
pub unsafe fn reallocate(old: *mut u8, size: usize) -> *mut u8 {
    // Another thread may be given the old address as soon as it is free.
    let known = lasting().remove(&(old as usize));
    let new = unsafe { realloc(old.cast(), size) }.cast::<u8>();
    match known {
        Some(region) if new.is_null() && size > 0 => drop(lasting().insert(region.start, region)),
        Some(region) => {
            region.end();
            if !new.is_null() {
                register(new as usize, size, region.kind);
            }
        }
        None => {}
    }
    new
}
