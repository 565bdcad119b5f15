//! Copies in counted memory of what a caller lends, and the way back from them to the originals.

extern crate alloc;

use core::cell::RefCell;

use self::alloc::collections::BTreeMap;
use self::alloc::vec::Vec;
use super::copies::Wiped;
use super::counted::{self, Ptr, Scoped, Stored};

/// The slices of `Outer` that one call was lent, each copied as `Inner`. If `WATCHED`, what the
/// copies started as is kept.
pub struct Copies<'a, Outer, Inner, const WATCHED: bool> {
    /// By the copy's address.
    loans: RefCell<BTreeMap<usize, Loan<'a, Outer, Inner>>>,
    /// By the original's address and length, so that what is reached twice is copied once.
    known: RefCell<BTreeMap<(usize, usize), Ptr<Inner>>>,
    /// The copies that are not filled yet. Recursion would overflow the stack on a long list.
    waiting: RefCell<Vec<(&'a [Outer], Ptr<Inner>)>>,
}

struct Loan<'a, Outer, Inner> {
    original: &'a [Outer],
    copy: Scoped<Inner>,
    bytes: Wiped<u8>,
}

impl<Outer, Inner, const WATCHED: bool> Default for Copies<'_, Outer, Inner, WATCHED> {
    fn default() -> Self {
        Self {
            loans: RefCell::default(),
            known: RefCell::default(),
            waiting: RefCell::default(),
        }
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
    fill(&copy, items.unwrap_or_default(), context, convert);
    copy
}

fn fill<Outer: Clone, Inner: Stored, Context>(
    copy: &Ptr<Inner>,
    items: &[Outer],
    context: &Context,
    convert: fn(Outer, &Context) -> Inner,
) {
    for (index, item) in items.iter().enumerate() {
        copy.at(index).set(convert(item.clone(), context));
    }
}

pub fn copy_out<Outer, Inner: Stored, Context>(
    copy: &Ptr<Inner>,
    items: Option<&mut [Outer]>,
    context: &Context,
    convert: fn(Inner, &Context) -> Outer,
) {
    let items = items.unwrap_or_default();
    for (index, item) in items.iter_mut().enumerate() {
        *item = convert(copy.at(index).get(), context);
    }
    // The C may have wiped the copy.
    core::hint::black_box(items);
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
        let key = (original.as_ptr() as usize, original.len());
        if let Some(pointer) = self.known.borrow().get(&key) {
            return pointer.clone();
        }
        let copy = counted::scoped_array(Some(original.len()));
        let (pointer, bytes) = (Ptr::clone(&copy), Wiped::empty());
        let loan = Loan {
            original,
            copy,
            bytes,
        };
        self.loans.borrow_mut().insert(pointer.address(), loan);
        self.known.borrow_mut().insert(key, pointer.clone());
        self.waiting.borrow_mut().push((original, pointer.clone()));
        if self.waiting.borrow().len() == 1 {
            self.fill_waiting(context, convert);
        }
        pointer
    }

    fn fill_waiting<Context>(&self, context: &Context, convert: fn(Outer, &Context) -> Inner) {
        for (original, copy) in (0..).map_while(|index| self.waiting.borrow().get(index).cloned()) {
            fill(&copy, original, context, convert);
            if WATCHED {
                let bytes = copy.bytes(original.len() * Inner::SIZE);
                let mut loans = self.loans.borrow_mut();
                loans
                    .entry(copy.address())
                    .and_modify(|it| it.bytes = bytes);
            }
        }
        self.waiting.borrow_mut().clear();
    }

    /// The rest of the original, from where `pointer` is in its copy.
    fn find(&self, pointer: &Ptr<Inner>) -> Option<&'a [Outer]> {
        let loans = self.loans.borrow();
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
        for Loan { copy, bytes, .. } in self.loans.borrow().values() {
            assert!(
                *copy.bytes(bytes.len()) == **bytes,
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
