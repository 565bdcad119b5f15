//! The randomness that the C asks for and does not define.

use std::cell::RefCell;

type Source = Box<dyn FnMut(&mut [u8])>;

thread_local! {
    static SOURCE: RefCell<Option<Source>> = const { RefCell::new(None) };
}

/// Replaces the system's randomness on this thread, as known-answer tests must.
pub fn replace_source(source: impl FnMut(&mut [u8]) + 'static) {
    SOURCE.set(Some(Box::new(source)));
}

/// `Scylla.toml` gives the length, so `output` has exactly the bytes that are wanted.
pub(crate) fn randombytes(output: &mut [u8], _length: usize) -> i32 {
    SOURCE.with_borrow_mut(|source| match source {
        Some(source) => source(output),
        // The C ignores the result, and would go on to make a key of zeros.
        None => getrandom::fill(output).expect("the system has no randomness to give"),
    });
    0
}
