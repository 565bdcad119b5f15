//! Copies in counted memory of what a caller lends, and the way back from them to the originals.

extern crate alloc;

use core::cell::RefCell;

use self::alloc::boxed::Box;
use self::alloc::collections::BTreeMap;
use super::counted::{self, Ptr, Scoped, Stored};

/// The slices of `Outer` that one call was lent, each copied as `Inner`, by the copy's address.
/// If `WATCHED`, what the copies started as is kept.
pub struct Copies<'a, Outer, Inner, const WATCHED: bool>(
    RefCell<BTreeMap<usize, Loan<'a, Outer, Inner>>>,
);

struct Loan<'a, Outer, Inner> {
    original: &'a [Outer],
    copy: Scoped<Inner>,
    bytes: Box<[u8]>,
}

impl<Outer, Inner, const WATCHED: bool> Default for Copies<'_, Outer, Inner, WATCHED> {
    fn default() -> Self {
        Self(RefCell::default())
    }
}

/// The conversion for a type that holds no pointer.
pub fn same<T, Context>(value: T, _: &Context) -> T {
    value
}

/// A copy that lasts for one call, or null.
pub fn copy_in<Outer: Clone, Inner: Stored, Context>(
    items: Option<&[Outer]>,
    context: &Context,
    convert: fn(Outer, &Context) -> Inner,
) -> Scoped<Inner> {
    let copy = counted::scoped_array(items.map(<[Outer]>::len));
    for (index, item) in items.into_iter().flatten().enumerate() {
        copy.at(index).set(convert(item.clone(), context));
    }
    copy
}

pub fn copy_out<Outer, Inner: Stored, Context>(
    copy: &Ptr<Inner>,
    items: Option<&mut [Outer]>,
    context: &Context,
    convert: fn(Inner, &Context) -> Outer,
) {
    for (index, item) in items.into_iter().flatten().enumerate() {
        *item = convert(copy.at(index).get(), context);
    }
}

impl<'a, Outer: Clone, Inner: Stored, const WATCHED: bool> Copies<'a, Outer, Inner, WATCHED> {
    pub fn lend<Context>(
        &self,
        items: Option<&'a [Outer]>,
        context: &Context,
        convert: fn(Outer, &Context) -> Inner,
    ) -> Ptr<Inner> {
        let Some(original) = items else {
            return counted::null();
        };
        let copy = copy_in(items, context, convert);
        let pointer = Ptr::clone(&copy);
        let bytes = pointer.bytes(if WATCHED {
            original.len() * Inner::SIZE
        } else {
            0
        });
        self.0.borrow_mut().insert(
            pointer.address(),
            Loan {
                original,
                copy,
                bytes,
            },
        );
        pointer
    }

    /// The rest of the original, from where `pointer` is in its copy.
    fn find(&self, pointer: &Ptr<Inner>) -> Option<&'a [Outer]> {
        let loans = self.0.borrow();
        let (start, loan) = loans.range(..=pointer.address()).next_back()?;
        loan.original
            .get((pointer.address() - start) / Inner::SIZE..)
    }

    pub fn trace(&self, pointer: &Ptr<Inner>) -> Option<&'a [Outer]> {
        (!pointer.is_null()).then(|| {
            self.find(pointer)
                .expect("a pointer has left the memory that it was lent")
        })
    }

    pub fn assert_unchanged(&self) {
        for Loan { copy, bytes, .. } in self.0.borrow().values() {
            assert!(
                copy.bytes(bytes.len()) == *bytes,
                "the C wrote through a pointer that is stated to be read-only"
            );
        }
    }
}

impl<'a, const WATCHED: bool> Copies<'a, u8, u8, WATCHED> {
    /// Bytes can also be those of a constant.
    pub fn trace_bytes(&self, pointer: &Ptr<u8>) -> Option<&'a [u8]> {
        self.find(pointer).or_else(|| pointer.constant())
    }
}

pub fn one<T>(items: Option<&[T]>) -> Option<&T> {
    items.map(|items| &items[0])
}
