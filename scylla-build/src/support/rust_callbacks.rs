//! Gives the Rust functions that callers pass in a number, as the C's own functions have.

extern crate std;

use core::any::Any;

use self::std::boxed::Box;
use self::std::sync::{PoisonError, RwLock};
use self::std::vec::Vec;

/// Each function is here once, so the program's size bounds this.
static KNOWN: RwLock<Vec<Box<dyn Any + Send + Sync>>> = RwLock::new(Vec::new());

pub trait Callback: Copy + PartialEq + Send + Sync + 'static {
    type Arguments;
    type Result;
    fn apply(self, arguments: Self::Arguments) -> Self::Result;
}

/// The numbers of its type of function count from `first`.
pub fn number<F: Callback>(first: usize, function: Option<F>) -> usize {
    let Some(function) = function else { return 0 };
    let mut known = KNOWN.write().unwrap_or_else(PoisonError::into_inner);
    let found = (known.iter()).position(|it| it.downcast_ref() == Some(&function));
    let index = found.unwrap_or(known.len());
    if found.is_none() {
        known.push(Box::new(function));
    }
    first + index
}

pub fn call<F: Callback>(first: usize, number: usize, arguments: F::Arguments) -> F::Result {
    let known = KNOWN.read().unwrap_or_else(PoisonError::into_inner);
    let function = known.get(number - first);
    let function = function.and_then(|it| it.downcast_ref::<F>().copied());
    // The callback may call the library.
    drop(known);
    function
        .expect("a function pointer is invalid")
        .apply(arguments)
}

macro_rules! callbacks {
    ($($ty:ident $name:ident),*) => {
        impl<$($ty: 'static,)* R: 'static> Callback for fn($($ty),*) -> R {
            type Arguments = ($($ty,)*);
            type Result = R;

            fn apply(self, ($($name,)*): Self::Arguments) -> R {
                self($($name),*)
            }
        }
        callbacks!(@shorter $($ty $name),*);
    };
    (@shorter) => {};
    (@shorter $first:ident $unused:ident $(, $ty:ident $name:ident)*) => {
        callbacks!($($ty $name),*);
    };
}

callbacks!(A a, B b, C c, D d, E e, F f, G g, H h, I i, J j, K k, L l);
