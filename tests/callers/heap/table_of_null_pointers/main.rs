// A table of null pointers takes no room in the program's file, as in C.
scylla_macros::include_scylla!(l);
fn main() {
    assert_eq!(l::poke(std::hint::black_box(5)), 1);
    let size = std::env::current_exe().unwrap().metadata().unwrap().len();
    assert!(size < 15_000_000, "the program has {size} bytes");
}
