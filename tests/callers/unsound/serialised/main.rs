// C that changes globals is safe to call from many threads, and from its own calls into Rust.
// C that changes none takes no lock.
use std::sync::Barrier;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

scylla_macros::include_scylla!(l);

static MEETS: AtomicBool = AtomicBool::new(false);
static BOTH_INSIDE: Barrier = Barrier::new(2);

fn notify() {
    match MEETS.load(SeqCst) {
        true => drop(BOTH_INSIDE.wait()),
        false => drop(l::nested()),
    }
}

fn on_two_threads(work: fn()) {
    std::thread::scope(|scope| {
        scope.spawn(work);
        scope.spawn(work);
    });
}

fn main() {
    assert_eq!(l::named_like_the_guards() + l::named_like_the_lock(), 3);
    on_two_threads(|| {
        for i in 0..20_000 {
            l::set(i);
            assert_eq!(l::add_twice() % 2, 0);
            assert_eq!(l::rename_to(i % 100), i % 100);
        }
    });
    assert_eq!(l::add_twice(), 80_002);
    assert_eq!(l::nested(), 3);
    let made: Box<l::lock> = l::lock();
    assert_eq!(made.turns, 80_004);
    l::drop(made);
    assert_eq!(l::pick(&[1, 2], 1), &2);
    MEETS.store(true, SeqCst);
    on_two_threads(|| assert_eq!(l::look_up(1), 5));
}
