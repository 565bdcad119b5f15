// What a parser leaves in pointers and in an array of structs are slices of the input itself.
scylla_macros::include_scylla!(l);
use l::*;

fn main() {
    let text = b"  list:a=1 ;bc=23";
    let (mut title, mut length, mut count) = (&[][..], 0, 4);
    let mut pairs = [pair::default(); 4];
    let taken = parse(text, text.len(), &mut title, &mut length, &mut pairs, &mut count);
    assert_eq!((taken, count), (17, 2));
    assert!(std::ptr::eq(&title[..length], &text[2..6]));
    assert!(std::ptr::eq(&pairs[0].value[..pairs[0].value_length], &text[9..10]));
    assert!(std::ptr::eq(&pairs[1].key[..pairs[1].key_length], &text[12..14]));
}
