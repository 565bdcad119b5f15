//! Parses the formats of the `printf` family, and has the steps that `scanf` parses its own with.

use crate::clang::ast::{self, ExprKind as C};
use crate::lower::refusal::{Lowered, unsupported};
use crate::minic::*;

/// In the order of their bits in `conversions.h`.
const FLAGS: &[u8] = b"-0+ #";

const UPPER_CASE: u32 = 1 << FLAGS.len();

pub enum Piece {
    Text(Vec<u8>),
    Conversion(Conversion),
}

pub struct Conversion {
    pub flags: u32,
    pub width: Amount,
    pub precision: Amount,
    /// The size that `h` or `hh` narrows the argument to.
    pub narrowed: Option<u64>,
    pub is_long: bool,
    pub letter: u8,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Amount {
    Fixed(i32),
    Argument,
}

impl Conversion {
    /// Whether it shows its argument just as it is.
    pub fn is_plain(&self) -> bool {
        let amounts = [self.width, self.precision];
        self.flags == 0 && self.narrowed.is_none() && amounts == [0, -1].map(Amount::Fixed)
    }

    /// How many arguments it takes before the one that it shows.
    pub fn amount_arguments(&self) -> usize {
        usize::from(self.width == Amount::Argument)
            + usize::from(self.precision == Amount::Argument)
    }
}

pub fn parse(mut rest: &[u8]) -> Option<Vec<Piece>> {
    let mut pieces = Vec::new();
    while let [first, tail @ ..] = rest {
        rest = tail;
        if *first != b'%' || skip(&mut rest, b'%') {
            match pieces.last_mut() {
                Some(Piece::Text(text)) => text.push(*first),
                _ => pieces.push(Piece::Text(vec![*first])),
            }
            continue;
        }
        let written = take(&mut rest, |byte| FLAGS.contains(&byte), usize::MAX);
        let mut flags = 0;
        for (bit, flag) in FLAGS.iter().enumerate() {
            flags |= u32::from(written.contains(flag)) << bit;
        }
        let width = amount(&mut rest)?;
        let precision = match skip(&mut rest, b'.') {
            true => amount(&mut rest)?,
            false => Amount::Fixed(-1),
        };
        let length = take(&mut rest, |byte| b"hljzt".contains(&byte), 2);
        let narrowed = length.starts_with(b"h").then(|| 3 - length.len() as u64);
        let letter = *take(&mut rest, |_| true, 1).first()?;
        if letter.is_ascii_uppercase() {
            flags |= UPPER_CASE;
        }
        pieces.push(Piece::Conversion(Conversion {
            flags,
            width,
            precision,
            narrowed,
            is_long: length == b"l",
            letter,
        }));
    }
    Some(pieces)
}

/// Whether `parse` finds one of these letters. It takes the first sign of an extension for one.
pub fn has_conversion(format: &[u8], letters: &[u8]) -> bool {
    let is_wanted =
        |it: &Piece| matches!(it, Piece::Conversion(it) if letters.contains(&it.letter));
    parse(format).is_some_and(|pieces| pieces.iter().any(is_wanted))
}

/// Whether a format has something that the target knows, and only `directives.h` reads.
pub fn has_extension(vendor: Vendor, format: &[u8]) -> bool {
    let is_wide =
        |it: &Piece| matches!(it, Piece::Conversion(it) if it.letter == b'c' && it.is_long);
    match vendor {
        Vendor::Glibc => {
            has_conversion(format, b"$'mbBCILqZ")
                || parse(format).is_some_and(|it| it.iter().any(is_wide))
        }
        Vendor::Apple | Vendor::Musl | Vendor::Unix | Vendor::Wasi => has_conversion(format, b"$'"),
        Vendor::Microsoft | Vendor::Unknown => false,
    }
}

pub fn take<'t>(rest: &mut &'t [u8], accepts: fn(u8) -> bool, most: usize) -> &'t [u8] {
    let taken;
    (taken, *rest) = rest.split_at(
        rest.iter()
            .take(most)
            .take_while(|&&byte| accepts(byte))
            .count(),
    );
    taken
}

/// Steps over `byte` if it is next.
pub fn skip(rest: &mut &[u8], byte: u8) -> bool {
    let is_next = rest.first() == Some(&byte);
    *rest = &rest[usize::from(is_next)..];
    is_next
}

fn amount(rest: &mut &[u8]) -> Option<Amount> {
    if skip(rest, b'*') {
        return Some(Amount::Argument);
    }
    let mut digits = take(rest, |byte| byte.is_ascii_digit(), usize::MAX).iter();
    digits
        .try_fold(0i32, |value, digit| {
            value.checked_mul(10)?.checked_add((digit - b'0').into())
        })
        .map(Amount::Fixed)
}

pub fn literal_text(source: &ast::Expr) -> Option<&[u32]> {
    match &source.without_casts().kind {
        C::String(units) => Some(units),
        _ => None,
    }
}

/// The bytes of a format, up to its terminator.
pub fn literal_bytes(format: &ast::Expr) -> Lowered<Vec<u8>> {
    let Some(units) = literal_text(format) else {
        return unsupported(format.span, "a format that is not a string literal");
    };
    let bytes = units.iter().map(|&unit| unit as u8);
    Ok(bytes.take_while(|&byte| byte != 0).collect())
}
