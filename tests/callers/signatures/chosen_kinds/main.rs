// Each kind that the manifest can choose is the parameter's type, and gives what the C gives.
use std::ffi::CStr;
use std::panic::catch_unwind;

scylla_macros::include_scylla!(l);

fn main() {
    assert_eq!(l::dot(&[1, 2], &[3, 4]), 11);
    assert!(catch_unwind(|| l::dot(&[1], &[3, 4])).is_err());
    assert!(catch_unwind(|| l::dot(&[1; 256], &[1; 256])).is_err());
    let mut bytes = [0; 2];
    assert_eq!((l::fill(Some(&mut bytes)), l::fill(None)), (2, 0));
    assert_eq!(bytes, [7, 7]);
    let mut items = [1, 2, 3];
    l::negate(&mut items);
    l::negate_pair(&mut items);
    assert_eq!(items, [1, 2, -3]);

    let extension: fn(&CStr) -> Option<&[u8]> = l::extension;
    assert_eq!(extension(c"a.b.rs"), Some(&b".rs\0"[..]));
    assert_eq!((l::name_length(Some(c"four")), l::name_length(None)), (4, 0));

    let salted: fn(Option<&mut [u8; 2]>, Option<&[u8; 4]>) -> i32 = l::salted;
    assert_eq!(salted(Some(&mut bytes), Some(&[1, 2, 3, 4])), 1);
    assert_eq!((bytes, salted(None, None)), ([7, 4], 0));

    assert_eq!(l::first_or(None, 0, 5), 5);
    assert_eq!(l::first_or(Some(&items[1..]), 2, 5), 2);
    assert_eq!(l::checked(&6), 6);
    l::next(&mut bytes[0]);
    assert_eq!(bytes, [8, 4]);

    l::keep(Box::new([4, 5]));
    assert_eq!(l::kept_at(1), 5);
}
