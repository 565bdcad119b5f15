// A closure that the library gives back lasts for as long as it is held.
scylla_macros::include_scylla!(l);
use l::*;

fn main() {
    let step = Box::new(10);
    let first = set_handler(move |x| x + *step).unwrap();
    assert_eq!((first.call(1), dispatch(1)), (-1, 11));
    let second = set_handler(|x| x * 2).unwrap();
    // Enough for several searches of the heap.
    for factor in 0..1000 {
        set_handler(move |x| x * factor);
    }
    assert_eq!((second.call(1), dispatch(2)), (11, 1998));
}
