//! The examples of RFC 8949, Appendix A, read and written back.

use cbor_example::cbor::cbor_float::{CBOR_DOUBLE, CBOR_HALF, CBOR_SINGLE};
use cbor_example::cbor::cbor_item::*;
use cbor_example::cbor::{
    CBOR_BYTE_CHUNKS, CBOR_ELEMENTS, CBOR_MALFORMED, CBOR_OK, CBOR_PAIRS, CBOR_TEXT_CHUNKS,
    CBOR_TOO_SHORT, cbor_item, cbor_read, cbor_reader, cbor_write, cbor_writer,
};
use hex_literal::hex;

fn read_all(input: &[u8]) -> Result<Vec<cbor_item<'_>>, i32> {
    let mut reader = cbor_reader { rest: input };
    let mut items = Vec::new();
    while !reader.rest.is_empty() {
        let mut item = Null;
        match cbor_read(&mut reader, &mut item) {
            CBOR_OK => items.push(item),
            error => return Err(error),
        }
    }
    Ok(items)
}

fn write_all(items: &[cbor_item<'_>], room: usize) -> Result<Vec<u8>, i32> {
    let mut buffer = vec![0; room];
    let mut writer = cbor_writer {
        buffer: &mut buffer,
        used: 0,
    };
    for &item in items {
        match cbor_write(&mut writer, item) {
            CBOR_OK => {}
            error => return Err(error),
        }
    }
    Ok(writer.buffer[..writer.used].to_vec())
}

#[track_caller]
fn check(encoded: &[u8], items: &[cbor_item<'_>]) {
    assert_eq!(read_all(encoded).as_deref(), Ok(items));
    assert_eq!(write_all(items, encoded.len()).as_deref(), Ok(encoded));
    assert_eq!(write_all(items, encoded.len() - 1), Err(CBOR_TOO_SHORT));
}

/// Items from words: a number, a text, `[n` or `{n` for a head (`_` if indefinite), or `end`.
fn items_of(short: &str) -> Vec<cbor_item<'_>> {
    let item = |word| match word {
        "[_" => Begin(CBOR_ELEMENTS),
        "{_" => Begin(CBOR_PAIRS),
        "end" => Break,
        _ => match (
            str::strip_prefix(word, '['),
            word.strip_prefix('{'),
            word.parse(),
        ) {
            (Some(count), ..) => Array(count.parse().unwrap()),
            (_, Some(count), _) => Map(count.parse().unwrap()),
            (.., Ok(number)) => Unsigned(number),
            _ => Text(word.as_bytes()),
        },
    };
    short.split(' ').map(item).collect()
}

#[test]
fn integers() {
    check(&hex!("00 01 0a 17"), &[0, 1, 10, 23].map(Unsigned));
    check(
        &hex!("1818 1819 1864 1903e8"),
        &[24, 25, 100, 1000].map(Unsigned),
    );
    check(&hex!("1a000f4240"), &[Unsigned(1_000_000)]);
    check(&hex!("1b000000e8d4a51000"), &[Unsigned(1_000_000_000_000)]);
    check(&hex!("1bffffffffffffffff"), &[Unsigned(u64::MAX)]);
    check(&hex!("3bffffffffffffffff"), &[Negative(u64::MAX)]);
    check(&hex!("20 29 3863 3903e7"), &[0, 9, 99, 999].map(Negative));
    let big = Bytes(&hex!("010000000000000000"));
    check(&hex!("c249010000000000000000"), &[Tag(2), big]);
    check(&hex!("c349010000000000000000"), &[Tag(3), big]);
}

#[test]
fn floats() {
    let halves = [
        0x0000, 0x8000, 0x3c00, 0x3e00, 0x7bff, 0x0001, 0x0400, 0xc400, 0x7c00, 0x7e00, 0xfc00,
    ];
    check(
        &hex!("f90000 f98000 f93c00 f93e00 f97bff f90001 f90400 f9c400 f97c00 f97e00 f9fc00"),
        &halves.map(|bits| Float(CBOR_HALF(bits))),
    );
    check(
        &hex!("fa47c35000 fa7f7fffff fa7f800000 faff800000"),
        &[100000.0, f32::MAX, f32::INFINITY, f32::NEG_INFINITY].map(|it| Float(CBOR_SINGLE(it))),
    );
    check(
        &hex!(
            "fb3ff199999999999a fb7e37e43c8800759c fbc010666666666666 fb7ff0000000000000 fbfff0000000000000"
        ),
        &[1.1, 1.0e300, -4.1, f64::INFINITY, f64::NEG_INFINITY].map(|it| Float(CBOR_DOUBLE(it))),
    );

    let encoded = hex!("fa7fc00000 fb7ff8000000000000");
    let items = read_all(&encoded).unwrap();
    assert!(
        matches!(items[..], [Float(CBOR_SINGLE(a)), Float(CBOR_DOUBLE(b))] if a.is_nan() && b.is_nan())
    );
    assert_eq!(write_all(&items, 14).unwrap(), encoded);
}

#[test]
fn simple_values_and_tags() {
    check(
        &hex!("f4 f5 f6 f7"),
        &[Bool(false), Bool(true), Null, Undefined],
    );
    check(&hex!("f0 f8ff"), &[Simple(16), Simple(255)]);
    check(
        &hex!("c074323031332d30332d32315432303a30343a30305a"),
        &[Tag(0), Text(b"2013-03-21T20:04:00Z")],
    );
    check(&hex!("c11a514b67b0"), &[Tag(1), Unsigned(1363896240)]);
    check(
        &hex!("c1fb41d452d9ec200000"),
        &[Tag(1), Float(CBOR_DOUBLE(1363896240.5))],
    );
    check(&hex!("d74401020304"), &[Tag(23), Bytes(&[1, 2, 3, 4])]);
    check(&hex!("d818456449455446"), &[Tag(24), Bytes(b"dIETF")]);
    check(
        &hex!("d82076687474703a2f2f7777772e6578616d706c652e636f6d"),
        &[Tag(32), Text(b"http://www.example.com")],
    );
}

#[test]
fn strings() {
    check(&hex!("40 4401020304"), &[Bytes(&[]), Bytes(&[1, 2, 3, 4])]);
    check(
        &hex!("60 6161 6449455446 62225c 62c3bc 63e6b0b4 64f0908591"),
        &["", "a", "IETF", "\"\\", "\u{fc}", "\u{6c34}", "\u{10151}"].map(|it| Text(it.as_bytes())),
    );
    check(
        &hex!("5f42010243030405ff"),
        &[
            Begin(CBOR_BYTE_CHUNKS),
            Bytes(&[1, 2]),
            Bytes(&[3, 4, 5]),
            Break,
        ],
    );
    check(
        &hex!("7f657374726561646d696e67ff"),
        &[
            Begin(CBOR_TEXT_CHUNKS),
            Text(b"strea"),
            Text(b"ming"),
            Break,
        ],
    );
}

#[test]
fn arrays_and_maps() {
    for (encoded, short) in [
        (&hex!("80")[..], "[0"),
        (&hex!("83010203"), "[3 1 2 3"),
        (&hex!("8301820203820405"), "[3 1 [2 2 3 [2 4 5"),
        (&hex!("a0"), "{0"),
        (&hex!("a201020304"), "{2 1 2 3 4"),
        (&hex!("a26161016162820203"), "{2 a 1 b [2 2 3"),
        (&hex!("826161a161626163"), "[2 a {1 b c"),
        (
            &hex!("a56161614161626142616361436164614461656145"),
            "{5 a A b B c C d D e E",
        ),
        (&hex!("9fff"), "[_ end"),
        (&hex!("9f018202039f0405ffff"), "[_ 1 [2 2 3 [_ 4 5 end end"),
        (&hex!("9f01820203820405ff"), "[_ 1 [2 2 3 [2 4 5 end"),
        (&hex!("83018202039f0405ff"), "[3 1 [2 2 3 [_ 4 5 end"),
        (&hex!("83019f0203ff820405"), "[3 1 [_ 2 3 end [2 4 5"),
        (&hex!("bf61610161629f0203ffff"), "{_ a 1 b [_ 2 3 end end"),
        (&hex!("826161bf61626163ff"), "[2 a {_ b c end"),
    ] {
        check(encoded, &items_of(short));
    }
    check(
        &hex!("bf6346756ef563416d7421ff"),
        &[
            Begin(CBOR_PAIRS),
            Text(b"Fun"),
            Bool(true),
            Text(b"Amt"),
            Negative(1),
            Break,
        ],
    );

    let encoded = hex!("0102030405060708090a0b0c0d0e0f101112131415161718181819");
    let numbers: Vec<_> = (1..=25).map(Unsigned).collect();
    check(
        &[&hex!("9819")[..], &encoded].concat(),
        &[&[Array(25)], &numbers[..]].concat(),
    );
    check(
        &[&hex!("9f")[..], &encoded, &hex!("ff")].concat(),
        &[&[Begin(CBOR_ELEMENTS)], &numbers[..], &[Break]].concat(),
    );
}

#[test]
fn strings_are_slices_of_the_input() {
    let input = hex!("01 6449455446");
    let [_, Text(text)] = read_all(&input).unwrap()[..] else {
        panic!("the second item is not text");
    };
    assert!(std::ptr::eq(text, &input[2..]));
}

#[test]
fn an_error_changes_nothing() {
    for (input, error) in [
        (&hex!("")[..], CBOR_TOO_SHORT),
        (&hex!("1901"), CBOR_TOO_SHORT),
        (&hex!("5bffffffffffffffff00"), CBOR_TOO_SHORT),
        (&hex!("1c"), CBOR_MALFORMED),
        (&hex!("1f"), CBOR_MALFORMED),
        (&hex!("f818"), CBOR_MALFORMED),
    ] {
        let (mut reader, mut item) = (cbor_reader { rest: input }, Text(b"before"));
        assert_eq!(cbor_read(&mut reader, &mut item), error);
        assert_eq!((reader.rest, item), (input, Text(b"before")));
    }
}
