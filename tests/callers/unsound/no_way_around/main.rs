// The safe function behind an `unsafe fn` cannot be named from outside the library.
scylla_macros::include_scylla!(l);
fn main() {
    l::lib::push(&mut l::buf::default(), 1);
}
