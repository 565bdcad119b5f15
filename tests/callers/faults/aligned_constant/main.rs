// A public constant has the alignment that it asks for, in a library that can tell.
scylla_macros::include_scylla!(l);
fn main() {
    assert_eq!((*l::table, *l::pointed_at, l::pointer), ([1, 2, 3], [4, 5], &[4, 5][..]));
    assert_eq!(l::own_excess(), 0);
    assert_eq!(l::excess(l::table), 0);
    assert_eq!(l::pointed_at.as_ptr() as usize % 1024, 0);
}
