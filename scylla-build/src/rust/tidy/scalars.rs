//! Rust's primitive types, and what its operators do to them.

use crate::rust::tree::{BinaryOp, Ty};

pub const INTEGERS: [&str; 12] = [
    "u8", "u16", "u32", "u64", "u128", "usize", "i8", "i16", "i32", "i64", "i128", "isize",
];

pub fn name_of(ty: &Ty) -> Option<&str> {
    match ty {
        Ty::Named(name, _) => Some(name),
        _ => None,
    }
}

pub fn is_integer(ty: &Ty) -> bool {
    name_of(ty).is_some_and(|name| INTEGERS.contains(&name))
}

/// The width of an integer type that has the same one on every target.
pub fn integer_bits(ty: &Ty) -> Option<u32> {
    name_of(ty).filter(|_| is_integer(ty))?[1..].parse().ok()
}

pub fn is_scalar(ty: &Ty) -> bool {
    is_integer(ty) || matches!(name_of(ty), Some("bool" | "f32" | "f64"))
}

pub fn is_shift(operator: BinaryOp) -> bool {
    matches!(operator, BinaryOp::ShiftLeft | BinaryOp::ShiftRight)
}

pub fn gives_bool(operator: BinaryOp) -> bool {
    use BinaryOp::{And, Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual, Or};
    matches!(
        operator,
        Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual | And | Or
    )
}
