// The buffers come in a struct of their own, and the state keeps pointers into them.
use l::*;

scylla_macros::include_scylla!(l);

fn main() {
    let (mut a, mut s) = (adder_new(), source::default());
    for (bytes, total) in [(&[1, 2, 3][..], 0x102), (&[4, 5, 6], 0x90c)] {
        s.set_input(bytes);
        (s.used, s.size) = (0, bytes.len());
        assert_eq!(add(&mut a, &mut s), total);
        assert_eq!(s.used, bytes.len());
    }
    drop(s);
    assert_eq!(last_high_byte(&a), 5);
    adder_free(a);
}
