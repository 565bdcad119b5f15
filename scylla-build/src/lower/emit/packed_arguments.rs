//! Lowers `va_arg` where a Rust caller gives the arguments, so that their types are known only at
//! run time. They come in the three arrays of `support/va_args.rs`.

use super::Emitter;
use super::convert::convert;
use crate::lower::refusal::{Lowered, unsupported};
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

const WORD: Type = Type::Int(IntType::U64);
const DOUBLE: Type = Type::Float(FloatType::F64);

/// In the order of their numbers.
#[derive(Clone, Copy)]
enum Kind {
    Integer,
    Double,
    Bytes,
    Null,
}

/// Of the parameters that stand for `...`, in the order of `Packed::ALL`.
pub fn types() -> Vec<Type> {
    [WORD, DOUBLE, Type::U8].map(Type::pointer_to).into()
}

/// Gives the kind of the argument at `position`, and an arm that sets `result` for each that suits it.
pub fn read(
    code: &mut Emitter,
    position: Expr,
    result: &Place,
    span: Span,
) -> Lowered<(Expr, Vec<Arm>)> {
    let arrays = code.locals.variable_arguments(span);
    let at = |array: usize, index| offset(arrays[array].clone(), Direction::Forward, index);
    let first = binary(BinaryOp::Multiply(Overflow::Never), size(2, span), position);
    let word = |index| Expr::read(deref(at(0, index), span));
    let (kind, value) = (word(first.clone()), word(binary(ADD, first, size(1, span))));
    let index = plain_cast(value.clone(), Type::USIZE);
    let values = match &result.ty {
        Type::Int(_) if code.size_of(&result.ty) <= 8 => vec![(Kind::Integer, value)],
        Type::Float(_) => vec![(Kind::Double, Expr::read(deref(at(1, index), span)))],
        ty if matches!(ty.pointee(), Some(&Type::Void | &Type::U8)) => {
            vec![
                (Kind::Bytes, at(2, index)),
                (Kind::Null, Expr::zero(ty.clone(), span)),
            ]
        }
        _ => return unsupported(span, OTHER_TYPE),
    };
    let mut arms = Vec::new();
    for (kind, value) in values {
        let take = assignment(result.clone(), convert(code, value, &result.ty)?, span);
        arms.push(arm(integer(kind as u8, WORD, span), None, vec![take]));
    }
    Ok((kind, arms))
}

pub const OTHER_TYPE: &str =
    "a public function's variable argument that is neither a number nor a pointer to bytes";
