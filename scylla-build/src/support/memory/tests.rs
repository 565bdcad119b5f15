//! Pointers do what C defines, and panic at the rest with a message that says which fault it is.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::AtomicUsize;

use super::super::memory_map::{STATIC_STRIDE, STATICS_START};
use super::cells::{Cells, Run, zeros};
use super::closures::{call_back, store_closure};
use super::globals::Global;
use super::handles::{Handle, pointer};
use super::heap::Heap;
use super::operations::allocate;
use super::pointers::{Pointer, WORD, null};
use super::pools::{AnyPool, Pool, Pooled, delete, new};
use super::sharing::Lasting;
use super::statics::Static;
use super::views::view;

static TEXT: Global<[u8; 3]> = Global::new(Static::constant(STATICS_START, b"ab\0"));

static WORDS_BYTES: [AtomicUsize; 512] = zeros();
static WORDS_CELLS: Cells = Cells {
    size: 512 * WORD,
    initial: &[],
    runs: &[(0, Run::Usize(&WORDS_BYTES))],
};
static WORDS: Global<[Pointer<u8>; 512]> = Global::new(Static::mutable(
    STATICS_START + 8 * STATIC_STRIDE,
    &WORDS_CELLS,
));

pub static STATICS: [&Static; 2] = [&TEXT.0, &WORDS.0];

pub type PoolsOfHeap = (Pool<usize>, Pool<u16>);

pub fn each_pool_of_heap(pools: &mut PoolsOfHeap) -> [&mut dyn AnyPool; 2] {
    [&mut pools.0, &mut pools.1]
}

macro_rules! pooled {
    ($($number:tt: [$item:ty; $count:literal]),*) => {$(
        impl Pooled for $item {
            type Object = [$item; $count];
            const NUMBER: u64 = $number;

            fn pool(pools: &PoolsOfHeap) -> &Pool<Self> {
                &pools.$number
            }

            fn pool_mut(pools: &mut PoolsOfHeap) -> &mut Pool<Self> {
                &mut pools.$number
            }
        }
    )*};
}

pooled!(0: [usize; 1], 1: [u16; 3]);

#[track_caller]
fn fault<T>(action: impl FnOnce() -> T) -> String {
    let panic = catch_unwind(AssertUnwindSafe(action))
        .err()
        .expect("it panics");
    panic.downcast_ref::<String>().cloned().unwrap_or_default()
}

#[test]
fn a_pointer_may_leave_its_memory_but_not_be_followed_there() {
    let heap = &mut Heap::for_call();
    let numbers = allocate::<u32>(8, heap);
    numbers.plus(1).set(7, heap);
    assert_eq!(numbers.minus(1 << 28).plus(1 + (1 << 28)).get(heap), 7);
    assert_eq!(numbers.minus(5).distance_from(numbers), -5);
    assert!(fault(|| numbers.plus(2).get(heap)).contains("out of bounds"));
    assert!(
        fault(|| numbers.cast::<u8>().plus(5).cast::<u32>().get(heap)).contains("out of bounds")
    );
    assert!(fault(|| numbers.minus(1).get(heap)).contains("out of bounds"));
    assert!(fault(|| null::<u32>().plus(3).get(heap)).contains("null"));
    assert!(fault(|| Pointer::<u8>::from_address(usize::MAX).get(heap)).contains("no object"));
}

#[test]
fn memory_is_gone_once_it_is_freed_or_out_of_scope() {
    let heap = &mut Heap::for_call();
    let freed = allocate::<u8>(1, heap);
    let moved = freed.reallocate(2, heap);
    let next_in_its_place = allocate::<u8>(1, heap);
    assert_eq!(next_in_its_place.get(heap), 0);
    assert!(fault(|| freed.get(heap)).contains("after it was freed"));
    assert!(fault(|| freed.free(heap)).contains("twice"));
    assert!(fault(|| moved.plus(1).free(heap)).contains("middle"));
    let local = heap.local::<u8>();
    assert!(fault(|| local.free(heap)).contains("not allocated"));
    let dangling = heap.frame().local::<u8>();
    assert!(fault(|| dangling.get(heap)).contains("after it was freed"));
}

#[test]
fn a_window_can_be_used_for_ever() {
    let heap = &mut Heap::for_call();
    for round in 0..100_000usize {
        let (size, byte) = (1 + round % 5000, round as u8);
        let block = allocate::<u8>(size, heap);
        assert!(block.address().is_multiple_of(16));
        assert_eq!(block.plus(size - 1).get(heap), 0);
        block.plus(size - 1).set(byte, heap);
        block.free(heap);
    }
}

