//! The builtins that count, rotate and reorder the bits of an integer.

use super::Call;
use crate::clang::ast;
use crate::lower::evaluator::Evaluator;
use crate::lower::refusal::Lowered;
use crate::minic::build::*;
use crate::minic::*;

pub fn lower(eval: &mut dyn Evaluator, call: &Call) -> Lowered<Option<Expr>> {
    let span = call.span;
    let name = call.plain_name();
    match call.arguments {
        [value, count] => {
            let rotate = match name {
                _ if name.starts_with("rotateleft") => "rotate_left",
                _ if name.starts_with("rotateright") => "rotate_right",
                _ => return Ok(None),
            };
            let ty = eval.code().ty(call.ty, span)?;
            let operands = eval.typed([(value, Some(&ty)), (count, Some(&U32))])?;
            Ok(Some(method(rotate, operands.into(), ty)))
        }
        [argument] => function_of_integer(eval, call, argument),
        _ => Ok(None),
    }
}

/// The name or the prototype fixes the width of the argument.
fn function_of_integer(
    eval: &mut dyn Evaluator,
    call: &Call,
    argument: &ast::Expr,
) -> Lowered<Option<Expr>> {
    let (name, span) = (call.plain_name(), call.span);

    let stem =
        name.trim_end_matches(|last: char| last == 'l' || last == '_' || last.is_ascii_digit());
    let (function, gives_count) = match (name, stem) {
        ("abs" | "labs" | "llabs" | "imaxabs", _) => ("wrapping_abs", false),
        ("htonl" | "htons" | "ntohl" | "ntohs", _) => ("to_be", false),
        ("_byteswap_ushort" | "_byteswap_ulong" | "_byteswap_uint64", _)
        | (_, "bswap" | "__bswap" | "_OSSwapInt") => ("swap_bytes", false),
        ("__uint16_identity" | "__uint32_identity" | "__uint64_identity", _) => {
            return eval.value(argument).map(Some);
        }
        (_, "bitreverse") => ("reverse_bits", false),
        (_, "clz" | "clzs") => ("leading_zeros", true),
        ("ffs" | "ffsl" | "ffsll", _) | (_, "ctz" | "ctzs") => ("trailing_zeros", true),
        (_, "popcount" | "parity") => ("count_ones", true),
        _ => return Ok(None),
    };
    let ty = eval
        .code()
        .ty(if gives_count { &argument.ty } else { call.ty }, span)?;
    if !matches!(ty, Type::Int(_)) {
        return Ok(None);
    }
    let mut value = eval.value_as(argument, &ty)?;
    if stem == "ffs" {
        value = eval.code().without_calls(value);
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
