// Memory lasts while the payload of an enum points at it.
scylla_macros::include_scylla!(l);
use l::*;

fn main() {
    let value = {
        let node = node::default();
        set_name(&node, b"kept\0");
        wrap(&node)
    };
    // Enough for several searches of the heap.
    for _ in 0..1000 {
        set_name(&node::default(), &[1; 100]);
    }
    assert_eq!(initial(value), i32::from(b'k'));
}