#[test]
fn a_large_block_spans_windows_and_keeps_its_bytes_as_it_grows() {
    let (heap, size) = (&mut Heap::for_call(), 20 << 20);
    let small = allocate::<u8>(1, heap);
    small.set(9, heap);
    let large = small.reallocate(size, heap);
    let neighbour = allocate::<u8>(1, heap);
    large.plus(size - 1).set(5, heap);
    assert_eq!(
        [large, large.plus(size - 1), neighbour].map(|it| it.get(heap)),
        [9, 5, 0]
    );
    assert!(fault(|| large.plus(size).get(heap)).contains("out of bounds"));
    assert!(allocate::<u8>(usize::MAX / 2, heap).is_null());
    assert!(large.reallocate(usize::MAX - 9, heap).is_null());
    assert_eq!(large.get(heap), 9);
}

#[test]
#[cfg(target_pointer_width = "64")]
fn a_block_of_over_four_gibibytes_has_both_its_bounds() {
    let (heap, size) = (&mut Heap::for_call(), (4 << 30) + 64);
    let huge = allocate::<u8>(size, heap);
    huge.set(1, heap);
    huge.plus(size - 1).set(2, heap);
    assert_eq!([huge.get(heap), huge.plus(size - 1).get(heap)], [1, 2]);
    assert!(fault(|| huge.minus(1).get(heap)).contains("out of bounds"));
    assert!(fault(|| huge.plus(size).get(heap)).contains("out of bounds"));
    huge.free(heap);
    assert!(fault(|| huge.get(heap)).contains("after it was freed"));
}

#[test]
fn what_is_near_one_object_still_reads_all_others_and_finds_faults() {
    let mut heap = Heap::for_call();
    let (block, lent) = (
        heap.allocated_copy(Some(b"xy")),
        heap.lend_bytes(Some(b"pq")),
    );
    let objects = [block, lent, TEXT.element(0).pointer()];
    let starts = objects.into_iter().chain([block.plus(1), null()]);
    for near in starts.flat_map(|it| [heap.near(it), heap.at(it)]) {
        let near = &near;
        assert_eq!(objects.map(|it| it.plus(1).get(near)), *b"yqb");
        assert!(fault(|| block.plus(2).get(near)).contains("out of bounds"));
        assert!(fault(|| lent.minus(1).get(near)).contains("out of bounds"));
    }
}

#[test]
fn overlapping_copies_go_either_way_in_blocks_and_in_slices() {
    for (to, from) in [(0, 3), (3, 0), (300, 1)] {
        let mut expected: Vec<u8> = (0..1000).map(|at| (at % 251) as u8).collect();
        let mut lent = expected.clone();
        let mut heap = Heap::for_call();
        let block = heap.allocated_copy(Some(&expected));
        for bytes in [block, heap.lend_bytes_mut(Some(&mut lent))] {
            bytes.plus(to).copy_from(bytes.plus(from), 700, &mut heap);
        }
        expected.copy_within(from..from + 700, to);
        assert_eq!(*block.bytes(1000, &heap), *expected);
        drop(heap);
        assert_eq!(lent, expected);
    }
}

#[test]
fn lent_numbers_can_be_seen_as_bytes_and_keep_their_distance() {
    let (mut numbers, text) = ([0u32; 3], *b"abcdef");
    let mut heap = Heap::for_call();
    let lent = heap.lend_numbers_mut(Some(&mut numbers));
    lent.cast::<u8>().plus(3).fill(0xff, 6, &mut heap);
    let [start, end] = [&text[..2], &text[6..]].map(|it| heap.lend_bytes(Some(it)));
    assert_eq!(end.distance_from(start), 6);
    assert!(fault(|| start.set(0, &mut heap)).contains("constant"));
    drop(heap);
    let expected = [[0, 0, 0, 0xff], [0xff; 4], [0xff, 0, 0, 0]];
    assert_eq!(numbers, expected.map(u32::from_ne_bytes));
}

#[test]
fn a_global_is_the_same_by_name_and_through_a_pointer() {
    let heap = &mut Heap::for_call();
    WORDS.element(300).set(TEXT.element(1).pointer());
    assert_eq!(WORDS.pointer().element(300).get(heap).get(heap), b'b');
    assert!(fault(|| TEXT.element(0).pointer().set(0, heap)).contains("constant"));
    assert!(fault(|| TEXT.element(3).pointer().get(heap)).contains("out of bounds"));
    assert!(fault(|| WORDS.element(512).get()).contains("out of bounds"));
}

