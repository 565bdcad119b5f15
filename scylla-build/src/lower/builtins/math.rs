//! Maps `math.h` to the Rust functions that give the same results.

use super::Call;
use super::format::literal_text;
use crate::clang::ast::{self, CType};
use crate::lower::c_library::errno::ErrorCode;
use crate::lower::emit::Emitter;
use crate::lower::emit::objects::{Object, assign};
use crate::lower::emit::operators::comparison;
use crate::lower::evaluator::Evaluator;
use crate::lower::refusal::Lowered;
use crate::minic::build::*;
use crate::minic::*;

/// Those that set `errno`, in a C library whose `math_errhandling` says so.
const CAN_FAIL: [&str; 21] = [
    "acos", "asin", "atan2", "cos", "cosh", "exp", "exp2", "expm1", "fmod", "hypot", "ldexp",
    "log", "log10", "log1p", "log2", "pow", "scalbn", "sin", "sinh", "sqrt", "tan",
];

/// Those that give 0 for a first operand other than 0 only if the result is too small.
const CAN_UNDERFLOW: [&str; 6] = ["atan2", "exp", "exp2", "ldexp", "pow", "scalbn"];

/// The functions whose operands and result all have one type, by the name of the `double` version.
fn uniform(name: &str) -> Option<(Primitive, usize)> {
    use Primitive::{Core, Std};
    const SAME_NAME: [&str; 19] = [
        "sqrt", "cbrt", "floor", "ceil", "trunc", "round", "sin", "cos", "tan", "asin", "acos",
        "atan", "sinh", "cosh", "tanh", "exp", "exp2", "log2", "log10",
    ];
    Some(match name {
        "fabs" => (Core("abs"), 1),
        "copysign" => (Core("copysign"), 2),
        "fmin" => (Core("min"), 2),
        "fmax" => (Core("max"), 2),
        "rint" | "nearbyint" => (Std("round_ties_even"), 1),
        "log" => (Std("ln"), 1),

        "log1p" => (Std("ln_1p"), 1),
        "expm1" => (Std("exp_m1"), 1),
        "pow" => (Std("powf"), 2),
        "atan2" => (Std("atan2"), 2),
        "hypot" => (Std("hypot"), 2),
        "fma" => (Std("mul_add"), 3),
        _ => (Std(SAME_NAME.into_iter().find(|&same| same == name)?), 1),
    })
}

/// The number in the literal that a NaN is asked for with, read as `strtoull` reads it.
fn payload_of(tag: &ast::Expr) -> Option<u64> {
    let units = literal_text(tag)?.iter();
    let text: String = units.map(|&it| char::from_u32(it)).collect::<Option<_>>()?;
    match text.to_lowercase().as_str() {
        "" => Some(0),
        text if text.contains('+') => None,
        text if let Some(digits) = text.strip_prefix("0x") => u64::from_str_radix(digits, 16).ok(),
        text => u64::from_str_radix(text, if text.starts_with('0') { 8 } else { 10 }).ok(),
    }
}

pub fn lower(eval: &mut dyn Evaluator, call: &Call) -> Lowered<Option<Expr>> {
    let name = call.plain_name();
    let float = match (call.arguments.first().map(|first| &first.ty), call.ty) {
        (Some(CType::Float(float)), _) | (_, CType::Float(float)) => *float,
        _ => return Ok(None),
    };
    if let Some(result) = classification(eval, name, call, Type::Float(float))? {
        return Ok(Some(result));
    }
    let name = match (float, name.strip_suffix('f')) {
        (FloatType::F32, Some(name)) => name,
        (FloatType::F64, _) => name,
        _ => return Ok(None),
    };
    let Some(result) = math_function(eval, name, call, Type::Float(float))? else {
        return Ok(None);
    };
    let CLibrary { vendor, errno, .. } = eval.code().c_library();
    let reports = errno.is_some() && matches!(vendor, Vendor::Glibc | Vendor::Microsoft);
    Ok(Some(
        match reports && CAN_FAIL.contains(&name) && !eval.code().is_static() {
            true => with_errno(eval.code(), name, result, &Type::Float(float)),
            false => result,
        },
    ))
}

/// Evaluates a function of `math.h`, and reports a result that its operands do not explain.
fn with_errno(code: &mut Emitter, name: &str, mut call: Expr, ty: &Type) -> Expr {
    let (span, c_library) = (call.span, code.c_library());
    let mut operands = Vec::new();
    call.children_mut(&mut |operand| {
        *operand = code.snapshot("operand", operand.clone());
        operands.extend(matches!(operand.ty, Type::Float(_)).then(|| operand.clone()));
    });
    let result = code.snapshot("result", code.cast(call, ty));
    let is = |test, value: &Expr| method(test, vec![value.clone()], Type::Bool);
    let join = |op, left, right| {
        expr(
            ExprKind::Logical(op, Box::new(left), Box::new(right)),
            Type::Bool,
            span,
        )
    };
    let (mut is_undefined, mut is_out_of_range) =
        (is("is_nan", &result), is("is_infinite", &result));
    if CAN_UNDERFLOW.contains(&name) {
        let has_vanished = join(
            LogicalOp::And,
            not(truth(result.clone())),
            truth(operands[0].clone()),
        );
        is_out_of_range = join(LogicalOp::Or, is_out_of_range, has_vanished);
    }
    for operand in &operands {
        is_undefined = join(LogicalOp::And, is_undefined, not(is("is_nan", operand)));
        is_out_of_range = join(LogicalOp::And, is_out_of_range, is("is_finite", operand));
    }
    for (test, error) in [
        (is_undefined, ErrorCode::Domain),
        (is_out_of_range, ErrorCode::Range),
    ] {
        code.push(if_then(test, vec![error.report(c_library, span)], span));
    }
    result
}

