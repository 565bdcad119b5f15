// A `const` input is a slice, even if the library keeps it, or frees a copy of its own in the same field.
scylla_macros::include_scylla!(l);
use l::*;

fn main() {
    let mut r = report_open();
    assert_eq!(report_scan(&mut r, b"a b c", 5, 0), 2);
    assert_eq!(report_scan(&mut r, b"a b c d", 7, 1), 3);
    assert_eq!(report_scan(&mut r, b"a", 1, 0), 0);
    report_close(r);
}
