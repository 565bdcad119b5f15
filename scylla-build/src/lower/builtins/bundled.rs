//! What `libc/lowering.h` declares, for our own C library.

use super::Call;
use crate::lower::c_library::can_describe_errors;
use crate::lower::evaluator::Evaluator;
use crate::lower::refusal::{Lowered, unsupported};
use crate::minic::build::*;
use crate::minic::*;

const CLASSES: [&str; 12] = [
    "isalnum", "isalpha", "isblank", "iscntrl", "isgraph", "islower", "isprint", "ispunct",
    "isspace", "isupper", "tolower", "toupper",
];

pub fn lower(eval: &mut dyn Evaluator, call: &Call) -> Lowered<Option<Expr>> {
    let Some(name) = call.name.strip_prefix("__scylla_") else {
        return Ok(None);
    };
    let (span, c_library) = (call.span, eval.code().c_library());
    let fact = |holds| Ok(Some(boolean(holds, span)));
    let op = match (name, call.arguments) {
        ("is_glibc", []) => return fact(c_library.vendor == Vendor::Glibc),
        ("is_musl", []) => return fact(matches!(c_library.vendor, Vendor::Musl | Vendor::Wasi)),
        ("is_microsoft", []) => return fact(c_library.vendor == Vendor::Microsoft),
        ("shares_locale", []) => return fact(c_library.shares_locale),
        ("can_describe_errno", []) => {
            return fact(c_library.errno.is_some() && can_describe_errors(c_library));
        }
        ("skip", [list, count]) => {
            let (list, count) = (
                eval.argument_list(list)?,
                eval.value_as(count, &Type::USIZE)?,
            );
            eval.code()
                .store(list.clone(), binary(ADD, Expr::read(list), count));
            return Ok(Some(nothing(span)));
        }
        ("set_errno", _) if c_library.errno.is_none() => return Ok(Some(nothing(span))),
        ("set_errno", _) => Runtime::SetErrno,
        ("errno", _) => Runtime::Errno,
        ("queue", _) => Runtime::Queue,
        ("error_byte", _) => Runtime::ErrorByte,
        ("decimal_point", _) => Runtime::DecimalPoint,
        ("converted_byte", _) => Runtime::ConvertedByte,
        _ => match CLASSES.into_iter().find(|&class| class == name) {
            Some(class) => Runtime::Classify(class),
            None => return unsupported(span, "a name that Scylla keeps for itself"),
        },
    };
    let mut operands = Vec::new();
    for (argument, ty) in call.arguments.iter().zip(op.signature().0) {
        operands.push(eval.value_as(argument, &ty)?);
    }
    Ok(Some(runtime(op, operands, span)))
}
