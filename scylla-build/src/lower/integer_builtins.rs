//! The builtins that count, rotate and reorder bits, and those that test for overflow.

use super::body::Builder;
use super::builtins::plain_name;
use super::call::Call;
use super::place::Object;
use super::refusal::{Lowered, unsupported};
use crate::clang::ast::{self, CType};
use crate::minic::build::*;
use crate::minic::*;

const I128: Type = Type::Int(IntType::I128);
const U128: Type = Type::Int(IntType::U128);

impl Builder<'_, '_> {
    pub fn integer_builtin(&mut self, call: &Call) -> Lowered<Option<Expr>> {
        let span = call.span;
        let name = plain_name(call.name);
        match call.arguments {
            [left, right, result] if name != call.name && name.ends_with("_overflow") => {
                let op = match name {
                    _ if name.contains("add") => ADD,
                    _ if name.contains("sub") => SUBTRACT,
                    _ if name.contains("mul") => MULTIPLY,
                    _ => return Ok(None),
                };
                self.overflowing(op, left, right, result).map(Some)
            }
            [value, count] => {
                let rotate = match name {
                    _ if name.starts_with("rotateleft") => "rotate_left",
                    _ if name.starts_with("rotateright") => "rotate_right",
                    _ => return Ok(None),
                };
                let ty = self.ty(call.ty, span)?;
                let operands = self.typed([(value, Some(&ty)), (count, Some(&U32))])?;
                Ok(Some(method(rotate, operands.into(), ty)))
            }
            [argument] => self.function_of_integer(call, argument),
            _ => Ok(None),
        }
    }

    /// The name or the prototype fixes the width of the argument.
    fn function_of_integer(&mut self, call: &Call, argument: &ast::Expr) -> Lowered<Option<Expr>> {
        let (name, span) = (plain_name(call.name), call.span);

        let stem =
            name.trim_end_matches(|last: char| last == 'l' || last == '_' || last.is_ascii_digit());
        let (function, gives_count) = match (name, stem) {
            ("abs" | "labs" | "llabs" | "imaxabs", _) => ("wrapping_abs", false),
            ("htonl" | "htons" | "ntohl" | "ntohs", _) => ("to_be", false),
            ("_byteswap_ushort" | "_byteswap_ulong" | "_byteswap_uint64", _)
            | (_, "bswap" | "__bswap" | "_OSSwapInt") => ("swap_bytes", false),
            ("__uint16_identity" | "__uint32_identity" | "__uint64_identity", _) => {
                return self.value(argument).map(Some);
            }
            (_, "bitreverse") => ("reverse_bits", false),
            (_, "clz" | "clzs") => ("leading_zeros", true),
            ("ffs" | "ffsl" | "ffsll", _) | (_, "ctz" | "ctzs") => ("trailing_zeros", true),
            (_, "popcount" | "parity") => ("count_ones", true),
            _ => return Ok(None),
        };
        let ty = self.ty(if gives_count { &argument.ty } else { call.ty }, span)?;
        if !matches!(ty, Type::Int(_)) {
            return Ok(None);
        }
        let mut value = self.value_as(argument, &ty)?;
        if stem == "ffs" {
            value = self.without_calls(value);
        }
        let result = method(
            function,
            vec![value.clone()],
            if gives_count { U32 } else { ty },
        );
        Ok(Some(match stem {
            "parity" => binary(BinaryOp::And, result, integer(1, U32, span)),
            "ffs" => choice(
                truth(value),
                binary(ADD, result, integer(1, U32, span)),
                Expr::zero(U32, span),
            ),
            _ => result,
        }))
    }

