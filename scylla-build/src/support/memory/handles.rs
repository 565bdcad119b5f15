//! The pointers that a Rust caller holds. Each keeps its heap alive, and is never null.

extern crate alloc;

use core::marker::PhantomData;

use self::alloc::{borrow::Cow, vec::Vec};
use super::anchors::Anchor;
use super::faults::Fault;
use super::heap::Heap;
use super::links::Link;
use super::pointers::{Pointer, Stored, WORD};
use super::sharing::Lasting;

/// A handle of any type.
pub trait AnyHandle: Sized {
    #[doc(hidden)]
    fn from_link(link: Link) -> Self;
    #[doc(hidden)]
    fn link(&self) -> &Link;
    #[doc(hidden)]
    fn into_link(self) -> Link;
}

/// What a handle can lead to: numbers, structs and arrays of those, and an `Option` of a handle.
pub trait Item: Sized {
    #[doc(hidden)]
    const SIZE: usize;
    #[doc(hidden)]
    #[track_caller]
    fn read(address: usize, heap: &Heap) -> Self;
    #[doc(hidden)]
    #[track_caller]
    fn write(&self, address: usize, heap: &mut Heap);
    /// Where it points, if it is a handle.
    #[doc(hidden)]
    fn target(&self) -> Option<&Link> {
        None
    }
}

impl<T: Stored> Item for T {
    const SIZE: usize = T::SIZE;

    fn read(address: usize, heap: &Heap) -> T {
        Pointer::from_address(address).get(heap)
    }

    fn write(&self, address: usize, heap: &mut Heap) {
        Pointer::from_address(address).set(self.clone(), heap);
    }
}

impl<H: AnyHandle> Item for Option<H> {
    const SIZE: usize = WORD;

    fn read(address: usize, heap: &Heap) -> Self {
        handle(
            Pointer::<Pointer<u8>>::from_address(address).get(heap),
            heap,
        )
    }

    fn write(&self, address: usize, heap: &mut Heap) {
        let stored = pointer::<u8>(self.as_ref(), heap);
        Pointer::from_address(address).set(stored, heap);
    }

    fn target(&self) -> Option<&Link> {
        self.as_ref().map(AnyHandle::link)
    }
}

/// What the caller gets for a pointer.
#[inline]
pub fn handle<H: AnyHandle, T>(pointer: Pointer<T>, heap: &Heap) -> Option<H> {
    Link::to(pointer.address(), heap).map(H::from_link)
}

/// The same, for as long as a callback runs.
pub struct Shown<H> {
    pub value: Option<H>,
    position: usize,
    version: usize,
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn shown<H: AnyHandle>(address: usize, position: usize, heap: &mut Heap) -> Shown<H> {
    let version = heap.store.gifts.version();
    let spare = heap.callbacks().links.take(position, address, version);
    let link = match spare {
        None => Link::to(address, heap),
        spare => spare,
    };
    let value = link.map(H::from_link);
    Shown {
        value,
        position,
        version,
    }
}

impl<H: AnyHandle> Shown<H> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn end(self, heap: &mut Heap) {
        if let Some(handle) = self.value {
            (heap.callbacks().links).keep(self.position, handle.into_link(), self.version);
        }
    }
}

/// What the C gets for a handle.
#[track_caller]
pub fn pointer<T>(handle: Option<&impl AnyHandle>, heap: &Heap) -> Pointer<T> {
    let Some(link) = handle.map(AnyHandle::link) else {
        return Pointer::NULL;
    };
    let is_own = heap.lasting.is_some_and(|it| it.is(&link.heap));
    assert!(is_own, "a handle is stored in an object of another context");
    Pointer::from_address(link.address)
}

/// The heap that a handle points into, or a new one.
pub fn heap_behind(handle: Option<&impl AnyHandle>) -> Cow<'_, Lasting> {
    match handle {
        Some(handle) => Cow::Borrowed(&handle.link().heap),
        None => Cow::Owned(Lasting::fresh()),
    }
}

/// Stands for a handle that the C does not read, until it stores another in its place.
const UNTOUCHED: usize = 1;

/// A variable for the C to store a pointer in. It starts as the caller's if the C reads that.
pub fn slot<T, H: AnyHandle>(
    place: Option<&mut Option<H>>,
    is_read: bool,
    heap: &mut Heap,
) -> Pointer<Pointer<T>> {
    let first = place.map(|old| match is_read {
        true => pointer(old.as_ref(), heap),
        false => Pointer::from_address(UNTOUCHED),
    });
    heap.local_copy(first.as_ref().map(core::slice::from_ref))
}

pub fn take_slot<T, H: AnyHandle>(
    slot: Pointer<Pointer<T>>,
    place: Option<&mut Option<H>>,
    heap: &Heap,
) {
    if let Some(place) = place.filter(|_| slot.get(heap).address() != UNTOUCHED) {
        *place = handle(slot.get(heap), heap);
    }
}

impl Anchor {
    /// For a pointer field of its struct.
    pub fn handle<H: AnyHandle, T>(&self, field: Pointer<T>) -> Option<H> {
        let lasting = self.heap.clone().unwrap_or_else(Lasting::fresh);
        let heap = Heap::enter(&lasting);
        handle(field, &heap)
    }

    /// What a pointer field of its struct is set to.
    pub fn pointer<T>(&mut self, handle: Option<&impl AnyHandle>) -> Pointer<T> {
        let link = handle.map(AnyHandle::link);
        if let Some(Link { heap, hold, .. }) = link.cloned() {
            self.heap.get_or_insert_with(|| heap.clone()).merge(&heap);
            self.holds.extend(hold);
        }
        Pointer::from_address(link.map_or(0, |it| it.address))
    }
}

