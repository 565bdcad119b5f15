// A global of 256 MB of zeros takes no room in the program's file, as in C.
scylla_macros::include_scylla!(l);

fn main() {
    let last = std::hint::black_box((256 << 20) - 1);
    assert_eq!([l::poke(last), l::poke(last), l::poke(0)], [1, 2, 1]);
    assert_eq!(l::sum_of_copy((1 << 20) / 12), 6);
    let size = std::env::current_exe().unwrap().metadata().unwrap().len();
    assert!(size < 15_000_000, "the program has {size} bytes");
}
