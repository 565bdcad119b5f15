// A caller reads and writes the members of a union that has a pointer, as in a parser's event.
scylla_macros::include_scylla!(l);
use l::*;

fn main() {
    let mut e = event::default();
    next(&mut e, 0);
    assert_eq!((e.type_, e.data.number().n), (2, 42));
    e.data.set_number(event_data_number { n: -7 });
    assert_eq!(number_of(&e), -7);
    drop_event(&e);

    next(&mut e, 1);
    assert_eq!((e.type_, e.data.text_length()), (1, 2));
    assert_eq!(e.data.text_value().unwrap().string(), b"hi\0");
    drop_event(&e);
}
