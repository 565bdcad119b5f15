//! Helpers for pointers that are offsets into a known root.

/// The offset of a null pointer. No object is large enough to have it.
pub const NULL: usize = 1 << (usize::BITS - 1);

/// The same position in units that are `factor` times smaller. Null stays null.
#[inline]
pub fn scale(offset: usize, factor: usize) -> usize {
    if offset == NULL {
        NULL
    } else {
        offset.wrapping_mul(factor)
    }
}

#[inline]
pub fn address_of<T: ?Sized>(place: &T) -> usize {
    core::ptr::from_ref(place).cast::<u8>() as usize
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
