// An allocation that the C tests gives null when the allocator refuses, and one that succeeds leaves
// its pages untouched.
scylla_macros::include_scylla!(l);

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

static LARGEST: AtomicUsize = AtomicUsize::new(usize::MAX);

struct Limited;

unsafe impl GlobalAlloc for Limited {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.size() > LARGEST.load(Relaxed) { std::ptr::null_mut() } else { unsafe { System.alloc(layout) } }
    }
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        if layout.size() > LARGEST.load(Relaxed) { std::ptr::null_mut() } else { unsafe { System.alloc_zeroed(layout) } }
    }
    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Limited = Limited;

fn limited<T>(action: impl FnOnce() -> T) -> T {
    LARGEST.store(1000, Relaxed);
    let result = action();
    LARGEST.store(usize::MAX, Relaxed);
    result
}

/// Where the system tells.
fn resident_pages() -> Option<usize> {
    std::fs::read_to_string("/proc/self/statm").ok()?.split(' ').nth(1)?.parse().ok()
}

fn main() {
    for side in [100, 20000] {
        assert!(limited(|| l::picture(side, side)).is_none());
    }
    let before = resident_pages();
    let pictures = [2000, 2000, 2000, 20000].map(|side| l::picture(side, side).unwrap());
    assert!(resident_pages() <= before.map(|it| it + 500));
    assert_eq!(std::hint::black_box(pictures)[3][..2], [1, 0]);

    assert!(limited(|| l::words(500)).is_none());
    let table: Box<l::table> = l::table_new();
    assert_eq!((table.slots[0], l::with_table(), limited(l::with_table)), (1, 1, -1));
    assert_eq!((l::two_at_once(500), limited(|| l::two_at_once(500))), (7, -1));
    assert_eq!((l::aligned(6400), limited(|| l::aligned(6400))), (0, -1));
    let text = [&[b'x'; 2000][..], b"\0"].concat();
    assert_eq!((l::copy_length(&text), limited(|| l::copy_length(&text))), (2000, -1));
    assert_eq!((l::list_length(3), limited(|| l::list_length(3))), (3, 0));

    let mut buffer = l::buffer::default();
    assert_eq!(limited(|| l::reserve(&mut buffer, 5000)), -1);
    assert!(buffer.data.is_none());
    assert_eq!(limited(|| [10, 5000].map(|size| l::reserve(&mut buffer, size))), [0, -1]);
    l::start_counting();
    assert_eq!(limited(|| [20, 5000].map(|size| l::reserve(&mut buffer, size))), [0, -1]);
    assert_eq!((buffer.size, l::bytes_granted(), buffer.data.unwrap()[0]), (20, 20, 42));

    let mut pair = l::pair::default();
    assert_eq!(limited(|| [10, 5000].map(|count| l::reserve_or_lose(&mut pair, count))), [0, -1]);
    assert_eq!(limited(|| [5000, 10].map(|count| l::stored_first(&mut pair, count))), [-1, 0]);
    assert_eq!((pair.left, pair.right[0]), (None, 5));

    let mut items: Vec<i32> = (0..400).map(|it| it * 37 % 401).collect();
    let mut sorted = items.clone();
    sorted.sort_by_key(|it| it / 10);
    limited(|| l::sort(&mut items, 400));
    assert_eq!(items, sorted);
}