impl Link {
    /// To new zeroed memory, which lasts until the C frees it or nothing points at it.
    pub fn zeroed<H: AnyHandle>(count: usize, each: usize) -> H {
        let heap = Lasting::fresh();
        let (address, hold) = Heap::enter(&heap).give(count.saturating_mul(each));
        let hold = Some(hold);
        H::from_link(Link {
            address,
            heap,
            hold,
        })
    }

    #[inline]
    fn open(&self) -> Heap<'_> {
        Heap::enter(&self.heap)
    }

    /// Its heap, once that has all which these items point at.
    fn open_for<T: Item>(&self, items: &[T]) -> Heap<'_> {
        for other in items.iter().filter_map(T::target) {
            self.heap.merge(&other.heap);
        }
        self.open()
    }

    /// To something that starts so many bytes further on.
    pub fn moved<H: AnyHandle>(&self, bytes: usize) -> H {
        let address = self.address.wrapping_add(bytes);
        H::from_link(Link {
            address,
            ..self.clone()
        })
    }

    #[track_caller]
    pub fn read<T: Item>(&self, offset: usize) -> T {
        T::read(self.address.wrapping_add(offset), &self.open())
    }

    #[track_caller]
    pub fn write<T: Item>(&self, offset: usize, value: T) {
        let heap = &mut self.open_for(core::slice::from_ref(&value));
        value.write(self.address.wrapping_add(offset), heap);
    }

    #[track_caller]
    pub fn write_handle(&self, offset: usize, value: Option<&(impl AnyHandle + Clone)>) {
        self.write(offset, value.cloned());
    }
}

/// The offset of an element of an array at `start`. One that ends its struct may have any length.
#[track_caller]
pub fn element(start: usize, index: usize, each: usize, length: Option<usize>) -> usize {
    let distance = index.checked_mul(each);
    match distance.filter(|_| length.is_none_or(|length| index < length)) {
        Some(distance) => start.saturating_add(distance),
        None => Fault::OutOfBounds.raise(),
    }
}

impl PartialEq for Link {
    fn eq(&self, other: &Self) -> bool {
        self.address == other.address && self.heap.is(&other.heap)
    }
}

impl Eq for Link {}

impl core::hash::Hash for Link {
    fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
        self.address.hash(state);
    }
}

impl core::fmt::Debug for Link {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(formatter, "{:#x}", self.address)
    }
}

/// Memory that the library and its caller share, of a type that has no handle of its own.
///
/// Clones lead to the same memory. Reaching past its end, or after the library has freed it, panics.
pub struct Handle<T>(Link, PhantomData<fn() -> T>);

impl<T> AnyHandle for Handle<T> {
    fn from_link(link: Link) -> Self {
        Self(link, PhantomData)
    }

    fn link(&self) -> &Link {
        &self.0
    }

    fn into_link(self) -> Link {
        self.0
    }
}

impl<T> Handle<T> {
    /// The same memory, as a cast in C sees it.
    pub fn cast<H: AnyHandle>(&self) -> H {
        self.0.moved(0)
    }
}

impl<T: Item> Handle<T> {
    /// New memory that holds `value`. It lasts until the library frees it, or nothing points at it.
    pub fn new(value: T) -> Self {
        Self::from_slice(&[value])
    }

    /// The same for a copy of `items`.
    pub fn from_slice(items: &[T]) -> Self {
        let new: Self = Link::zeroed(items.len(), T::SIZE);
        let mut heap = new.0.open_for(items);
        for (index, item) in items.iter().enumerate() {
            item.write(new.0.address + index * T::SIZE, &mut heap);
        }
        drop(heap);
        new
    }

    /// C's `pointer[index]`.
    #[track_caller]
    pub fn read(&self, index: usize) -> T {
        self.0.read(element(0, index, T::SIZE, None))
    }

    /// C's `pointer[index] = value`.
    #[track_caller]
    pub fn write(&self, index: usize, value: T) {
        self.0.write(element(0, index, T::SIZE, None), value);
    }

    /// A copy of the first `count` items.
    #[track_caller]
    pub fn to_vec(&self, count: usize) -> Vec<T> {
        let (heap, mut items) = (self.0.open(), Vec::new());
        for index in 0..count {
            items.push(T::read(self.0.address + index * T::SIZE, &heap));
        }
        items
    }

    /// C's `pointer + count`.
    pub fn offset(&self, count: isize) -> Self {
        self.0.moved((count as usize).wrapping_mul(T::SIZE))
    }

    /// C's `free`, for memory that the library leaves to its caller.
    #[track_caller]
    pub fn free(&self) {
        Pointer::<u8>::from_address(self.0.address).free(&mut self.0.open());
    }
}

impl Handle<u8> {
    /// A copy of the string that starts here, with its terminator.
    #[track_caller]
    pub fn string(&self) -> Vec<u8> {
        let (heap, mut bytes) = (self.0.open(), Vec::new());
        if let Ok(string) = core::ffi::CStr::from_bytes_until_nul(heap.rest(self.0.address)) {
            return string.to_bytes_with_nul().to_vec();
        }
        while bytes.last() != Some(&0) {
            bytes.push(<u8 as Item>::read(self.0.address + bytes.len(), &heap));
        }
        bytes
    }
}

impl<T> Clone for Handle<T> {
    fn clone(&self) -> Self {
        self.cast()
    }
}

impl<T> PartialEq for Handle<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Eq for Handle<T> {}

impl<T> core::hash::Hash for Handle<T> {
    fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl<T> core::fmt::Debug for Handle<T> {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        self.0.fmt(formatter)
    }
}