#[test]
fn a_gift_lasts_exactly_while_something_leads_to_it() {
    let lasting = Lasting::fresh();
    let (root, [kept, behind_kept, lost, cycle]) = {
        let heap = &mut Heap::enter(&lasting);
        let root = allocate::<u8>(3 * WORD, heap);
        let gifts = [(); 4].map(|()| heap.kept_copy(Some(&[null::<u8>()])));
        // Neither aligned, nor to the start.
        root.plus(3).cast().set(gifts[0].cast::<u8>().plus(1), heap);
        gifts[0].set(gifts[1].cast(), heap);
        gifts[3].set(gifts[3].cast(), heap);
        heap.kept_copy(Some(&[0u8; 1 << 16]));
        (root, gifts)
    };
    let heap = &Heap::enter(&lasting);
    assert_eq!((root.get(heap), kept.get(heap)), (0, behind_kept.cast()));
    assert!(behind_kept.get(heap).is_null());
    for gone in [lost, cycle] {
        assert!(fault(|| gone.get(heap)).contains("after it was freed"));
    }
}

#[test]
fn threads_take_turns_at_a_heap_and_never_mix_two() {
    let count = Handle::new(0u32);
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| {
                for _ in 0..1000 {
                    let lasting = super::handles::heap_behind(Some(&count));
                    let heap = &mut Heap::enter(&lasting);
                    let count = pointer::<u32>(Some(&count), heap);
                    count.set(count.get(heap) + 1, heap);
                }
            });
        }
    });
    assert_eq!(count.read(0), 4000);
    let lasting = Lasting::fresh();
    let other = Heap::enter(&lasting);
    assert!(catch_unwind(AssertUnwindSafe(|| pointer::<u32>(Some(&count), &other))).is_err());
}

#[test]
fn pointers_into_two_heaps_stay_valid_when_those_merge() {
    let (first, second, third) = (Lasting::fresh(), Lasting::fresh(), Lasting::fresh());
    let fill = |lasting: &Lasting, bytes: &[u8]| Heap::enter(lasting).allocated_copy(Some(bytes));
    let blocks = [
        fill(&first, &[1]),
        fill(&second, &[2; 9]),
        fill(&third, &[3; 99]),
    ];
    first.merge(&second);
    assert!(first.is(&second) && !first.is(&third));
    third.merge(&second);
    let heap = &mut Heap::enter(&first);
    assert_eq!(blocks.map(|it| it.get(heap)), [1, 2, 3]);
    assert!(fault(|| blocks[0].plus(1).get(heap)).contains("out of bounds"));
    blocks[1].copy_from(blocks[2], 2, heap);
    let grown = blocks[1].reallocate(20, heap);
    assert_eq!([grown.plus(1).get(heap), grown.plus(2).get(heap)], [3, 2]);
    blocks[0].free(heap);
    let in_its_place = heap.allocated_copy(Some(&[7u8]));
    assert_eq!(in_its_place.get(heap), 7);
    for gone in &blocks[..2] {
        assert!(fault(|| gone.get(heap)).contains("no object"));
    }
}

#[test]
fn heaps_can_merge_while_other_threads_use_them() {
    let counts = [(); 8].map(|()| Handle::new(0u32));
    let behind = |index: usize| super::handles::heap_behind(Some(&counts[index % 8]));
    std::thread::scope(|scope| {
        for (index, count) in counts.iter().enumerate() {
            scope.spawn(move || {
                for round in 0..1000 {
                    let other = if round == 500 { index + 1 } else { index };
                    let lasting = super::anchors::merged(behind(index), behind(other));
                    let heap = &mut Heap::enter(&lasting);
                    let count = pointer::<u32>(Some(count), heap);
                    count.set(count.get(heap) + 1, heap);
                }
            });
        }
    });
    assert!(counts.iter().all(|it| it.read(0) == 1000));
    assert!(behind(0).is(&behind(4)));
}

#[test]
fn a_handle_can_be_stored_behind_one_of_another_heap() {
    let list = Handle::from_slice(&[Some(Handle::new(1u8)), None]);
    list.write(1, Some(Handle::new(2)));
    assert_eq!([0, 1].map(|it| list.read(it).unwrap().read(0)), [1, 2]);
}

