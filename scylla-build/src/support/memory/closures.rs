//! Gives each closure that a caller passes in a number, as the C's own functions have.
//!
//! Arguments and results travel as words. An adapter, which the translator writes for each
//! callback, turns them into what the closure takes.

extern crate alloc;

use self::alloc::boxed::Box;
use super::gifts::StoredClosure;
use super::heap::Heap;
use super::pointers::{Pointer, Stored, bytes_of};
use super::sharing::{Exclusive, Shared};

/// The numbers of one callback start at a multiple of this. Stored closures have the upper half.
const NUMBERS: usize = 1 << 20;

/// Of a callback. The translator refuses one with more.
const MOST_PARAMETERS: usize = 12;

/// Calls the closure with these arguments. The last is the address of the object that stores it.
pub type Adapter<F> = fn(&mut F, &[u128], &mut Heap) -> u128;

pub fn to_word<T: Stored>(value: T) -> u128 {
    u128::from_ne_bytes(bytes_of(&value))
}

pub fn from_word<T: Stored>(word: u128) -> T {
    Pointer::NULL.get(&&mut word.to_ne_bytes()[..])
}

/// For this call only. The numbers of its callback count from `first`.
pub fn lend_closure<'a, F: 'a>(
    first: usize,
    closure: Option<F>,
    adapter: Adapter<F>,
    heap: &mut Heap<'a>,
) -> usize {
    let Some(mut closure) = closure else { return 0 };
    let adapted = move |words: &[u128], heap: &mut Heap| adapter(&mut closure, words, heap);
    heap.closures.push(Some(Box::new(adapted)));
    first + heap.closures.len() - 1
}

/// For as long as the library has its number.
pub fn store_closure<F: Send + 'static>(
    first: usize,
    closure: Option<F>,
    adapter: Adapter<F>,
    owner: usize,
    heap: &mut Heap,
) -> usize {
    let Some(mut closure) = closure else { return 0 };
    let adapted = move |words: &[u128], heap: &mut Heap| {
        let mut all = [0; MOST_PARAMETERS + 1];
        all[..words.len()].copy_from_slice(words);
        all[words.len()] = to_word(owner);
        adapter(&mut closure, &all, heap)
    };
    let gifts = &mut heap.store.gifts;
    let number = |count: usize| first + NUMBERS / 2 + count % (NUMBERS / 2);
    let mut counts = (0..NUMBERS / 2).map(|later| gifts.closures.wrapping_add(later));
    let count = counts.find(|&it| gifts.closure(number(it)).is_none());
    let count = count.expect("too many closures are stored");
    gifts.closures = count.wrapping_add(1);
    let closure: StoredClosure = Shared::new(Exclusive::new(Some(Some(Box::new(adapted)))));
    gifts.add_closure(number(count), closure);
    number(count)
}

#[track_caller]
pub fn call_back(number: usize, words: &[u128], heap: &mut Heap) -> u128 {
    if let Some(stored) = heap.store.gifts.closure(number) {
        return call_stored(stored.clone(), words, heap);
    }
    let lent = heap.closures.get_mut(number % NUMBERS);
    let mut closure = lent.and_then(Option::take).expect("bad function pointer");
    let result = closure(words, heap);
    heap.closures[number % NUMBERS] = Some(closure);
    result
}

#[track_caller]
fn call_stored(stored: StoredClosure, words: &[u128], heap: &mut Heap) -> u128 {
    /// Puts the closure back, even if it panics.
    struct Taken<'s, T: Default>(&'s Exclusive<T>, T);

    impl<T: Default> Drop for Taken<'_, T> {
        fn drop(&mut self) {
            self.0.put(core::mem::take(&mut self.1));
        }
    }

    // The thread that is running it needs the heap to finish.
    if stored.is_taken() {
        heap.suspend();
    }
    let closure = stored.take();
    let mut taken = Taken(
        &stored,
        closure.expect("a closure is called while it is running"),
    );
    heap.resume();
    taken.1.as_mut().map_or(0, |closure| closure(words, heap))
}

/// A closure that takes the members of this tuple.
pub trait Closure<Arguments, Result> {
    fn apply(&mut self, arguments: Arguments) -> Result;
}

pub fn apply<A, R>(closure: &mut impl Closure<A, R>, arguments: A) -> R {
    closure.apply(arguments)
}

macro_rules! closures {
    ($($ty:ident $name:ident),*) => {
        impl<T: FnMut($($ty),*) -> R, $($ty,)* R> Closure<($($ty,)*), R> for T {
            fn apply(&mut self, ($($name,)*): ($($ty,)*)) -> R {
                self($($name),*)
            }
        }
        closures!(@shorter $($ty $name),*);
    };
    (@shorter) => {};
    (@shorter $first:ident $unused:ident $(, $ty:ident $name:ident)*) => {
        closures!($($ty $name),*);
    };
}

closures!(A a, B b, C c, D d, E e, F f, G g, H h, I i, J j, K k, L l, M m);
