//! Searches the part of the stack that a call has left.

use std::hint::black_box;

pub const SECRET: u8 = 0xa7;

#[inline(never)]
fn longest_run_left() -> usize {
    let here = 0u8;
    let top = black_box(&raw const here) as usize;
    let (mut run, mut longest) = (0, 0);
    for at in top - 16384..top {
        run = if unsafe { (at as *const u8).read_volatile() } == SECRET { run + 1 } else { 0 };
        longest = longest.max(run);
    }
    longest
}

/// Keeps the call's frames below those of the search.
#[inline(never)]
fn deep(call: &dyn Fn()) {
    let pad = black_box([0u8; 1024]);
    black_box(call)();
    black_box(&pad);
}

/// Registers may be spilled, but no whole key may be left.
#[track_caller]
pub fn assert_nothing_left(call: impl Fn()) {
    deep(&call);
    let left = longest_run_left();
    assert!(left < 64, "{left} bytes of the key are left");
}
