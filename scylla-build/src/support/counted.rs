//! Counted, checked pointers, for C objects that have no single owner.

extern crate alloc;

use core::cmp::Ordering;
use core::marker::PhantomData;

use self::alloc::boxed::Box;
use super::copies::Wiped;
use super::memory::{Address, Memory, Static, WORD};

/// A C type's size.
pub trait Layout {
    const SIZE: usize;
}

/// A type whose values can be taken out of counted memory and put back.
pub trait Stored: Layout + Sized {
    fn load(place: Place<'_, Self>) -> Self;
    fn store(self, place: Place<'_, Self>);
}

/// Following it panics if it is null, out of bounds or dangling.
pub struct Ptr<T> {
    address: Address,
    pointee: PhantomData<fn() -> T>,
}

/// An object that a pointer leads to.
pub struct Place<'a, T> {
    memory: &'a Memory,
    offset: usize,
    object: PhantomData<fn() -> T>,
}

/// Where a field of type `T` lies in its struct `S`.
pub struct Field<S, T>(usize, PhantomData<fn(S) -> T>);

/// A global that is read and written whole.
pub struct Global<T>(&'static Static, PhantomData<fn() -> T>);

/// The memory of a local variable or a copy, which is wiped and freed when this is dropped.
pub struct Scoped<T>(Ptr<T>);

fn pointer<T>(memory: Memory, offset: usize) -> Ptr<T> {
    Ptr {
        address: Address { memory, offset },
        pointee: PhantomData,
    }
}

pub fn null<T>() -> Ptr<T> {
    pointer(Memory::None, 0)
}

pub fn from_untyped<T>(address: Address) -> Ptr<T> {
    pointer(address.memory, address.offset)
}

pub fn allocate<T>(bytes: usize) -> Ptr<T> {
    pointer(Memory::allocate(bytes), 0)
}

pub fn global<T>(object: &'static Static) -> Ptr<T> {
    pointer(Memory::Static(object), 0)
}

pub fn scoped<T: Layout>() -> Scoped<T> {
    Scoped(allocate(T::SIZE))
}

/// Room for `count` objects, or null.
pub fn scoped_array<T: Layout>(count: Option<usize>) -> Scoped<T> {
    Scoped(count.map_or_else(null, |count| allocate(count * T::SIZE)))
}

pub const fn field<S, T>(offset: usize) -> Field<S, T> {
    Field(offset, PhantomData)
}

/// New memory that holds `items`, or null.
pub fn copy_of<T: Stored + Clone>(items: Option<&[T]>) -> Ptr<T> {
    copy_at(None, items)
}

fn copy_at<T: Stored + Clone>(address: Option<usize>, items: Option<&[T]>) -> Ptr<T> {
    let Some(items) = items else { return null() };
    let copy = pointer::<T>(Memory::standing_for(address, items.len() * T::SIZE), 0);
    for (index, item) in items.iter().enumerate() {
        copy.at(index).set(item.clone());
    }
    copy
}

pub fn scoped_copy_of<T: Stored + Clone>(items: Option<&[T]>) -> Scoped<T> {
    Scoped(copy_at(items.map(|items| items.as_ptr() as usize), items))
}

impl<T> Ptr<T> {
    #[inline]
    pub fn is_null(&self) -> bool {
        matches!(self.address.memory, Memory::None) && self.address.offset == 0
    }

    #[inline]
    pub fn address(&self) -> usize {
        self.address.word()
    }

    #[inline]
    pub fn untyped(&self) -> &Address {
        &self.address
    }

    #[inline]
    pub fn cast<U>(&self) -> Ptr<U> {
        pointer(self.address.memory.clone(), self.address.offset)
    }

    #[inline]
    pub fn place(&self) -> Place<'_, T> {
        Place {
            memory: &self.address.memory,
            offset: self.address.offset,
            object: PhantomData,
        }
    }

    pub fn free(&self) {
        if !self.is_null() {
            assert!(
                self.address.offset == 0,
                "a pointer into the middle of memory is freed"
            );
            self.address.memory.release();
        }
    }

    pub fn reallocate(&self, bytes: usize) -> Ptr<T> {
        if super::boxes::FREES_WHEN_EMPTY && bytes == 0 && !self.is_null() {
            self.free();
            return null();
        }
        let new = allocate(bytes);
        if !new.is_null() {
            new.copy_from(self, bytes.min(self.address.memory.size()));
            self.wipe();
            self.free();
        }
        new
    }

    pub fn copy_from<U>(&self, source: &Ptr<U>, bytes: usize) {
        let (to, from) = (&self.address, &source.address);
        if bytes > 0 {
            to.memory.copy(to.offset, &from.memory, from.offset, bytes);
        }
    }

    pub fn fill(&self, byte: u8, bytes: usize) {
        let chunk = [byte; 256];
        for done in (0..bytes).step_by(chunk.len()) {
            let at = self.address.offset.wrapping_add(done);
            self.address
                .memory
                .write(at, &chunk[..chunk.len().min(bytes - done)]);
        }
    }

    pub fn read_bytes(&self, into: &mut [u8]) {
        if !into.is_empty() {
            self.address.memory.show(self.address.offset, into);
        }
    }

    pub fn write_bytes(&self, from: &[u8]) {
        if !from.is_empty() {
            self.address.memory.write(self.address.offset, from);
        }
    }

    pub fn bytes(&self, count: usize) -> Wiped<u8> {
        let mut bytes = Wiped(alloc::vec![0; count]);
        self.read_bytes(&mut bytes);
        bytes
    }

    /// The rest of the constant that this points into, if it does.
    pub fn constant(&self) -> Option<&'static [u8]> {
        self.address.memory.constant()?.get(self.address.offset..)
    }

