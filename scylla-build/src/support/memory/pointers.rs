//! Pointers that are one plain word, and the values that they lead to.

use core::cmp::Ordering;
use core::marker::PhantomData;

pub const WORD: usize = size_of::<usize>();

/// Following it panics unless it leads into an object that exists.
pub struct Pointer<T>(usize, PhantomData<fn() -> T>);

/// Where a field of type `T` lies in its struct `S`.
pub struct Field<S, T>(usize, PhantomData<fn(S) -> T>);

/// Bytes that are laid out as in C.
pub trait Readable {
    #[track_caller]
    fn read_bytes(&self, address: usize, into: &mut [u8]);

    #[inline]
    #[track_caller]
    fn read<const N: usize>(&self, address: usize) -> [u8; N] {
        let mut bytes = [0; N];
        self.read_bytes(address, &mut bytes);
        bytes
    }
}

/// The same, which can also be written.
pub trait Memory: Readable {
    #[track_caller]
    fn write_bytes(&mut self, address: usize, from: &[u8]);

    #[inline]
    #[track_caller]
    fn write<const N: usize>(&mut self, address: usize, bytes: [u8; N]) {
        self.write_bytes(address, &bytes);
    }
}

/// A C type's size.
pub trait Layout {
    const SIZE: usize;
}

/// A type whose values can be taken out of memory and put back.
pub trait Stored: Layout + Clone {
    #[track_caller]
    fn load(place: Pointer<Self>, memory: &impl Readable) -> Self;

    #[track_caller]
    fn store(self, place: Pointer<Self>, memory: &mut impl Memory);

    #[track_caller]
    fn load_all(into: &mut [Self], first: Pointer<Self>, memory: &impl Readable) {
        for (index, item) in into.iter_mut().enumerate() {
            *item = first.plus(index).get(memory);
        }
    }

    #[track_caller]
    fn store_all(items: &[Self], first: Pointer<Self>, memory: &mut impl Memory) {
        for (index, item) in items.iter().enumerate() {
            first.plus(index).set(item.clone(), memory);
        }
    }
}

/// A number or a pointer as memory has it, and then zeros.
#[inline]
pub fn bytes_of<T: Stored>(value: &T) -> [u8; 16] {
    let mut bytes = [0; 16];
    Pointer::NULL.set(value.clone(), &mut &mut bytes[..]);
    bytes
}

pub const fn field<S, T>(offset: usize) -> Field<S, T> {
    Field(offset, PhantomData)
}

pub const fn null<T>() -> Pointer<T> {
    Pointer::NULL
}

#[inline]
pub const fn from_address<T>(address: usize) -> Pointer<T> {
    Pointer::from_address(address)
}

impl<T> Pointer<T> {
    pub const NULL: Self = Self::from_address(0);

    #[inline]
    pub const fn from_address(address: usize) -> Self {
        Self(address, PhantomData)
    }

    #[inline]
    pub fn address(self) -> usize {
        self.0
    }

    #[inline]
    pub fn is_null(self) -> bool {
        self.0 == 0
    }

    #[inline]
    pub fn cast<U>(self) -> Pointer<U> {
        Pointer(self.0, PhantomData)
    }

    #[inline]
    pub fn field<U>(self, field: Field<T, U>) -> Pointer<U> {
        Pointer(self.0.wrapping_add(field.0), PhantomData)
    }
}

impl<T: Layout> Pointer<T> {
    /// A negative count wraps, as `-1isize as usize` does.
    #[inline]
    pub fn plus(self, count: usize) -> Self {
        Self(
            self.0.wrapping_add(count.wrapping_mul(T::SIZE)),
            PhantomData,
        )
    }

    #[inline]
    pub fn minus(self, count: usize) -> Self {
        self.plus(count.wrapping_neg())
    }

    #[inline]
    pub fn distance_from(self, origin: Self) -> isize {
        self.0.wrapping_sub(origin.0) as isize / T::SIZE as isize
    }
}

