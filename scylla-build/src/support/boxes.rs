//! Allocating, resizing and moving memory that has one owner.

extern crate alloc;

use self::alloc::{boxed::Box, vec, vec::Vec};

/// From this many bytes on, allocators map pages that cost nothing until they are written.
const MAPPED_LAZILY: usize = 128 << 10;

const IS_GLIBC: bool = cfg!(all(target_os = "linux", target_env = "gnu"));

/// The target's `realloc` frees what it is asked to make empty, and gives null.
pub const FREES_WHEN_EMPTY: bool = IS_GLIBC || cfg!(any(windows, target_os = "android"));

/// glibc maps a block of this size whatever came before, and freeing it changes nothing. A smaller
/// trial would stay in its heap, and the real block would then be cleared page by page.
const LEAVES_NO_TRACE: usize = 33 << 20;

fn is_granted<T>(length: usize) -> bool {
    let mut trial = Vec::<T>::new();
    let is_granted = trial.try_reserve_exact(length).is_ok();
    // Otherwise the optimiser drops the allocation.
    core::hint::black_box(trial.as_ptr());
    is_granted
}

/// Safe Rust has no way to survive the failure of some allocations, so those are tried out first.
fn has_room<T>(length: usize) -> bool {
    let size = length.saturating_mul(size_of::<T>());
    let leaves_trace = IS_GLIBC && (MAPPED_LAZILY..LEAVES_NO_TRACE).contains(&size);
    leaves_trace && is_granted::<u8>(LEAVES_NO_TRACE) || is_granted::<T>(length)
}

#[inline]
pub fn try_new<T>(value: T) -> Option<Box<T>> {
    has_room::<T>(1).then(|| Box::new(value))
}

/// For a large struct, which would be on the stack several times as an argument.
#[inline(never)]
pub fn large<T: Default>() -> Box<T> {
    Box::default()
}

pub fn try_large<T: Default>() -> Option<Box<T>> {
    has_room::<T>(1).then(large)
}

pub fn try_filled<T: Clone>(length: usize, value: T) -> Option<Box<[T]>> {
    let mut memory = Box::default();
    try_set_length(&mut memory, length, value).then_some(memory)
}

/// Does not touch the pages of a large block.
#[inline]
pub fn try_zeroed<T: Clone>(length: usize, zero: T) -> Option<Box<[T]>> {
    if length.saturating_mul(size_of::<T>()) < MAPPED_LAZILY {
        return try_filled(length, zero);
    }
    has_room::<T>(length).then(|| vec![zero; length].into_boxed_slice())
}

fn try_set_length<T: Clone>(memory: &mut Box<[T]>, length: usize, zero: T) -> bool {
    let mut items = core::mem::take(memory).into_vec();
    let has_room = match length.checked_sub(items.len()) {
        Some(more) => items.try_reserve_exact(more).is_ok(),
        None => has_room::<T>(length),
    };
    if has_room {
        items.resize(length, zero);
    }
    *memory = items.into_boxed_slice();
    has_room
}

/// Says whether `realloc` gives memory. An empty slice stands for null.
pub fn try_resize<T: Clone>(memory: &mut Box<[T]>, length: usize, zero: T) -> bool {
    let is_freed = FREES_WHEN_EMPTY && length == 0 && !memory.is_empty();
    try_set_length(memory, length, zero) && !is_freed
}

pub fn try_resize_optional<T: Clone>(
    memory: &mut Option<Box<[T]>>,
    length: usize,
    zero: T,
) -> bool {
    match memory {
        None => *memory = try_filled(length, zero),
        Some(_) if FREES_WHEN_EMPTY && length == 0 => *memory = None,
        Some(items) => return try_set_length(items, length, zero),
    }
    memory.is_some()
}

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
