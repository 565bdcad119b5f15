//! Resizing and moving memory that has one owner.

extern crate alloc;

use self::alloc::boxed::Box;

pub fn resize<T: Clone>(memory: &mut Box<[T]>, length: usize, zero: T) {
    let mut items = core::mem::take(memory).into_vec();
    items.reserve_exact(length.saturating_sub(items.len()));
    items.resize(length, zero);
    *memory = items.into_boxed_slice();
}

/// As `core::mem::replace`, but the result may be ignored.
pub fn replace<T>(memory: &mut Box<T>, empty: Box<T>) -> Box<T> {
    core::mem::replace(memory, empty)
}