    /// Computes in a type that holds every result, and tests whether storing it loses anything.
    fn overflowing(
        &mut self,
        op: BinaryOp,
        left: &ast::Expr,
        right: &ast::Expr,
        result: &ast::Expr,
    ) -> Lowered<Expr> {
        let span = result.span;
        let (left_type, right_type) = (self.ty(&left.ty, span)?, self.ty(&right.ty, span)?);
        let Some(result_type) = result.ty.element() else {
            return unsupported(span, "an overflow builtin without a result");
        };
        let stored = self.ty(result_type, span)?;
        let widest_operand = self.size_of(&left_type).max(self.size_of(&right_type));
        let bytes = 2 * widest_operand.max(self.size_of(&stored)).max(4);
        if bytes > 16 {
            return self.overflowing_widest(op, [left, right], result, result_type);
        }
        let is_unsigned =
            |source: &ast::Expr| matches!(source.ty, CType::Int(int) if !int.is_signed());
        let wide = if op != SUBTRACT && is_unsigned(left) && is_unsigned(right) {
            unsigned(bytes)
        } else {
            signed(bytes)
        };
        let pointer = Type::pointer_to(stored.clone());
        let [left, right, pointer] = self.typed([
            (left, Some(&wide)),
            (right, Some(&wide)),
            (result, Some(&pointer)),
        ])?;
        let exact = self.snapshot("exact", binary(op, left, right));
        let target = deref(self.without_calls(pointer), span);
        let wrapped = self.cast(exact.clone(), &stored);
        self.assign(Object::Place(target), wrapped.clone())?;
        let wrapped = self.extend_char(wrapped, result_type, &wide);
        Ok(compare(
            CompareOp::NotEqual,
            self.cast(wrapped, &wide),
            exact,
        ))
    }

    /// No type holds every result, so each number is its low 128 bits and the word above them.
    fn overflowing_widest(
        &mut self,
        op: BinaryOp,
        operands: [&ast::Expr; 2],
        result: &ast::Expr,
        result_type: &CType,
    ) -> Lowered<Expr> {
        let span = result.span;
        let stored = self.ty(result_type, span)?;
        let [left_type, right_type] = operands.map(|it| widest_like(&it.ty));
        let [left, right, pointer] = self.typed([
            (operands[0], Some(&left_type)),
            (operands[1], Some(&right_type)),
            (result, Some(&Type::pointer_to(stored.clone()))),
        ])?;
        let (left, right) = (self.snapshot("left", left), self.snapshot("right", right));
        let (first, second) = (
            self.cast(left.clone(), &U128),
            self.cast(right.clone(), &U128),
        );
        let low = self.snapshot("low", binary(op, first.clone(), second.clone()));
        let word = |negative| unary_minus(self.cast(negative, &I32));
        let (high, is_lost) = if op == MULTIPLY {
            let differ = binary(BinaryOp::Xor, is_negative(&left), is_negative(&right));
            let high = word(binary(BinaryOp::And, differ, truth(low.clone())));
            let magnitudes = [left, right].map(|it| self.magnitude(it));
            (high, Some(self.product_is_too_wide(magnitudes)))
        } else {
            let carry = match op == ADD {
                true => compare(CompareOp::Less, low.clone(), first),
                false => compare(CompareOp::Less, first, second),
            };
            let signs = binary(op, word(is_negative(&left)), word(is_negative(&right)));
            (binary(op, signs, self.cast(carry, &I32)), None)
        };

        let target = deref(self.without_calls(pointer), span);
        let wrapped = self.cast(low.clone(), &stored);
        self.assign(Object::Place(target), wrapped.clone())?;
        let wide = widest_like(result_type);
        let kept = self.cast(self.extend_char(wrapped, result_type, &wide), &wide);
        let kept_high = unary_minus(self.cast(is_negative(&kept), &I32));
        let mut losses = vec![compare(CompareOp::NotEqual, high, kept_high)];
        if self.size_of(&stored) < 16 {
            losses.push(compare(CompareOp::NotEqual, self.cast(kept, &U128), low));
        }
        let any = (losses.into_iter().chain(is_lost)).reduce(|a, b| binary(BinaryOp::Or, a, b));
        Ok(any.unwrap_or(boolean(false, span)))
    }

    fn magnitude(&mut self, value: Expr) -> Expr {
        if value.ty == U128 {
            return value;
        }
        let absolute = method("wrapping_abs", vec![value], I128);
        self.snapshot("magnitude", self.cast(absolute, &U128))
    }

    /// Multiplies halves, which needs neither a branch nor a division.
    fn product_is_too_wide(&self, [left, right]: [Expr; 2]) -> Expr {
        let span = left.span;
        let high = |it: &Expr| binary(BinaryOp::ShiftRight, it.clone(), integer(64, U32, span));
        let low = |it: &Expr| self.cast(self.cast(it.clone(), &unsigned(8)), &U128);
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