    pub fn is_live(&self) -> bool {
        self.address.memory.is_live()
    }

    /// Clears all the memory that this points into, for the C does not know that it was copied.
    fn wipe(&self) {
        let start = pointer::<u8>(self.address.memory.clone(), 0);
        start.fill(0, start.address.memory.size());
        core::hint::black_box(&start);
    }

    /// Wipes and frees the memory that this points into, if that is on the heap and still there.
    pub fn discard(&self) {
        if self.is_live() {
            self.wipe();
            self.address.memory.release();
        }
    }

    pub fn swap_bytes(&self, bytes: &mut alloc::vec::Vec<u8>) {
        self.address.memory.swap_bytes(bytes);
    }
}

impl<T: Layout> Ptr<T> {
    /// A negative index wraps, as `-1isize as usize` does.
    #[inline]
    pub fn at(&self, index: usize) -> Place<'_, T> {
        self.place().part(index.wrapping_mul(T::SIZE))
    }

    #[inline]
    pub fn plus(&self, count: usize) -> Ptr<T> {
        self.at(count).address()
    }

    #[inline]
    pub fn minus(&self, count: usize) -> Ptr<T> {
        self.plus(count.wrapping_neg())
    }

    /// How many objects after `start` this is, if they are in the same memory.
    pub fn index_from(&self, start: &Ptr<T>) -> Option<usize> {
        let bytes = self.address.offset.checked_sub(start.address.offset)?;
        self.address
            .memory
            .is(&start.address.memory)
            .then(|| bytes / T::SIZE)
    }

    #[inline]
    pub fn distance_from(&self, origin: &Ptr<T>) -> isize {
        self.address().wrapping_sub(origin.address()) as isize / T::SIZE as isize
    }
}

impl<T: Stored> Ptr<T> {
    pub fn copy_back(&self, items: Option<&mut [T]>) {
        let items = items.unwrap_or_default();
        for (index, item) in items.iter_mut().enumerate() {
            *item = self.at(index).get();
        }
        // The C may have wiped the copy.
        core::hint::black_box(items);
    }

    /// `count` items, or all up to the end of the memory.
    pub fn copy_items(&self, count: Option<usize>) -> Option<Wiped<T>> {
        let Address { memory, offset } = &self.address;
        let count = count.unwrap_or(memory.size().saturating_sub(*offset) / T::SIZE);
        (!self.is_null()).then(|| Wiped((0..count).map(|index| self.at(index).get()).collect()))
    }

    pub fn store_items(&self, items: Option<&[T]>)
    where
        T: Clone,
    {
        for (index, item) in items.into_iter().flatten().enumerate() {
            self.at(index).set(item.clone());
        }
    }

    /// Takes over everything from here to the end of its memory.
    pub fn into_boxed_slice(self) -> Option<Box<[T]>> {
        let items = core::mem::take(&mut self.copy_items(None)?.0);
        self.discard();
        Some(items.into_boxed_slice())
    }

