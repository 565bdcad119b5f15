// Two types of state start with the same fields, which only one of them declares as a struct.
use l::*;

scylla_macros::include_scylla!(l);

fn main() {
    let mut z = stream::default();
    z.set_next_in(&[10, 20]);
    start_nested(&mut z);
    assert_eq!(step(&mut z), 11);
    start_flat(&mut z);
    assert_eq!(step(&mut z), 62);
}
