//! Gives each closure that a caller passes in a number, as the C's own functions have.
//!
//! Arguments and results travel as words. An adapter, which the translator writes for each
//! callback, turns them into what the closure takes. It is also given the address of the object that
//! stores the closure, if one does.

extern crate alloc;

use self::alloc::boxed::Box;
use super::heap::Heap;
use super::pointers::{Pointer, Stored, bytes_of};
use super::stored_closures::{NUMBERS, StoredClosure};

#[inline]
pub fn to_word<T: Stored>(value: T) -> u128 {
    u128::from_ne_bytes(bytes_of(&value))
}

#[inline]
pub fn from_word<T: Stored>(word: u128) -> T {
    Pointer::NULL.get(&&mut word.to_ne_bytes()[..])
}

/// For this call only. The numbers of its callback count from `first`.
pub fn lend_closure<'a, F: 'a>(
    first: usize,
    closure: Option<F>,
    adapter: impl Fn(&mut F, &[u128], usize, &mut Heap) -> u128 + 'a,
    heap: &mut Heap<'a>,
) -> usize {
    let Some(mut closure) = closure else { return 0 };
    let adapted = move |words: &[u128], heap: &mut Heap| adapter(&mut closure, words, 0, heap);
    let lent = &mut heap.callbacks().lent;
    lent.push(Some(Box::new(adapted)));
    first + lent.len() - 1
}

/// For as long as the library has its number.
pub fn store_closure<F: Send + 'static>(
    first: usize,
    closure: Option<F>,
    adapter: impl Fn(&mut F, &[u128], usize, &mut Heap) -> u128 + Send + 'static,
    owner: usize,
    heap: &mut Heap,
) -> usize {
    let Some(mut closure) = closure else { return 0 };
    let adapted = move |words: &[u128], heap: &mut Heap| adapter(&mut closure, words, owner, heap);
    heap.store.gifts.add_closure(first, Box::new(adapted))
}

#[inline]
#[track_caller]
pub fn call_back(number: usize, words: &[u128], heap: &mut Heap) -> u128 {
    match number % NUMBERS < NUMBERS / 2 {
        true => call_lent(number % NUMBERS, words, heap),
        false => call_stored(number, words, heap),
    }
}

#[inline(never)]
#[track_caller]
fn call_lent(index: usize, words: &[u128], heap: &mut Heap) -> u128 {
    let lent = heap.callbacks().lent.get_mut(index);
    let mut closure = lent.and_then(Option::take).expect("bad function pointer");
    let result = closure(words, heap);
    heap.callbacks().lent[index] = Some(closure);
    result
}

#[inline(never)]
#[track_caller]
fn call_stored(number: usize, words: &[u128], heap: &mut Heap) -> u128 {
    /// Puts the closure back if it panics.
    struct Running<'h, 'a> {
        number: usize,
        closure: Option<StoredClosure>,
        heap: &'h mut Heap<'a>,
    }

    impl Running<'_, '_> {
        #[inline(always)]
        fn put_back(&mut self) {
            let closures = &mut self.heap.store.gifts.closures;
            if closures.put_back(self.number, self.closure.take()) {
                self.heap.wake_others();
            }
        }
    }

    impl Drop for Running<'_, '_> {
        fn drop(&mut self) {
            self.heap.take_back();
            self.put_back();
        }
    }

    let closure = loop {
        match heap.store.gifts.closures.take(number) {
            Some(closure) => break Some(closure),
            None => heap.wait_for_closure(),
        }
    };
    let mut running = Running {
        number,
        closure,
        heap,
    };
    let result = (running.closure.as_mut()).map_or(0, |closure| closure(words, running.heap));
    running.put_back();
    core::mem::forget(running);
    result
}

/// A closure that takes the members of this tuple.
pub trait Closure<Arguments, Result> {
    fn apply(&mut self, arguments: Arguments) -> Result;
}

#[inline]
pub fn apply<A, R>(closure: &mut impl Closure<A, R>, arguments: A) -> R {
    closure.apply(arguments)
}

macro_rules! closures {
    ($($ty:ident $name:ident),*) => {
        impl<T: FnMut($($ty),*) -> R, $($ty,)* R> Closure<($($ty,)*), R> for T {
            #[inline]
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
