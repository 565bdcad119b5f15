// A struct that is only lent stays a reference, and the functions in a table or a field can be called and set.
scylla_macros::include_scylla!(l);
use l::*;

fn main() {
    let mut input = source::default();
    input.current = 32;
    input.set_step(|source| source.unwrap().current += 1);
    assert_eq!(next_word(&mut input), 33);
    assert_eq!(input.found, 1);
    input.current = 65;
    assert_eq!(the_plugin().next(&mut input), 65);
}
