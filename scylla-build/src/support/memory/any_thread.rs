//! How a heap outlasts a call, where any thread may make the next.

extern crate std;

use self::std::sync::{Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use super::super::memory_map::{HAS_ONE_HEAP, HEAPS_MAY_MERGE};
use super::blocks::Blocks;
use super::heap::Store;

pub use self::std::sync::Arc as Shared;
pub use super::territories::Territory;

/// A heap that is shared by all that point into it. `None` is the library's own.
#[derive(Clone)]
pub struct Lasting(Option<Shared<Site>>);

struct Site {
    store: Exclusive<Store>,
    /// Where the heap has gone, once it has merged with another.
    successor: OnceLock<Lasting>,
    /// How many sites in a row may lead to this one. The longer row is never made longer still.
    depth: Mutex<u8>,
}

impl Site {
    const fn new(store: Option<Store>) -> Site {
        Site {
            store: Exclusive::new(store),
            successor: OnceLock::new(),
            depth: Mutex::new(0),
        }
    }
}

static LIBRARY: Site = Site::new(None);

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Lasting {
    pub fn of_library() -> Self {
        Self(None)
    }

    /// For something that points into no heap yet.
    pub fn fresh() -> Self {
        if HAS_ONE_HEAP {
            return Self::of_library();
        }
        let mut store = Store::default();
        if HEAPS_MAY_MERGE {
            let Some(territory) = Territory::reserve() else {
                return Self::of_library();
            };
            store.blocks = Blocks::within(territory);
        }
        Self(Some(Shared::new(Site::new(Some(store)))))
    }

    fn site(&self) -> &Site {
        self.0.as_deref().unwrap_or(&LIBRARY)
    }

    /// The one that has the heap now.
    fn current(&self) -> &Self {
        let successor = self.site().successor.get().filter(|_| HEAPS_MAY_MERGE);
        successor.map_or(self, Self::current)
    }

    pub fn is_the_librarys(&self) -> bool {
        self.current().0.is_none()
    }

    pub fn is(&self, other: &Self) -> bool {
        core::ptr::eq(self.current().site(), other.current().site())
    }

    pub fn take(&self) -> Store {
        let site = self.current().site();
        let store = site.store.take();
        let store =
            store.expect("the library is called from inside itself, other than through a callback");
        if site.successor.get().is_none() {
            return store;
        }
        // It was merged while this thread waited.
        site.store.put(store);
        self.take()
    }

    pub fn put(&self, store: Store) {
        self.current().site().store.put(store);
    }

    /// Makes one heap of the two, for a call that may link them.
    pub fn merged(self, other: Self) -> Self {
        /// No other thread waits for one heap while it has another.
        static MERGING: Mutex<()> = Mutex::new(());
        if !HEAPS_MAY_MERGE || self.is(&other) {
            return self;
        }
        let _alone = lock(&MERGING);
        if self.is(&other) {
            return self;
        }
        let depth = |it: &Self| it.0.as_ref().map_or(u8::MAX, |it| *lock(&it.depth));
        let mut both = [self.current().clone(), other.current().clone()];
        both.sort_by_key(depth);
        let [gone, kept] = both;
        let (mut store, absorbed) = (kept.take(), gone.take());
        store.absorb(absorbed);
        *lock(&kept.site().depth) = depth(&kept).max(depth(&gone) + 1);
        gone.site().successor.get_or_init(|| kept.clone());
        gone.site().store.put(Store::default());
        kept.put(store);
        kept
    }
}

/// A value that one thread at a time takes away, and then puts back.
pub struct Exclusive<T> {
    state: Mutex<State<T>>,
    is_back: Condvar,
}

struct State<T> {
    /// `None` also stands for the default.
    value: Option<T>,
    taker: Option<usize>,
    waiting: usize,
}

/// Differs between the threads that are running.
fn this_thread() -> usize {
    self::std::thread_local!(static MARK: u8 = const { 0 });
    MARK.with(|mark| core::ptr::from_ref(mark) as usize)
}

impl<T: Default> Exclusive<T> {
    pub const fn new(value: Option<T>) -> Self {
        let state = Mutex::new(State {
            value,
            taker: None,
            waiting: 0,
        });
        let is_back = Condvar::new();
        Self { state, is_back }
    }

    pub fn is_taken(&self) -> bool {
        lock(&self.state).taker.is_some()
    }

    /// Waits for it, unless it is this thread that has it.
    pub fn take(&self) -> Option<T> {
        let (mut state, thread) = (lock(&self.state), this_thread());
        while let Some(taker) = state.taker {
            if taker == thread {
                return None;
            }
            state.waiting += 1;
            state = (self.is_back.wait(state)).unwrap_or_else(PoisonError::into_inner);
            state.waiting -= 1;
        }
        state.taker = Some(thread);
        Some(state.value.take().unwrap_or_default())
    }

    pub fn put(&self, value: T) {
        let mut state = lock(&self.state);
        (state.value, state.taker) = (Some(value), None);
        if state.waiting > 0 {
            self.is_back.notify_one();
        }
    }
}
