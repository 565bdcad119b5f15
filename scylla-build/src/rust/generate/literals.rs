//! C's numbers in Rust: their names, their literals and their bits.

use crate::minic::{self as c, IntType, Literal, Type};
use crate::rust::syntax::*;

pub fn number_name(ty: &Type) -> &'static str {
    match ty {
        Type::Int(int) => int.name(),
        Type::Float(float) => float.name(),
        Type::Bool => "bool",
        _ => "u8",
    }
}

pub fn literal(value: Literal, ty: &Type) -> Expr {
    let suffix = Some(number_name(ty));
    let signed = |negative, magnitude| {
        if negative {
            unary(UnaryOp::Negate, magnitude)
        } else {
            magnitude
        }
    };
    match value {
        Literal::Bool(value) => Expr::Bool(value),
        Literal::Int(byte @ 0..=255, c::Notation::Character) if *ty == Type::U8 => {
            Expr::Byte(byte as u8)
        }
        Literal::Int(byte @ 0..=127, c::Notation::Character) => {
            cast(Expr::Byte(byte as u8), number_name(ty))
        }
        Literal::Int(value, notation) => {
            let negative = value < 0 && *ty != Type::Int(IntType::U128);
            let notation = match notation {
                c::Notation::Decimal | c::Notation::Character => Notation::Decimal,
                c::Notation::Hexadecimal => Notation::Hexadecimal,
                c::Notation::Octal => Notation::Octal,
                c::Notation::Binary => Notation::Binary,
            };
            let value = if negative {
                value.unsigned_abs()
            } else {
                value as u128
            };
            signed(
                negative,
                Expr::Int {
                    value,
                    notation,
                    suffix,
                },
            )
        }
        Literal::Float(value)
            if let Type::Float(float) = ty
                && value.is_nan()
                && value.abs().to_bits() != float.nan(0, true).to_bits() =>
        {
            let bits = Literal::Int(float.bits_of(value).into(), c::Notation::Hexadecimal);
            let word = bits_ty(*float);
            reinterpret(literal(bits, &word), &word, ty)
        }
        Literal::Float(value) => {
            let magnitude = match value.abs() {
                it if it.is_nan() => path(format!("{}::NAN", number_name(ty))),
                it if it.is_infinite() => path(format!("{}::INFINITY", number_name(ty))),
                it if suffix == Some("f32") => Expr::Float {
                    digits: format!("{:?}", it as f32),
                    suffix,
                },
                it => Expr::Float {
                    digits: format!("{it:?}"),
                    suffix,
                },
            };
            signed(value.is_sign_negative(), magnitude)
        }
    }
}

pub fn integer(value: i128, ty: &Type) -> Expr {
    literal(Literal::Int(value, c::Notation::Decimal), ty)
}

/// The integer that holds the bits of a float.
fn bits_ty(float: c::FloatType) -> Type {
    Type::Int(match float {
        c::FloatType::F32 => IntType::U32,
        _ => IntType::U64,
    })
}

/// The bits of `value` as another number of the same size.
pub fn reinterpret(value: Expr, from: &Type, to: &Type) -> Expr {
    match (from, to) {
        _ if from == to => value,
        (&Type::Float(float), _) => {
            reinterpret(method(value, "to_bits", Vec::new()), &bits_ty(float), to)
        }
        (_, &Type::Float(float)) => {
            let bits = reinterpret(value, from, &bits_ty(float));
            call(&format!("{}::from_bits", float.name()), vec![bits])
        }
        _ => cast(value, number_name(to)),
    }
}

pub fn from_bytes(bytes: Expr, ty: &Type) -> Expr {
    let array = unwrap(place_method(bytes, false, "first_chunk", Vec::new()));
    call(
        &format!("{}::from_ne_bytes", number_name(ty)),
        vec![deref(array)],
    )
}
