//! Calls `c/adler32.c`, which is translated when this crate is built.

#![forbid(unsafe_code)]

scylla_macros::include_scylla!(checksum);

fn main() {
    let text = b"Wikipedia";
    println!("{:08x}", checksum::adler32(text, text.len()));
}

#[test]
fn gives_the_known_checksum() {
    assert_eq!(checksum::adler32(b"Wikipedia", 9), 0x11e6_0398);
}