fn math_function(
    eval: &mut dyn Evaluator,
    name: &str,
    call: &Call,
    ty: Type,
) -> Lowered<Option<Expr>> {
    const F64: Type = Type::Float(FloatType::F64);
    let span = call.span;
    let apply = |primitive, operands, ty: &Type| {
        expr(ExprKind::Primitive(primitive, operands), ty.clone(), span)
    };
    let constant = |value| expr(ExprKind::Literal(Literal::Float(value)), ty.clone(), span);
    Ok(Some(match (name, call.arguments) {
        ("inf" | "huge_val", []) => constant(f64::INFINITY),
        ("nan" | "nans", [tag])
            if let (Some(payload), Type::Float(float)) = (payload_of(tag), &ty) =>
        {
            constant(float.nan(payload, name == "nan"))
        }
        ("fmod", [left, right]) => {
            let [left, right] = eval.typed([(left, Some(&ty)), (right, Some(&ty))])?;
            binary(BinaryOp::Remainder, left, right)
        }
        ("lround" | "llround", [value]) => apply(
            Primitive::Std("round"),
            vec![eval.value_as(value, &ty)?],
            &ty,
        ),
        ("lrint" | "llrint", [value]) => apply(
            Primitive::Std("round_ties_even"),
            vec![eval.value_as(value, &ty)?],
            &ty,
        ),
        // For `float` these are exact in `f64`, so the conversion back is the only rounding.
        ("ldexp" | "scalbn", [value, exponent]) => {
            let operands = eval.typed([(value, Some(&F64)), (exponent, Some(&I32))])?;
            apply(Primitive::Math("ldexp"), operands.into(), &F64)
        }
        ("frexp", [value, exponent]) => {
            let [value, exponent] = eval.typed([
                (value, Some(&F64)),
                (exponent, Some(&Type::pointer_to(I32))),
            ])?;
            let code = eval.code();
            let (value, exponent) = (code.stable("value", value), code.without_calls(exponent));
            let power = apply(Primitive::Math("exponent"), vec![value.clone()], &I32);
            assign(code, Object::Place(deref(exponent, span)), power)?;
            apply(Primitive::Math("significand"), vec![value], &F64)
        }
        ("modf", [value, whole]) => {
            let [value, whole] = eval.typed([
                (value, Some(&ty)),
                (whole, Some(&Type::pointer_to(ty.clone()))),
            ])?;
            let code = eval.code();
            let (value, whole) = (code.stable("value", value), code.without_calls(whole));
            let truncated = apply(Primitive::Std("trunc"), vec![value.clone()], &ty);
            assign(code, Object::Place(deref(whole, span)), truncated)?;
            apply(
                Primitive::Math("fractional_part"),
                vec![code.cast(value, &F64)],
                &F64,
            )
        }
        (_, arguments) => match uniform(name) {
            Some((primitive, count)) if count == arguments.len() && *call.ty == arguments[0].ty => {
                apply(
                    primitive,
                    eval.arguments(arguments, &vec![call.ty.clone(); count])?,
                    &ty,
                )
            }
            _ => return Ok(None),
        },
    }))
}

fn classification(
    eval: &mut dyn Evaluator,
    name: &str,
    call: &Call,
    ty: Type,
) -> Lowered<Option<Expr>> {
    let span = call.span;
    let test = |name, value| method(name, vec![value], Type::Bool);
    let op = match (name, call.arguments) {
        ("isinf_sign", [value]) => {
            let value = eval.value_as(value, &ty)?;
            let value = eval.code().without_calls(value);
            let sign = choice(
                test("is_sign_negative", value.clone()),
                integer(-1, I32, span),
                integer(1, I32, span),
            );
            return Ok(Some(choice(
                test("is_infinite", value),
                sign,
                Expr::zero(I32, span),
            )));
        }
        (_, [value]) => {
            let name = match name {
                "isnan" => "is_nan",
                "isinf" => "is_infinite",
                "isfinite" => "is_finite",
                "isnormal" => "is_normal",
                "signbit" | "signbitf" => "is_sign_negative",
                _ => return Ok(None),
            };
            return Ok(Some(test(name, eval.value_as(value, &ty)?)));
        }
        ("isless", _) => CompareOp::Less,
        ("islessequal", _) => CompareOp::LessOrEqual,
        ("isgreater", _) => CompareOp::Greater,
        ("isgreaterequal", _) => CompareOp::GreaterOrEqual,
        _ => return Ok(None),
    };
    match call.arguments {
        [left, right] => {
            let operands = eval.operands(left, right)?;
            comparison(eval.code(), op, operands).map(Some)
        }
        _ => Ok(None),
    }
}
