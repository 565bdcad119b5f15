// The root exports the types that the API leads to, and neither the library's private ones nor
// those of Scylla's C library. A name that two globs import would be ambiguous.
scylla_macros::include_scylla!(l);

#[allow(non_camel_case_types)]
mod mine {
    pub type scratch = u8;
    pub type decimal = u8;
    pub type parsed_float = u8;
}

use {l::*, mine::*};

fn main() {
    let _: (scratch, decimal, parsed_float) = (0, 0, 0);
    assert_eq!(add(1, 2), 3);
    assert_eq!(number(b"1.5\0"), 1.5);

    let (low, high): (corner, _) = (point { x: 1, y: 0 }, point { x: 5, y: 0 });
    assert_eq!(width(&rectangle { low, high }), 4);
    assert_eq!(parcel::default().weight, 0);
}
