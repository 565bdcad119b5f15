// A pointer that is stated to be borrowed is a slice, although a field that may be freed keeps it.
scylla_macros::include_scylla!(l);

fn main() {
    let mut report = l::report_open();
    assert_eq!(l::report_scan(&mut report, b"a b c", 5, 0), 2);
    assert_eq!(l::report_scan(&mut report, b"a b", 3, 1), 1);
    assert_eq!(l::report_scan(&mut report, b"abc", 3, 0), 0);
    l::report_close(report);
}
