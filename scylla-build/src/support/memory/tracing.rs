//! Copies in the heap of the references that a caller lends, and the way back to the originals.

extern crate alloc;

use core::cell::RefCell;

use self::alloc::collections::BTreeMap;
use self::alloc::vec::Vec;
use super::super::copies::Wiped;
use super::heap::Heap;
use super::pointers::{Pointer, Stored};

/// The slices of `Outer` that one call was lent, each copied as `Inner`. If `WATCHED`, what the
/// copies started as is kept.
pub struct Copies<'a, Outer, Inner, const WATCHED: bool> {
    /// By the copy's address.
    originals: RefCell<BTreeMap<usize, Original<'a, Outer>>>,
    /// By the original's address and length, so that what is reached twice is copied once.
    known: RefCell<BTreeMap<(usize, usize), Pointer<Inner>>>,
    /// The copies that are not filled yet. Recursion would overflow the stack on a long list.
    waiting: RefCell<Vec<(&'a [Outer], Pointer<Inner>)>>,
}

struct Original<'a, Outer> {
    items: &'a [Outer],
    bytes: Wiped<u8>,
}

type Conversion<'h, From, To, Context> = fn(From, &Context, &mut Heap<'h>) -> To;

impl<Outer, Inner, const WATCHED: bool> Default for Copies<'_, Outer, Inner, WATCHED> {
    fn default() -> Self {
        Self {
            originals: RefCell::default(),
            known: RefCell::default(),
            waiting: RefCell::default(),
        }
    }
}

/// The conversion for a type that holds no pointer.
pub fn same<T, Context>(value: T, _: &Context, _: &mut Heap) -> T {
    value
}

/// A copy that lasts for one call, or null.
pub fn copy_in<'h, Outer: Clone, Inner: Stored, Context>(
    items: Option<&[Outer]>,
    context: &Context,
    convert: Conversion<'h, Outer, Inner, Context>,
    heap: &mut Heap<'h>,
) -> Pointer<Inner> {
    let copy = heap.local_array(items.map(<[Outer]>::len));
    fill(copy, items.unwrap_or_default(), context, convert, heap);
    copy
}

fn fill<'h, Outer: Clone, Inner: Stored, Context>(
    copy: Pointer<Inner>,
    items: &[Outer],
    context: &Context,
    convert: Conversion<'h, Outer, Inner, Context>,
    heap: &mut Heap<'h>,
) {
    for (index, item) in items.iter().enumerate() {
        let inner = convert(item.clone(), context, heap);
        copy.plus(index).set(inner, heap);
    }
}

pub fn copy_out<'h, Outer, Inner: Stored, Context>(
    copy: Pointer<Inner>,
    items: Option<&mut [Outer]>,
    context: &Context,
    convert: Conversion<'h, Inner, Outer, Context>,
    heap: &mut Heap<'h>,
) {
    let items = items.unwrap_or_default();
    for (index, item) in items.iter_mut().enumerate() {
        *item = convert(copy.plus(index).get(heap), context, heap);
    }
    // The C may have wiped the copy.
    core::hint::black_box(items);
}

impl<'a, Outer: Clone, Inner: Stored, const WATCHED: bool> Copies<'a, Outer, Inner, WATCHED> {
    pub fn lend<'h, Context>(
        &self,
        items: Option<&'a [Outer]>,
        context: &Context,
        convert: Conversion<'h, Outer, Inner, Context>,
        heap: &mut Heap<'h>,
    ) -> Pointer<Inner> {
        let Some(items) = items else {
            return Pointer::NULL;
        };
        let key = (items.as_ptr() as usize, items.len());
        if let Some(&copy) = self.known.borrow().get(&key) {
            return copy;
        }
        let copy = heap.local_array(Some(items.len()));
        self.remember(copy, items);
        self.known.borrow_mut().insert(key, copy);
        self.waiting.borrow_mut().push((items, copy));
        if self.waiting.borrow().len() == 1 {
            self.fill_waiting(context, convert, heap);
        }
        copy
    }

    /// None of those that are remembered lies inside another.
    fn remember(&self, start: Pointer<Inner>, items: &'a [Outer]) {
        if self
            .find(start)
            .is_some_and(|known| known.len() >= items.len())
        {
            return;
        }
        let (mut originals, start) = (self.originals.borrow_mut(), start.address());
        let end = |start: usize, items: &[Outer]| start + items.len() * Inner::SIZE;
        while let Some((&next, original)) = originals.range(start..).next() {
            if end(next, original.items) > end(start, items) {
                break;
            }
            originals.remove(&next);
        }
        let bytes = Wiped::empty();
        originals.insert(start, Original { items, bytes });
    }

    fn fill_waiting<'h, Context>(
        &self,
        context: &Context,
        convert: Conversion<'h, Outer, Inner, Context>,
        heap: &mut Heap<'h>,
    ) {
        for (items, copy) in (0..).map_while(|index| self.waiting.borrow().get(index).cloned()) {
            fill(copy, items, context, convert, heap);
            if WATCHED {
                let bytes = copy.bytes(items.len() * Inner::SIZE, heap);
                let mut originals = self.originals.borrow_mut();
                (originals.entry(copy.address())).and_modify(|it| it.bytes = bytes);
            }
        }
        self.waiting.borrow_mut().clear();
    }

    /// The rest of the original, from where `pointer` is in its copy.
    fn find(&self, pointer: Pointer<Inner>) -> Option<&'a [Outer]> {
        let (originals, address) = (self.originals.borrow(), pointer.address());
        let (start, original) = originals.range(..=address).next_back()?;
        original.items.get((address - start) / Inner::SIZE..)
    }

    pub fn trace(&self, pointer: Pointer<Inner>) -> Option<&'a [Outer]> {
        (!pointer.is_null()).then(|| {
            self.find(pointer)
                .expect("a pointer has left the memory that it was lent")
        })
    }

    pub fn assert_unchanged(&self, heap: &Heap) {
        for (&start, Original { bytes, .. }) in self.originals.borrow().iter() {
            assert!(
                *Pointer::<u8>::from_address(start).bytes(bytes.len(), heap) == **bytes,
                "the C wrote through a pointer that is stated to be read-only"
            );
        }
    }
}

impl<'a, const WATCHED: bool> Copies<'a, u8, u8, WATCHED> {
    /// The bytes of a parameter need no copy.
    pub fn lend_bytes<'h>(&self, bytes: Option<&'a [u8]>, heap: &mut Heap<'h>) -> Pointer<u8>
    where
        'a: 'h,
    {
        let start = heap.lend_bytes(bytes);
        bytes.inspect(|bytes| self.remember(start, bytes));
        start
    }

    /// Bytes can also be those of a constant.
    pub fn trace_bytes(&self, pointer: Pointer<u8>) -> Option<&'a [u8]> {
        self.find(pointer).or_else(|| pointer.constant())
    }
}

pub fn one<T>(items: Option<&[T]>) -> Option<&T> {
    items.map(|items| &items[0])
}
