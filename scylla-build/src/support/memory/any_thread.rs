//! How a heap outlasts a call, where any thread may make the next.

extern crate std;

use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use self::std::sync::{Condvar, Mutex, MutexGuard, OnceLock, PoisonError, TryLockError};
use super::super::memory_map::{HAS_ONE_HEAP, HEAPS_MAY_MERGE};
use super::blocks::Blocks;
use super::heap::{Heap, Store};

pub use self::std::sync::Arc as Shared;
pub use super::territories::Territory;

/// A heap that is shared by all that point into it. `None` is the library's own.
#[derive(Clone)]
pub struct Lasting(Option<Shared<Site>>);

struct Site {
    /// `None` until it is first used, and while a call has it.
    store: Mutex<Option<Store>>,
    /// The thread that has the lock, or 0.
    user: AtomicUsize,
    closure_is_back: Condvar,
    /// Where the heap has gone, once it has merged with another.
    successor: OnceLock<Lasting>,
    /// How many sites in a row may lead to this one. The longer row is never made longer still.
    depth: Mutex<u8>,
}

impl Site {
    const fn new(store: Option<Store>) -> Site {
        Site {
            store: Mutex::new(store),
            user: AtomicUsize::new(0),
            closure_is_back: Condvar::new(),
            successor: OnceLock::new(),
            depth: Mutex::new(0),
        }
    }

    #[inline(always)]
    fn successor(&self) -> Option<&Lasting> {
        let successor = HEAPS_MAY_MERGE.then(|| self.successor.get())??;
        core::hint::cold_path();
        Some(successor)
    }

    #[inline(always)]
    fn lock(&self) -> Guard<'_> {
        self.guard(match self.store.try_lock() {
            Ok(store) => store,
            Err(TryLockError::Poisoned(poisoned)) => poisoned.into_inner(),
            Err(TryLockError::WouldBlock) => self.wait_for_lock(),
        })
    }

    #[cold]
    #[inline(never)]
    fn wait_for_lock(&self) -> MutexGuard<'_, Option<Store>> {
        let is_own = self.user.load(Relaxed) == this_thread();
        assert!(
            !is_own,
            "the library is called from inside itself, other than through a callback"
        );
        lock(&self.store)
    }

    #[inline(always)]
    fn guard<'a>(&'a self, mut store: MutexGuard<'a, Option<Store>>) -> Guard<'a> {
        #[cold]
        #[inline(never)]
        fn start(store: &mut Option<Store>) {
            *store = Some(Store::default());
        }
        if store.is_none() {
            start(&mut store);
        }
        self.user.store(this_thread(), Relaxed);
        let user = User(self);
        Guard { user, store }
    }
}

static LIBRARY: Site = Site::new(None);

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Lasting {
    /// For something that points into no heap yet.
    pub fn fresh() -> Self {
        if HAS_ONE_HEAP {
            return Self(None);
        }
        let mut store = Store::default();
        if HEAPS_MAY_MERGE {
            let Some(territory) = Territory::reserve() else {
                return Self(None);
            };
            store.blocks = Blocks::within(territory);
        }
        Self(Some(Shared::new(Site::new(Some(store)))))
    }

    #[inline(always)]
    fn site(&self) -> &Site {
        (self.0.as_deref().filter(|_| !HAS_ONE_HEAP)).unwrap_or(&LIBRARY)
    }

    /// The one that has the heap now.
    #[inline(always)]
    fn current(&self) -> &Self {
        let mut current = self;
        while let Some(next) = current.site().successor() {
            current = next;
        }
        current
    }

    #[inline]
    pub fn is(&self, other: &Self) -> bool {
        core::ptr::eq(self.site(), other.site())
            || core::ptr::eq(self.current().site(), other.current().site())
    }

    /// Waits until no other call has it.
    #[inline(always)]
    pub fn lock(&self) -> Guard<'_> {
        loop {
            let site = self.current().site();
            let guard = site.lock();
            // It may have merged while this thread waited.
            if site.successor().is_none() {
                return guard;
            }
        }
    }

    /// Makes one heap of the two, for a call that may link them.
    pub fn merge(&self, other: &Self) {
        /// No other thread waits for one heap while it has another.
        static MERGING: Mutex<()> = Mutex::new(());
        if !HEAPS_MAY_MERGE || self.is(other) {
            return;
        }
        let _alone = lock(&MERGING);
        if self.is(other) {
            return;
        }
        let depth = |it: &Self| it.0.as_ref().map_or(u8::MAX, |it| *lock(&it.depth));
        let mut both = [self.current(), other.current()];
        both.sort_by_key(|it| depth(it));
        let [gone, kept] = both;
        let (mut into, mut from) = (kept.lock(), gone.lock());
        let mut store = into.take();
        store.absorb(from.take());
        into.put(store);
        *lock(&kept.site().depth) = depth(kept).max(depth(gone) + 1);
        gone.site().successor.get_or_init(|| kept.clone());
    }
}

impl Heap<'_> {
    #[inline]
    pub fn of_library() -> Self {
        static SHARED: Lasting = Lasting(None);
        Heap::enter(&SHARED)
    }
}

/// Keeps other calls from the heap.
pub struct Guard<'a> {
    /// It is dropped before the lock is given up.
    user: User<'a>,
    store: MutexGuard<'a, Option<Store>>,
}

struct User<'a>(&'a Site);

impl Drop for User<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        self.0.user.store(0, Relaxed);
    }
}

impl Guard<'_> {
    #[inline(always)]
    pub fn store(&self) -> Option<&Store> {
        self.store.as_ref()
    }

    #[inline(always)]
    pub fn take(&mut self) -> Store {
        self.store.take().expect("a heap is taken once")
    }

    #[inline(always)]
    pub fn is_the_librarys(&self) -> bool {
        HAS_ONE_HEAP || core::ptr::eq(self.user.0, &LIBRARY)
    }

    /// For after `take`, which leaves nothing to free.
    #[inline(always)]
    pub fn put(&mut self, store: Store) {
        core::mem::forget(self.store.replace(store));
    }

    /// Gives up the lock until another thread wakes this one. Heaps that store closures never merge.
    pub fn wait(self) -> Self {
        let (site, Guard { user, store }) = (self.user.0, self);
        drop(user);
        let store = site.closure_is_back.wait(store);
        site.guard(store.unwrap_or_else(PoisonError::into_inner))
    }

    pub fn wake_others(&self) {
        self.user.0.closure_is_back.notify_all();
    }
}

/// Differs between the threads that are running, and is never 0.
#[inline(always)]
pub fn this_thread() -> usize {
    self::std::thread_local!(static MARK: u8 = const { 0 });
    MARK.with(|mark| core::ptr::from_ref(mark) as usize)
}
