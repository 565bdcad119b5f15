//! An address that a library keeps or gives as a number still leads to its object in a later call,
//! and a slice that is reached through a number is read and written as any other.

scylla_macros::include_scylla!(tickets);
scylla_macros::include_scylla!(tagged);
scylla_macros::include_scylla!(slices);

fn main() {
    let (one, other) = (tickets::counter_open(5), tickets::counter_open(70));
    assert_eq!([one, other, one].map(tickets::counter_next), [5, 70, 6]);
    tickets::counter_close(one);
    assert_eq!(tickets::counter_next(other), 71);

    let (small, large) = (tagged::number_new(7), tagged::number_new(700));
    assert_eq!(tagged::number_value(&small), 7);
    assert_eq!(tagged::number_value(&large), 700);

    let mut bytes = [0; 16];
    slices::mark_aligned(&mut bytes[3..]);
    assert_eq!(bytes.iter().sum::<u8>(), 1);
    assert_eq!(slices::read_at(&[4, 5, 6], 2), 6);
    assert_eq!([0, 1].map(|it| slices::first_or_marker(b"a\0", it)), [97, -1]);
}
