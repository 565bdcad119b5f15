//! Ties a struct that the caller holds to the heap that its pointers lead into.

extern crate alloc;

use core::borrow::Borrow;

use self::alloc::{borrow::Cow, boxed::Box, vec::Vec};
use super::gifts::Hold;
use super::heap::Heap;
use super::pointers::Pointer;
use super::sharing::Lasting;

/// A clone of the struct shares the heap, as a copy does in C.
#[derive(Clone, Default)]
pub struct Anchor {
    pub(super) heap: Option<Lasting>,
    /// A search of the heap cannot see the struct's own pointers.
    pub(super) holds: Vec<Hold>,
}

/// A value of the caller's that may have pointers inside.
pub trait Anchored {
    /// Adds each of its words that may lead to a gift.
    fn words(&self, words: &mut Vec<usize>);

    fn heap(&self) -> Option<&Lasting> {
        None
    }

    /// Renews its anchors, after a call that may have changed it.
    fn tie(&mut self, _heap: &mut Heap) {}
}

impl Anchor {
    /// `holds` are those for its struct.
    #[inline]
    pub fn renew(&mut self, holds: Vec<Hold>, heap: &Heap) {
        if !(self.heap.as_ref().zip(heap.lasting)).is_some_and(|(old, new)| old.is(new)) {
            self.heap = heap.lasting.cloned();
        }
        self.holds = holds;
    }

    pub fn heap(&self) -> Option<&Lasting> {
        self.heap.as_ref()
    }
}

/// For the gifts that a value points at.
#[inline]
pub fn holds_for(value: &impl Anchored, heap: &Heap) -> Vec<Hold> {
    let (gifts, mut words) = (&heap.store.gifts, Vec::new());
    if gifts.is_empty() {
        return Vec::new();
    }
    value.words(&mut words);
    words.iter().filter_map(|&it| gifts.hold(it)).collect()
}

/// The heap that a value points into, or a new one.
pub fn heap_of(value: &impl Anchored) -> Lasting {
    heap_in(value).into_owned()
}

/// The same for a value that the call does not change.
pub fn heap_in(value: &impl Anchored) -> Cow<'_, Lasting> {
    match value.heap() {
        Some(heap) => Cow::Borrowed(heap),
        None => Cow::Owned(Lasting::fresh()),
    }
}

// The same two for a call that needs no new one.

pub fn any_heap_of(value: &impl Anchored) -> Option<Lasting> {
    value.heap().cloned()
}

pub fn any_heap_in(value: &impl Anchored) -> Option<&Lasting> {
    value.heap()
}

/// One heap of the two, for a call that may link them.
pub fn merged<L: Borrow<Lasting>>(one: L, other: impl Borrow<Lasting>) -> L {
    one.borrow().merge(other.borrow());
    one
}

pub fn tie(value: &mut (impl Anchored + ?Sized), heap: &mut Heap) {
    value.tie(heap);
}

pub fn words(value: &impl Anchored, words: &mut Vec<usize>) {
    value.words(words);
}

pub type Words = Vec<usize>;

impl<T> Anchored for Pointer<T> {
    fn words(&self, words: &mut Words) {
        words.push(self.address());
    }
}

/// The number of a closure.
impl Anchored for usize {
    fn words(&self, words: &mut Words) {
        words.push(*self);
    }
}

impl<T: Anchored + ?Sized> Anchored for &T {
    fn words(&self, words: &mut Words) {
        T::words(self, words);
    }

    fn heap(&self) -> Option<&Lasting> {
        T::heap(self)
    }
}

macro_rules! containers {
    ($([$($parameters:tt)*] $container:ty, $this:ident => $items:expr, $items_mut:expr;)*) => {$(
        impl<$($parameters)*> Anchored for $container {
            fn words(&$this, words: &mut Words) {
                $items.for_each(|item| T::words(item, words));
            }

            fn heap(&$this) -> Option<&Lasting> {
                $items.next().and_then(T::heap)
            }

            fn tie(&mut $this, heap: &mut Heap) {
                $items_mut.for_each(|item| T::tie(item, heap));
            }
        }
    )*};
}

containers! {
    [T: Anchored] [T], self => self.iter(), self.iter_mut();
    [T: Anchored, const N: usize] [T; N], self => self.iter(), self.iter_mut();
    [T: Anchored] Option<T>, self => self.iter(), self.iter_mut();
    [T: Anchored + ?Sized] Box<T>, self => core::iter::once(&**self), core::iter::once(&mut **self);
    [T: Anchored + ?Sized] &mut T, self => core::iter::once(&**self), core::iter::once(&mut **self);
}

/// An anchor is no part of the C struct's value.
impl PartialEq for Anchor {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl core::fmt::Debug for Anchor {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        formatter.write_str("..")
    }
}
