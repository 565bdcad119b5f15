// A public function takes a slice of typed arguments for its `...` or its `va_list`.
use std::panic::catch_unwind;

scylla_macros::include_scylla!(l);
scylla_macros::include_scylla!(hybrid);
use l::VaArg::{Bytes, Double, Int, Null, Unsigned};

fn main() {
    let numbers = [Int(-2), Unsigned(u64::MAX), Int(1 << 40), Double(1.5)];
    assert_eq!(l::total(b"icld\0", &numbers), (1 << 40) + 256);
    assert_eq!((l::total(b"\0", &[]), l::total_in_c()), (0, 4));
    assert!(catch_unwind(|| l::total(b"d\0", &[Int(1)])).is_err());
    assert!(catch_unwind(|| l::total(b"ii\0", &[Int(1)])).is_err());

    let mut out = [0; 16];
    assert_eq!(l::join(&mut out, &[Bytes(b"ab\0"), Bytes(b"c\0"), Null]), 3);
    assert_eq!(&out[..4], b"abc\0");
    assert_eq!(l::distance(0, &[Bytes(&out), Bytes(&out[16..])]), 16);
    assert_eq!(l::distance(0, &[Bytes(&out[3..]), Bytes(&out[1..5])]), -2);
    let mixed = [Int(4), Int(-7), Bytes(b"up\0"), Double(0.25)];
    assert_eq!(l::format(&mut out, 16, b"%*d %s %.2f\0", &mixed), 12);
    assert_eq!(&out[..13], b"  -7 up 0.25\0");
    assert_eq!(l::format_list(&mut out, 16, b"%x\0", &[Int(255)]), 2);
    assert_eq!(&out[..3], b"ff\0");
    assert_eq!(l::ignore(3, &[Null]), 3);

    let lines = l::add_line(Some(&l::first_line()), b"%s%d\0", &[Bytes(b"no\0"), Int(12)]);
    assert_eq!(l::text_length(Some(&lines)), 5);
    assert_eq!(l::text_length(Some(&l::add_line(None, b"abc\0", &[]))), 3);

    assert_eq!(hybrid::count(1, &[hybrid::VaArg::Int(2)]), 2);
}
