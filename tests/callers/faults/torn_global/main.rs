// A number in a global is read and written whole, so a signal handler never sees a value that was not stored.
scylla_macros::include_scylla!(l);
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
unsafe extern "C" { fn signal(number: i32, handler: extern "C" fn(i32)) -> usize; fn ualarm(first: u32, every: u32) -> u32; }
static TICKS: AtomicUsize = AtomicUsize::new(0);
static TORN: AtomicUsize = AtomicUsize::new(0);
extern "C" fn tick(_: i32) {
    l::set_level(if TICKS.fetch_add(1, Relaxed) % 2 == 0 { 0x0100 } else { 0x00ff });
}
fn main() {
    unsafe { signal(14, tick); ualarm(200, 200); }
    for which in (0..).take_while(|_| TICKS.load(Relaxed) < 3000) {
        TORN.fetch_add(usize::from(!matches!(l::get_level(which), 0x00ff | 0x0100)), Relaxed);
    }
    unsafe { ualarm(0, 0) };
    assert_eq!(TORN.load(Relaxed), 0, "values that were never stored");
}