    pub fn into_box(self) -> Option<Box<T>> {
        let value = (!self.is_null()).then(|| Box::new(self.place().get()));
        self.discard();
        value
    }
}

impl<'a, T> Place<'a, T> {
    #[inline]
    fn part<U>(self, bytes: usize) -> Place<'a, U> {
        Place {
            memory: self.memory,
            offset: self.offset.wrapping_add(bytes),
            object: PhantomData,
        }
    }

    #[inline]
    pub fn field<U>(self, field: Field<T, U>) -> Place<'a, U> {
        self.part(field.0)
    }

    #[inline]
    pub fn address(self) -> Ptr<T> {
        pointer(self.memory.clone(), self.offset)
    }
}

impl<'a, T: Layout, const N: usize> Place<'a, [T; N]> {
    #[inline]
    pub fn element(self, index: usize) -> Place<'a, T> {
        self.part(index.wrapping_mul(T::SIZE))
    }
}

impl<T: Stored> Place<'_, T> {
    #[inline(always)]
    pub fn get(self) -> T {
        T::load(self)
    }

    #[inline(always)]
    pub fn set(self, value: T) {
        value.store(self);
    }
}

impl<T: Stored> Global<T> {
    pub const fn new(object: &'static Static) -> Self {
        Self(object, PhantomData)
    }

    #[inline]
    pub fn get(&self) -> T {
        global::<T>(self.0).place().get()
    }

    #[inline]
    pub fn set(&self, value: T) {
        global::<T>(self.0).place().set(value);
    }
}

impl<T> Clone for Place<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Place<'_, T> {}

impl<T> Clone for Ptr<T> {
    #[inline]
    fn clone(&self) -> Self {
        self.cast()
    }
}

impl<T> Default for Ptr<T> {
    fn default() -> Self {
        null()
    }
}

impl<T> PartialEq for Ptr<T> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.address() == other.address()
    }
}

impl<T> PartialOrd for Ptr<T> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.address().cmp(&other.address()))
    }
}

impl<T> core::fmt::Debug for Ptr<T> {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(formatter, "{:#x}", self.address())
    }
}

impl<T> core::ops::Deref for Scoped<T> {
    type Target = Ptr<T>;

    #[inline]
    fn deref(&self) -> &Ptr<T> {
        &self.0
    }
}

impl<T> Drop for Scoped<T> {
    fn drop(&mut self) {
        self.0.discard();
    }
}

macro_rules! numbers {
    ($($number:ty),*) => {$(
        impl Layout for $number {
            const SIZE: usize = size_of::<$number>();
        }

        impl Stored for $number {
            #[inline(always)]
            fn load(place: Place<'_, Self>) -> Self {
                let mut bytes = [0; size_of::<$number>()];
                place.memory.show(place.offset, &mut bytes);
                Self::from_ne_bytes(bytes)
            }

            #[inline(always)]
            fn store(self, place: Place<'_, Self>) {
                place.memory.write(place.offset, &self.to_ne_bytes());
            }
        }
    )*};
}

numbers!(
    u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize, f32, f64
);

impl Layout for bool {
    const SIZE: usize = 1;
}

impl Stored for bool {
    fn load(place: Place<'_, Self>) -> Self {
        place.part::<u8>(0).get() != 0
    }

    fn store(self, place: Place<'_, Self>) {
        place.part(0).set(u8::from(self));
    }
}

impl<T> Layout for Ptr<T> {
    const SIZE: usize = WORD;
}

impl<T> Stored for Ptr<T> {
    #[inline]
    fn load(place: Place<'_, Self>) -> Self {
        Ptr {
            address: place.memory.read_pointer(place.offset),
            pointee: PhantomData,
        }
    }

    #[inline]
    fn store(self, place: Place<'_, Self>) {
        place.memory.write_pointer(place.offset, self.address);
    }
}

impl<T: Layout, const N: usize> Layout for [T; N] {
    const SIZE: usize = T::SIZE * N;
}

impl<T: Stored, const N: usize> Stored for [T; N] {
    fn load(place: Place<'_, Self>) -> Self {
        core::array::from_fn(|index| place.element(index).get())
    }

    fn store(self, place: Place<'_, Self>) {
        for (index, item) in IntoIterator::into_iter(self).enumerate() {
            place.element(index).set(item);
        }
    }
}
