// Getters and setters suit structs that are large, aligned or own memory. A member that can have
// none, or a struct that borrows, does not break the build.
scylla_macros::include_scylla!(l);
use l::*;

fn main() {
    let mut b = block::default();
    b.set_bytes([1; 320]);
    assert_eq!((second_word(&b), b.words()[39]), (0x0202020202020202, 0x0101010101010101));

    let mut p = paint::default();
    p.set_colour(GREEN as _);
    p.set_all(i64::MIN);
    assert_eq!((brighten(&mut p), p.colour() as i32), (i64::MIN, BLUE as i32));
    assert_eq!(p.with_bytes(<[u8]>::len), 32);

    let mut items = list::default();
    list_open(&mut items);
    assert_eq!((items.count(), items.is_open()), (4, 1));
    list_close(&mut items);
    assert_eq!(items.is_open(), 0);
}
