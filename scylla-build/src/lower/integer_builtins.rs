//! The builtins that count, rotate and reorder bits, and those that test for overflow.

use super::body::Builder;
use super::build::*;
use super::builtins::plain_name;
use super::call::Call;
use super::place::Object;
use super::refusal::{Lowered, unsupported};
use crate::clang::ast;
use crate::minic::*;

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
            return unsupported(span, "an overflow builtin on 128-bit integers");
        }
        let is_unsigned =
            |source: &ast::Expr| matches!(source.ty, ast::CType::Int(int) if !int.is_signed());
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
}
