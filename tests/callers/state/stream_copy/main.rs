// A copy of a stream can read the input that was pending.
scylla_macros::include_scylla!(l);
use l::*;
fn main() {
    let (mut s, mut d) = (strm::default(), strm::default());
    s_init(&mut s);
    s.set_next_in(&[1, 3, 6]);
    s.avail_in = 3;
    s_copy(&mut d, &mut s);
    d.set_next_out(&[0; 3]);
    d.avail_out = 3;
    drop(s);
    assert_eq!(d.next_in(), [1, 3, 6]);
    assert_eq!(s_run(&mut d), 0);
    assert_eq!(d.before_next_out(), [1, 2, 3]);
}