#[test]
#[cfg(target_pointer_width = "64")]
fn a_pool_catches_what_blocks_do() {
    let heap = &mut Heap::for_call();
    let (freed, three) = (new::<usize>(heap), new::<u16>(heap));
    (heap[freed], heap[three.plus(2)]) = (7, 9);
    delete(freed, heap);
    assert!(fault(|| heap[freed]).contains("after it was freed"));
    assert!(fault(|| delete(freed, heap)).contains("twice"));
    let in_its_place = new::<usize>(heap);
    assert_eq!([heap[in_its_place], heap[three.plus(2)].into()], [0, 9]);
    assert!(fault(|| heap[freed] = 1).contains("after it was freed"));
    assert!(fault(|| delete(freed, heap)).contains("twice"));
    assert!(fault(|| delete(three.plus(1), heap)).contains("middle"));
    for outside in [
        three.minus(1),
        three.plus(3),
        three.plus(4),
        three.plus(1 << 20),
    ] {
        assert!(fault(|| heap[outside]).contains("out of bounds"));
        assert!(fault(|| heap.items(three)[outside]).contains("out of bounds"));
        assert_eq!(heap.items(outside)[three.plus(2)], 9);
    }
    assert!(fault(|| heap[in_its_place.plus(1)]).contains("out of bounds"));
    assert!(fault(|| heap[null::<usize>()]).contains("null"));
    assert!(fault(|| heap[three.cast::<usize>()]).contains("no object"));
    delete(three, heap);
    assert!(fault(|| heap.items(three)[three]).contains("after it was freed"));
}

#[test]
#[cfg(target_pointer_width = "64")]
fn a_slot_can_be_used_for_ever_and_a_pool_keeps_its_objects_as_it_grows() {
    let heap = &mut Heap::for_call();
    let first = new::<u16>(heap);
    delete(first, heap);
    for _ in 0..1_100_000 {
        let next = new::<u16>(heap);
        assert_eq!(core::mem::replace(&mut heap[next.plus(2)], 1), 0);
        delete(next, heap);
    }
    let all = Vec::from_iter((0..1000).map(|_| new::<usize>(heap)));
    all.iter().for_each(|&it| heap[it] = it.address());
    assert!(all.iter().all(|&it| heap[it] == it.address()));
}

#[test]
#[cfg(target_pointer_width = "64")]
fn a_search_for_gifts_sees_the_objects_in_pools() {
    let lasting = Lasting::fresh();
    let [kept, lost] = {
        let heap = &mut Heap::enter(&lasting);
        let gifts = [1u8, 2].map(|it| heap.kept_copy(Some(&[it])));
        let holders = gifts.map(|_| new::<usize>(heap));
        (holders.iter().zip(gifts)).for_each(|(&holder, gift)| heap[holder] = gift.address());
        delete(holders[1], heap);
        heap.kept_copy(Some(&[0u8; 1 << 16]));
        gifts
    };
    let heap = &Heap::enter(&lasting);
    assert_eq!(kept.get(heap), 1);
    assert!(fault(|| lost.get(heap)).contains("after it was freed"));
}

#[test]
fn what_holds_some_objects_still_reaches_all_and_gives_them_back() {
    let mut lent = *b"pq";
    let mut heap = Heap::for_call();
    let [block, other] = [b"xy"; 2].map(|it| heap.allocated_copy(Some(it)));
    let (slice, text) = (
        heap.lend_bytes_mut(Some(&mut lent)),
        TEXT.element(0).pointer(),
    );
    let objects = [block, other, slice];
    let choices = [
        [block, slice],
        [block, block.plus(2)],
        [text, null()],
        [slice.plus(2), slice],
    ];
    for (round, addresses) in choices.into_iter().enumerate() {
        let held = &mut heap.holding(addresses.map(Pointer::address));
        for (index, object) in (0..2).flat_map(|index| objects.map(|it| (index, it))) {
            let byte = (round * 2 + index) as u8;
            object.plus(1).set(byte, &mut held.nth_mut(index));
            assert_eq!(object.plus(1).get(held), byte);
            object.set(byte, held);
            assert_eq!(
                [object, text].map(|it| it.get(&held.nth(index))),
                [byte, b'a']
            );
            assert!(fault(|| object.plus(2).get(&held.nth(index))).contains("out of bounds"));
            let across = object.plus(1).cast::<u16>();
            assert!(fault(|| across.set(0, &mut held.nth_mut(index))).contains("out of bounds"));
            assert!(fault(|| text.set(0, &mut held.nth_mut(index))).contains("constant"));
        }
    }
    assert_eq!(objects.map(|it| it.get(&heap)), [7; 3]);
    block.free(&mut heap);
    assert!(
        fault(|| block.get(&heap.holding([block.address()]).nth(0))).contains("after it was freed")
    );
    drop(heap);
    assert_eq!(lent, [7, 7]);
}

