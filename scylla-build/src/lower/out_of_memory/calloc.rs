//! A `calloc` whose size overflows panics, until it is found that the C tests for null.

use crate::lower::emit::Emitter;
use crate::minic::build::*;
use crate::minic::*;

const TOO_LARGE: &str = "`calloc` was asked for too much memory";

/// The size of an allocation, after a statement that panics if no object can be so large.
pub fn checked_product(code: &mut Emitter, count: Expr, bytes: Expr) -> Expr {
    let span = count.span;
    let (count, bytes) = (code.without_calls(count), code.without_calls(bytes));
    let largest = IntType::Usize.wrap(-1, code.machine());
    let bound = |value: &Expr| match (code.known_value(value), &value.kind) {
        (Some(known), _) => known,
        (None, ExprKind::Cast(operand)) => match operand.ty {
            Type::Int(int) if !int.is_signed() && int != IntType::U128 => {
                int.wrap(-1, code.machine())
            }
            _ => largest,
        },
        _ => largest,
    };
    if bound(&count).saturating_mul(bound(&bytes)) > largest {
        let operands = vec![count.clone(), bytes.clone()];
        let product = method("saturating_mul", operands, Type::USIZE);
        let limit = hexadecimal(largest / 2, Type::USIZE, span);
        let is_too_large = compare(CompareOp::Greater, product, limit);
        code.push(if_then(is_too_large, vec![panic(TOO_LARGE, span)], span));
    }
    binary(MULTIPLY, count, bytes)
}

/// Whether this is what `checked_product` does about an overflow.
pub fn is_overflow(block: &Block) -> bool {
    matches!(&block[..], [only] if *only == panic(TOO_LARGE, only.span))
}
