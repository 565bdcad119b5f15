//! Helpers for pointers that are offsets into a known root.

use core::ops::Range;

/// The offset of a null pointer. No object is large enough to have it.
pub const NULL: usize = 1 << (usize::BITS - 1);

/// For a pointer to a struct, in a clone of that struct. It still means the original, so it is not 0.
pub fn estrange(back_pointer: &mut usize) {
    if *back_pointer != NULL {
        *back_pointer = 1;
    }
}

/// The same position in units that are `factor` times smaller. Null stays null.
#[inline]
pub fn scale(offset: usize, factor: usize) -> usize {
    if offset == NULL {
        NULL
    } else {
        offset.wrapping_mul(factor)
    }
}

/// Panics unless a slice of this length has an element at each of these distances from `at`. The
/// compiler then needs no check for any of them.
#[inline(always)]
#[track_caller]
pub fn assert_in(length: usize, at: usize, distances: Range<isize>) {
    let count = (distances.end - distances.start) as usize;
    // With a panic each, the tests stay apart, and the first can leave a loop.
    if length < count {
        too_short();
    }
    if at.wrapping_add_signed(distances.start) > length - count {
        out_of_bounds();
    }
}

#[inline(always)]
#[track_caller]
pub fn assert_in_i32(length: usize, at: i32, distances: Range<i32>) {
    let first = at.wrapping_add(distances.start) as u32;
    let last = (distances.end - distances.start - 1) as u32;
    if first > i32::MAX as u32 - last || (first + last) as usize >= length {
        out_of_bounds();
    }
}

/// A number of bytes, up to `most`, that are equal from these positions on. It is all of them,
/// unless `most` is less than a word, or they reach the end of a slice or of its first 2 GiB.
#[inline(always)]
pub fn equal_bytes(a: &[u8], a_at: usize, b: &[u8], b_at: usize, most: usize) -> usize {
    let mut equal = 0;
    while equal < most && most >= 8 {
        let distance = equal.min(most - 8);
        let (Some(one), Some(other)) = (word(a, a_at, distance), word(b, b_at, distance)) else {
            break;
        };
        if one != other {
            return distance + (one ^ other).trailing_zeros() as usize / 8;
        }
        equal = distance + 8;
    }
    equal
}

#[inline(always)]
fn word(bytes: &[u8], start: usize, distance: usize) -> Option<u64> {
    let at = start.wrapping_add(distance);
    if at > i32::MAX as usize - 8 {
        return None;
    }
    Some(u64::from_le_bytes(*bytes.get(at..at + 8)?.first_chunk()?))
}

#[cold]
#[inline(never)]
#[track_caller]
fn too_short() -> ! {
    panic!("index out of bounds: the slice is too short")
}

#[cold]
#[inline(never)]
#[track_caller]
fn out_of_bounds() -> ! {
    panic!("index out of bounds")
}

#[inline]
pub fn address_of<T: ?Sized>(place: &T) -> usize {
    core::ptr::from_ref(place).cast::<u8>() as usize
}

#[inline]
pub fn address_in<T>(items: &[T], at: usize) -> usize {
    items.as_ptr().wrapping_add(at) as usize
}

/// C's `to - from`, for the addresses of two objects in one array.
#[inline]
pub fn distance<T>(to: usize, from: usize) -> isize {
    to.wrapping_sub(from) as isize / size_of::<T>().max(1) as isize
}

/// Stands for reading through a pointer that is always null.
#[cold]
#[track_caller]
pub fn follow_null<T>() -> T {
    panic!("null pointer followed")
}

pub fn repeat<T: Clone, const N: usize>(value: T) -> [T; N] {
    core::array::from_fn(|_| value.clone())
}

/// An array that starts with `first` and is `zero` after that.
pub const fn padded<T: Copy, const N: usize>(first: &[T], zero: T) -> [T; N] {
    let mut array = [zero; N];
    let mut index = 0;
    while index < first.len() {
        array[index] = first[index];
        index += 1;
    }
    array
}

/// Stands in a pointer field for a reference that the C only ever overwrites.
pub const UNTOUCHED: usize = NULL + 1;

/// A slice's length as the integer that the C keeps it in.
pub fn length<T: TryFrom<usize>>(length: usize) -> T {
    T::try_from(length).unwrap_or_else(|_| panic!("a slice is too long for its length field"))
}

/// The slice for a null pointer and this length.
#[track_caller]
pub fn no_items<S: Default>(count: usize) -> S {
    assert!(count == 0, "a slice has a null pointer and a length");
    S::default()
}

/// A reference to a slice, or an `Option` of one.
pub trait Items {
    fn first_items(self, count: usize) -> Self;
}

pub fn shortened<S: Items>(items: S, count: usize) -> S {
    items.first_items(count)
}

impl<T> Items for &[T] {
    fn first_items(self, count: usize) -> Self {
        &self[..count]
    }
}

impl<T> Items for &mut [T] {
    fn first_items(self, count: usize) -> Self {
        &mut self[..count]
    }
}

impl<S: Items> Items for Option<S> {
    fn first_items(self, count: usize) -> Self {
        self.map_or_else(|| no_items(count), |items| Some(items.first_items(count)))
    }
}
