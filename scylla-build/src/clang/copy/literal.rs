//! Reads what libclang gives only as text: the notation of numbers and the contents of strings.

use crate::minic::Notation;

/// `None` if `text` does not start with a number.
pub fn notation(text: &[u8]) -> Option<Notation> {
    match text {
        [b'0', b'x' | b'X', ..] => Some(Notation::Hexadecimal),
        [b'0', b'b' | b'B', ..] => Some(Notation::Binary),
        [b'0', b'0'..=b'7', ..] => Some(Notation::Octal),
        [b'0'..=b'9', ..] => Some(Notation::Decimal),
        _ => None,
    }
}

/// The code units of a string literal as clang prints it: in ASCII, with `""` ending a hexadecimal
/// escape that a digit follows.
pub fn code_units(spelling: &str) -> Vec<u32> {
    let is_utf16 = spelling.starts_with("u\"");
    let mut rest = spelling.as_bytes();
    rest = &rest[spelling.find('"').unwrap_or(0)..];
    let mut units = Vec::with_capacity(rest.len());
    while let [first, tail @ ..] = rest {
        rest = tail;
        let unit = match (first, tail) {
            (b'"', _) => continue,
            (b'\\', [b'0'..=b'7', ..]) => digits(&mut rest, 8, 3),
            (b'\\', [escape, tail @ ..]) => {
                rest = tail;
                match escape {
                    b'x' => digits(&mut rest, 16, 8),
                    b'u' => digits(&mut rest, 16, 4),
                    b'U' => digits(&mut rest, 16, 8),
                    b'a' => 7,
                    b'b' => 8,
                    b't' => 9,
                    b'n' => 10,
                    b'v' => 11,
                    b'f' => 12,
                    b'r' => 13,
                    b'e' => 27,
                    &other => other.into(),
                }
            }
            (&plain, _) => plain.into(),
        };
        match unit.checked_sub(0x10000).filter(|_| is_utf16) {
            Some(pair) => units.extend([0xd800 + (pair >> 10), 0xdc00 + (pair & 0x3ff)]),
            None => units.push(unit),
        }
    }
    units
}

fn digits(rest: &mut &[u8], radix: u32, most: usize) -> u32 {
    let mut value = 0;
    for _ in 0..most {
        let Some(digit) = rest
            .first()
            .and_then(|&byte| char::from(byte).to_digit(radix))
        else {
            break;
        };
        value = value * radix + digit;
        *rest = &rest[1..];
    }
    value
}

#[cfg(test)]
mod tests {
    use super::code_units;

    #[test]
    fn escapes_are_decoded() {
        assert_eq!(code_units(r#""a\0001\377\"\n""#), [97, 0, 49, 255, 34, 10]);
        assert_eq!(code_units(r#"L"\x3B1""2""#), [0x3b1, 50]);
        assert_eq!(code_units(r#"u"\U0001F600""#), [0xd83d, 0xde00]);
    }
}
