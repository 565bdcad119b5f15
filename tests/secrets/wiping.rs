//! Prints the name of each function of wipes.c that leaves its key in dead memory.

use std::hint::black_box;

unsafe extern "C" {
    fn is_left_on_stack(part: *const u8, length: usize) -> bool;
    fn is_left_on_heap(part: *const u8, length: usize, block_size: usize) -> bool;
}

macro_rules! named {
    ($($name:ident)*) => { [$((stringify!($name), wipes::$name as fn(&[u8], usize) -> u8)),*] };
}

fn main() {
    let functions = named!(
        array_memset struct_memset heap_memset
        array_volatile struct_volatile heap_volatile
        array_pointer struct_pointer heap_pointer
        array_local_pointer struct_local_pointer heap_local_pointer
        array_bare_barrier struct_bare_barrier heap_bare_barrier
        array_barrier struct_barrier heap_barrier
        array_bzero struct_bzero heap_bzero
    );
    let mut key = vec![0_u8; 256];
    for (round, (name, function)) in (1_u8..).zip(functions) {
        for (byte, index) in key.iter_mut().zip(0..=255_u8) {
            *byte = index.wrapping_mul(2 * round + 1);
        }
        black_box(black_box(function)(&key, 0));
        let part = &key[100..132];
        // SAFETY: the range is that of `part`.
        let is_left = unsafe {
            is_left_on_stack(part.as_ptr(), part.len())
                | is_left_on_heap(part.as_ptr(), part.len(), key.len())
        };
        if is_left {
            println!("{name}");
        }
    }
}
