// A constant has one address, whichever half of the library takes it.
scylla_macros::include_scylla!(l);
scylla_macros::include_scylla!(public);

fn main() {
    assert_eq!(l::check(), 10);
    assert_eq!(l::others(), 0, "the line with two addresses");
    assert_eq!((public::check(), public::primes[2]), (6, 5));
}