#[test]
fn a_guess_is_null_where_a_read_would_panic() {
    let heap = &mut Heap::for_call();
    let cell = heap.local::<Pointer<u8>>();
    cell.set(cell.cast(), heap);
    assert_eq!(cell.guess(heap), cell.cast());
    assert!(
        cell.plus(1).guess(heap).is_null() && null::<Pointer<u8>>().guess(&heap.at(cell)).is_null()
    );
}

#[test]
fn bytes_are_copied_and_compared_between_all_kinds_of_object() {
    let (mut bytes, mut numbers) = ([0; 3], [0u16; 2]);
    let heap = &mut Heap::for_call();
    let text = TEXT.element(0).pointer();
    let all = [
        allocate::<u8>(3, heap),
        allocate::<u8>(9 << 20, heap).plus((9 << 20) - 3),
        heap.lend_bytes_mut(Some(&mut bytes)),
        heap.lend_numbers_mut(Some(&mut numbers)).cast().plus(1),
        WORDS.element(511).pointer().cast().plus(WORD - 3),
    ];
    for (from, to) in all.into_iter().flat_map(|from| all.map(|to| (from, to))) {
        to.fill(b'z', 3, heap);
        assert!(to.compare(text, 3, heap).is_gt());
        from.copy_from(text, 3, heap);
        to.copy_from(from, 3, heap);
        assert!(to.compare(from, 3, heap).is_eq() && to.compare_bytes(b"ac", heap).is_lt());
        assert!(fault(|| to.copy_from(from, 4, heap)).contains("out of bounds"));
        assert!(fault(|| to.compare(from, 4, heap)).contains("out of bounds"));
    }
    WORDS.element(511).set(null());
}

#[test]
fn a_callback_keeps_what_it_was_shown_and_only_its_own_changes_go_back() {
    for size in [2, 5000] {
        let lasting = Lasting::fresh();
        let heap = &mut Heap::enter(&lasting);
        let block = allocate::<u8>(size, heap);
        let shown = view(block.address(), false, false, heap);
        let mut written = view(block.address(), true, true, heap);
        heap.suspend();
        block.set(1, &mut Heap::enter(&lasting));
        written[1] = 2;
        assert_eq!((shown.len(), &shown[..2]), (size, &[0, 0][..]));
        heap.resume();
        written.end(heap);
        shown.end(heap);
        assert_eq!(*block.bytes(2, heap), [1, 2]);
    }
}

#[test]
fn threads_take_turns_at_a_stored_closure_which_outlives_a_panic() {
    let (lasting, mut count) = (Lasting::fresh(), 0);
    let counter = move |word: u128| {
        assert!(word == 0, "it is told {word}");
        std::thread::yield_now();
        count += 1;
        count
    };
    fn adapter(
        closure: &mut impl FnMut(u128) -> u128,
        words: &[u128],
        _: usize,
        heap: &mut Heap,
    ) -> u128 {
        heap.suspend();
        let result = closure(words[0]);
        heap.resume();
        result
    }
    let numbers = [(); 9].map(|()| {
        store_closure(
            1 << 20,
            Some(counter),
            adapter,
            0,
            &mut Heap::enter(&lasting),
        )
    });
    let call = |number, word| call_back(number, &[word], &mut Heap::enter(&lasting));
    assert!(fault(|| call(numbers[0], 1)).contains("it is told"));
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| (0..200).map(|_| call(numbers[0], 0)).max());
        }
    });
    assert_eq!([call(numbers[0], 0), call(numbers[8], 0)], [801, 1]);
    assert!(fault(|| call(numbers[8] + 32, 0)).contains("bad function pointer"));
}

#[test]
fn a_call_from_inside_another_panics_instead_of_waiting() {
    let lasting = Lasting::fresh();
    let _outer = Heap::enter(&lasting);
    assert!(catch_unwind(AssertUnwindSafe(|| drop(Heap::enter(&lasting)))).is_err());
}
