// A library is included by its name, and takes a reference for a pointer.
scylla_macros::include_scylla!(l);

fn main() {
    assert_eq!(l::twice(&21), 42);
}
