//! Usage: `driver <index of a program> <seeds>`. Prints `run(seed)` for each seed as driver.c does,
//! then how many allocations the program left behind.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};

static LIVE: AtomicIsize = AtomicIsize::new(0);

struct Counting;

fn counted(memory: *mut u8) -> *mut u8 {
    LIVE.fetch_add(isize::from(!memory.is_null()), Relaxed);
    memory
}

// SAFETY: every method passes its arguments on to `System`, and returns its result.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        counted(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        counted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        unsafe { System.realloc(pointer, layout, size) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        LIVE.fetch_sub(1, Relaxed);
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn main() {
    let argument = |at| std::env::args().nth(at).unwrap().parse::<u32>().unwrap();
    let (run, seeds) = (programs::PROGRAMS[argument(1) as usize], argument(2));
    // Standard output allocates its buffer on first use, which is not the program's leak.
    let _ = std::io::stdout();
    let before = LIVE.load(Relaxed);
    for seed in 0..seeds {
        println!("\n#result {}", run(seed));
    }
    eprintln!("\n#leaked {}", LIVE.load(Relaxed) - before);
}
