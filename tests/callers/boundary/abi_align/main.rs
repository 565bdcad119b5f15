// Memory that C sees is as aligned as C's compiler and `malloc` would make it.
use std::alloc::{GlobalAlloc, Layout, System};

scylla_macros::include_scylla!(l);

/// Gives no more alignment than it is asked for.
struct Exact;

fn padded(layout: Layout) -> Layout {
    Layout::from_size_align(layout.size() + layout.align(), 2 * layout.align()).unwrap()
}

unsafe impl GlobalAlloc for Exact {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        unsafe { System.alloc(padded(layout)).add(layout.align()) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer.sub(layout.align()), padded(layout)) }
    }
}

#[global_allocator]
static ALLOCATOR: Exact = Exact;

fn main() {
    assert_eq!(l::run(1), 0, "the line with the wrong alignment");
    let boxed: Box<[f32]> = Box::new([3.0; 4]);
    assert_eq!((l::lend(&boxed), l::c_load(&boxed)), (9, 9));
}