impl<T: Layout, const N: usize> Pointer<[T; N]> {
    #[inline]
    pub fn element(self, index: usize) -> Pointer<T> {
        self.cast().plus(index)
    }
}

// An unoptimised build must not inline these: each use would add to its function's frame.
impl<T: Stored> Pointer<T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[track_caller]
    pub fn get(self, memory: &impl Readable) -> T {
        T::load(self, memory)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    #[track_caller]
    pub fn set(self, value: T, memory: &mut impl Memory) {
        value.store(self, memory);
    }
}

impl<T> Clone for Pointer<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Pointer<T> {}

impl<T> Default for Pointer<T> {
    fn default() -> Self {
        Self::NULL
    }
}

impl<T> PartialEq for Pointer<T> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> PartialOrd for Pointer<T> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.0.cmp(&other.0))
    }
}

impl<T> core::fmt::Debug for Pointer<T> {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(formatter, "{:#x}", self.0)
    }
}

/// A copy of some bytes, whose addresses count from 0.
impl Readable for &mut [u8] {
    #[inline]
    fn read_bytes(&self, address: usize, into: &mut [u8]) {
        into.copy_from_slice(&self[address..][..into.len()]);
    }
}

impl Memory for &mut [u8] {
    #[inline]
    fn write_bytes(&mut self, address: usize, from: &[u8]) {
        self[address..][..from.len()].copy_from_slice(from);
    }
}

macro_rules! numbers {
    ($($number:ty $({ $($more:item)* })?),*) => {$(
        impl Layout for $number {
            const SIZE: usize = size_of::<$number>();
        }

        impl Stored for $number {
            #[inline(always)]
            fn load(place: Pointer<Self>, memory: &impl Readable) -> Self {
                Self::from_ne_bytes(memory.read(place.0))
            }

            #[inline(always)]
            fn store(self, place: Pointer<Self>, memory: &mut impl Memory) {
                memory.write(place.0, self.to_ne_bytes());
            }

            $($($more)*)?
        }
    )*};
}

numbers! {
    u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize, f32, f64,
    u8 {
        fn load_all(into: &mut [u8], first: Pointer<u8>, memory: &impl Readable) {
            memory.read_bytes(first.0, into);
        }

        fn store_all(items: &[u8], first: Pointer<u8>, memory: &mut impl Memory) {
            memory.write_bytes(first.0, items);
        }
    }
}

impl Layout for bool {
    const SIZE: usize = 1;
}

impl Stored for bool {
    #[inline]
    fn load(place: Pointer<Self>, memory: &impl Readable) -> Self {
        place.cast::<u8>().get(memory) != 0
    }

    #[inline]
    fn store(self, place: Pointer<Self>, memory: &mut impl Memory) {
        place.cast().set(u8::from(self), memory);
    }
}

impl<T> Layout for Pointer<T> {
    const SIZE: usize = WORD;
}

impl<T> Stored for Pointer<T> {
    #[inline(always)]
    fn load(place: Pointer<Self>, memory: &impl Readable) -> Self {
        Self(usize::from_ne_bytes(memory.read(place.0)), PhantomData)
    }

    #[inline(always)]
    fn store(self, place: Pointer<Self>, memory: &mut impl Memory) {
        memory.write(place.0, self.0.to_ne_bytes());
    }
}

impl<T: Layout, const N: usize> Layout for [T; N] {
    const SIZE: usize = T::SIZE * N;
}

impl<T: Stored, const N: usize> Stored for [T; N] {
    fn load(place: Pointer<Self>, memory: &impl Readable) -> Self {
        // A panic inside the closure would not name the caller's line.
        if Self::SIZE > 0 {
            memory.read::<1>(place.0);
            memory.read::<1>(place.0.wrapping_add(Self::SIZE - 1));
        }
        core::array::from_fn(|index| place.element(index).get(memory))
    }

    fn store(self, place: Pointer<Self>, memory: &mut impl Memory) {
        T::store_all(&self, place.cast(), memory);
    }
}
