//! Counts the blocks that still hold sixteen bytes of the secret when they are freed.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub const SECRET: u8 = 0xa7;

struct Spy;

static LEFT: AtomicUsize = AtomicUsize::new(0);

unsafe impl GlobalAlloc for Spy {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        let mut run = 0;
        for at in 0..layout.size() {
            run = if unsafe { block.add(at).read_volatile() } == SECRET { run + 1 } else { 0 };
            if run == 16 {
                LEFT.fetch_add(1, Relaxed);
                break;
            }
        }
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Spy = Spy;

#[track_caller]
pub fn assert_nothing_left() {
    assert_eq!(LEFT.load(Relaxed), 0, "freed blocks that hold the key");
}
