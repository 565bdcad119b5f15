// Every type that the fields of a handle lead to can be made and filled in.
scylla_macros::include_scylla!(l);
use l::*;

fn main() {
    let (out, slots) = (Handle::from_slice(&[0, 0]), slot::array(2));
    for index in 0..2 {
        slots.offset(index).set_out(Some(&out.offset(index)));
        slots.offset(index).set_value(7 + index as i32);
    }
    let outputs = table::default();
    outputs.set_slots(Some(&slots));
    outputs.set_count(2);
    let mut h = host::default();
    session_open(&mut h, &session::default(), &outputs);
    drop((slots, outputs));
    host_flush(&h);
    assert_eq!(out.to_vec(2), [7, 8]);
}
