//! How a heap outlasts a call, where any thread may make the next.

extern crate std;

use self::std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use super::heap::Store;

pub use self::std::sync::Arc as Shared;

/// A heap that is shared by all that point into it. `None` is the library's own.
#[derive(Clone)]
pub struct Lasting(Option<Shared<Exclusive<Store>>>);

static LIBRARY: Exclusive<Store> = Exclusive::new(None);

impl Lasting {
    pub fn of_library() -> Self {
        Self(None)
    }

    /// For something that points into no heap yet.
    pub fn fresh() -> Self {
        match super::super::memory_map::HAS_ONE_HEAP {
            true => Self::of_library(),
            false => Self(Some(Shared::new(Exclusive::new(None)))),
        }
    }

    pub fn is_the_librarys(&self) -> bool {
        self.0.is_none()
    }

    pub fn is(&self, other: &Self) -> bool {
        core::ptr::eq(self.store(), other.store())
    }

    fn store(&self) -> &Exclusive<Store> {
        self.0.as_deref().unwrap_or(&LIBRARY)
    }

    pub fn take(&self) -> Store {
        let store = self.store().take();
        store.expect("the library is called from inside itself, other than through a callback")
    }

    pub fn put(&self, store: Store) {
        self.store().put(store);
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

    fn state(&self) -> MutexGuard<'_, State<T>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn is_taken(&self) -> bool {
        self.state().taker.is_some()
    }

    /// Waits for it, unless it is this thread that has it.
    pub fn take(&self) -> Option<T> {
        let (mut state, thread) = (self.state(), this_thread());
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
        let mut state = self.state();
        (state.value, state.taker) = (Some(value), None);
        if state.waiting > 0 {
            self.is_back.notify_one();
        }
    }
}
