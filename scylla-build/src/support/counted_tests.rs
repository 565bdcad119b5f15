//! Counted pointers do what C defines, and panic at the rest.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::AtomicUsize;

use super::cells::{Cells, Run, zeros};
use super::counted::{Ptr, allocate, global, null, scoped};
use super::memory::{Slot, Static, WORD, slots};

fn panics<T>(action: impl FnOnce() -> T) -> bool {
    catch_unwind(AssertUnwindSafe(action)).is_err()
}

#[test]
fn a_pointer_may_leave_its_memory_but_not_be_followed_there() {
    let numbers = allocate::<u32>(8);
    numbers.at(1).set(7);
    assert_eq!(numbers.minus(5).at(6).get(), 7);
    assert_eq!(numbers.minus(5).distance_from(&numbers), -5);
    assert!(panics(|| numbers.at(2).get()));
    assert!(panics(|| numbers.minus(1).place().get()));
    assert!(panics(|| null::<u32>().place().get()));
}

#[test]
fn memory_is_gone_once_it_is_freed_or_out_of_scope() {
    let freed = allocate::<u8>(1);
    let moved = freed.reallocate(2);
    assert!(panics(|| freed.place().get()));
    assert!(panics(|| freed.free()));
    assert!(panics(|| moved.plus(1).free()));
    let dangling: Ptr<u8> = Ptr::clone(&scoped());
    assert!(panics(|| dangling.place().get()));
}

#[test]
fn overlapping_copies_go_either_way() {
    for (to, from) in [(0, 3), (3, 0), (300, 1)] {
        let mut expected: Vec<u8> = (0..1000).map(|at| (at % 251) as u8).collect();
        let bytes = allocate::<u8>(1000);
        bytes.write_bytes(&expected);
        bytes.plus(to).copy_from(&bytes.plus(from), 600);
        expected.copy_within(from..from + 600, to);
        assert_eq!(*bytes.bytes(1000), expected);
    }
}

#[test]
fn a_pointer_survives_being_copied_whole_or_byte_by_byte() {
    let target = allocate::<u16>(4);
    target.at(1).set(9);
    let slots = allocate::<Ptr<u16>>(3 * WORD);
    slots.place().set(target.plus(1));
    slots.plus(1).copy_from(&slots, WORD);
    slots.plus(2).write_bytes(&slots.bytes(WORD));
    assert_eq!([1, 2].map(|at| slots.at(at).get().place().get()), [9, 9]);
    slots.fill(0, WORD);
    assert!(slots.place().get().is_null());
}

#[test]
fn a_pointer_in_an_initialiser_survives_being_moved_in_pieces() {
    static TEXT: Static = Static::constant(b"ab", &[]);
    static WORDS: [AtomicUsize; 2] = zeros();
    static SLOTS: [Slot; 2] = slots();
    static CELLS: Cells = Cells {
        size: 2 * WORD,
        initial: &1usize.to_ne_bytes(),
        runs: &[(0, Run::Usize(&WORDS))],
    };
    static TABLE: Static = Static::mutable(&CELLS, &[(0, &TEXT, 1)], &SLOTS);
    let bytes = global::<u8>(&TABLE);
    for at in 0..WORD {
        bytes.plus(WORD + at).copy_from(&bytes.plus(at), 1);
        bytes.at(at).set(0);
    }
    let table = bytes.cast::<Ptr<u8>>();
    assert!(table.at(0).get().is_null());
    assert_eq!(table.at(1).get().place().get(), b'b');
}

#[test]
fn an_integer_is_kept_but_cannot_be_followed() {
    let slot = allocate::<usize>(WORD);
    slot.place().set(12);
    let forged = slot.cast::<Ptr<u8>>().place().get();
    assert_eq!((forged.address(), forged.is_null()), (12, false));
    assert!(panics(|| forged.place().get()));
}

#[test]
fn too_much_memory_is_null() {
    assert!(allocate::<u8>(usize::MAX).is_null());
}
