//! `__builtin_add_overflow` and its kin, without a branch or a division.

use super::Call;
use crate::clang::ast::{self, CType};
use crate::lower::emit::Emitter;
use crate::lower::emit::convert::extend_char;
use crate::lower::emit::objects::{Object, assign};
use crate::lower::evaluator::Evaluator;
use crate::lower::refusal::{Lowered, unsupported};
use crate::minic::build::*;
use crate::minic::*;

const I128: Type = Type::Int(IntType::I128);
const U128: Type = Type::Int(IntType::U128);

pub fn lower(eval: &mut dyn Evaluator, call: &Call) -> Lowered<Option<Expr>> {
    let name = call.plain_name();
    let is_checked = name != call.name && name.ends_with("_overflow");
    let ([left, right, result], true) = (call.arguments, is_checked) else {
        return Ok(None);
    };
    let op = match name {
        _ if name.contains("add") => ADD,
        _ if name.contains("sub") => SUBTRACT,
        _ if name.contains("mul") => MULTIPLY,
        _ => return Ok(None),
    };
    overflowing(eval, op, left, right, result).map(Some)
}

/// Computes in a type that holds every result, and tests whether storing it loses anything.
fn overflowing(
    eval: &mut dyn Evaluator,
    op: BinaryOp,
    left: &ast::Expr,
    right: &ast::Expr,
    result: &ast::Expr,
) -> Lowered<Expr> {
    let span = result.span;
    let code = eval.code();
    let (left_type, right_type) = (code.ty(&left.ty, span)?, code.ty(&right.ty, span)?);
    let Some(result_type) = result.ty.element() else {
        return unsupported(span, "an overflow builtin without a result");
    };
    let stored = code.ty(result_type, span)?;
    let widest_operand = code.size_of(&left_type).max(code.size_of(&right_type));
    let bytes = 2 * widest_operand.max(code.size_of(&stored)).max(4);
    if bytes > 16 {
        return overflowing_widest(eval, op, [left, right], result, result_type);
    }
    let is_unsigned = |source: &ast::Expr| matches!(source.ty, CType::Int(int) if !int.is_signed());
    let wide = if op != SUBTRACT && is_unsigned(left) && is_unsigned(right) {
        unsigned(bytes)
    } else {
        signed(bytes)
    };
    let pointer = Type::pointer_to(stored.clone());
    let [left, right, pointer] = eval.typed([
        (left, Some(&wide)),
        (right, Some(&wide)),
        (result, Some(&pointer)),
    ])?;
    let code = eval.code();
    let exact = code.snapshot("exact", binary(op, left, right));
    let target = deref(code.without_calls(pointer), span);
    let wrapped = code.cast(exact.clone(), &stored);
    assign(code, Object::Place(target), wrapped.clone())?;
    let wrapped = extend_char(code, wrapped, result_type, &wide);
    Ok(compare(
        CompareOp::NotEqual,
        code.cast(wrapped, &wide),
        exact,
    ))
}

/// No type holds every result, so each number is its low 128 bits and the word above them.
fn overflowing_widest(
    eval: &mut dyn Evaluator,
    op: BinaryOp,
    operands: [&ast::Expr; 2],
    result: &ast::Expr,
    result_type: &CType,
) -> Lowered<Expr> {
    let span = result.span;
    let stored = eval.code().ty(result_type, span)?;
    let [left_type, right_type] = operands.map(|it| widest_like(&it.ty));
    let [left, right, pointer] = eval.typed([
        (operands[0], Some(&left_type)),
        (operands[1], Some(&right_type)),
        (result, Some(&Type::pointer_to(stored.clone()))),
    ])?;
    let code = eval.code();
    let (left, right) = (code.snapshot("left", left), code.snapshot("right", right));
    let (first, second) = (
        code.cast(left.clone(), &U128),
        code.cast(right.clone(), &U128),
    );
    let low = code.snapshot("low", binary(op, first.clone(), second.clone()));
    let word = |negative| unary_minus(code.cast(negative, &I32));
    let (high, is_lost) = if op == MULTIPLY {
        let differ = binary(BinaryOp::Xor, is_negative(&left), is_negative(&right));
        let high = word(binary(BinaryOp::And, differ, truth(low.clone())));
        let magnitudes = [left, right].map(|it| magnitude(code, it));
        (high, Some(product_is_too_wide(code, magnitudes)))
    } else {
        let carry = match op == ADD {
            true => compare(CompareOp::Less, low.clone(), first),
            false => compare(CompareOp::Less, first, second),
        };
        let signs = binary(op, word(is_negative(&left)), word(is_negative(&right)));
        (binary(op, signs, code.cast(carry, &I32)), None)
    };

    let target = deref(code.without_calls(pointer), span);
    let wrapped = code.cast(low.clone(), &stored);
    assign(code, Object::Place(target), wrapped.clone())?;
    let wide = widest_like(result_type);
    let kept = code.cast(extend_char(code, wrapped, result_type, &wide), &wide);
    let kept_high = unary_minus(code.cast(is_negative(&kept), &I32));
    let mut losses = vec![compare(CompareOp::NotEqual, high, kept_high)];
    if code.size_of(&stored) < 16 {
        losses.push(compare(CompareOp::NotEqual, code.cast(kept, &U128), low));
    }
    let any = (losses.into_iter().chain(is_lost)).reduce(|a, b| binary(BinaryOp::Or, a, b));
    Ok(any.unwrap_or(boolean(false, span)))
}

fn magnitude(code: &mut Emitter, value: Expr) -> Expr {
    if value.ty == U128 {
        return value;
    }
    let absolute = method("wrapping_abs", vec![value], I128);
    code.snapshot("magnitude", code.cast(absolute, &U128))
}

/// Multiplies halves, which needs neither a branch nor a division.
fn product_is_too_wide(code: &Emitter, [left, right]: [Expr; 2]) -> Expr {
    let span = left.span;
    let high = |it: &Expr| binary(BinaryOp::ShiftRight, it.clone(), integer(64, U32, span));
    let low = |it: &Expr| code.cast(code.cast(it.clone(), &unsigned(8)), &U128);
    let both_are_wide = binary(BinaryOp::And, truth(high(&left)), truth(high(&right)));
    // Otherwise one of these two is zero, and the sum cannot wrap.
    let crossed = binary(
        ADD,
        binary(MULTIPLY, high(&left), low(&right)),
        binary(MULTIPLY, low(&left), high(&right)),
    );
    let carried = high(&binary(MULTIPLY, low(&left), low(&right)));
    binary(
        BinaryOp::Or,
        both_are_wide,
        truth(high(&binary(ADD, crossed, carried))),
    )
}

/// The 128-bit type that holds every value of an integer type.
fn widest_like(ty: &CType) -> Type {
    match ty {
        CType::Int(int) if !int.is_signed() => U128,
        _ => I128,
    }
}

fn is_negative(value: &Expr) -> Expr {
    match value.ty == U128 {
        true => boolean(false, value.span),
        false => compare(CompareOp::Less, value.clone(), Expr::zero(I128, value.span)),
    }
}

fn unary_minus(value: Expr) -> Expr {
    binary(SUBTRACT, Expr::zero(value.ty.clone(), value.span), value)
}
