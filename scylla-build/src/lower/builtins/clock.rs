//! The time of day.

use super::Call;
use crate::lower::evaluator::Evaluator;
use crate::lower::refusal::{Lowered, unsupported};
use crate::minic::build::*;
use crate::minic::*;

pub fn lower(eval: &mut dyn Evaluator, call: &Call) -> Lowered<Option<Expr>> {
    let (span, "time", [copy], true) = (
        call.span,
        call.plain_name(),
        call.arguments,
        call.ty.is_integer(),
    ) else {
        return Ok(None);
    };
    if !eval.code().c_library().has_std {
        return unsupported(span, "`time` without `std`");
    }
    let ty = eval.code().ty(call.ty, span)?;
    let copy = eval.value_as(copy, &Type::pointer_to(ty.clone()))?;
    let code = eval.code();
    let copy = code.stable("copy", copy);
    let now = code.cast(runtime(Runtime::Time, Vec::new(), span), &ty);
    let now = code.snapshot("now", now);
    if !is_zero(&copy) {
        let store = assignment(deref(copy.clone(), span), now.clone(), span);
        code.push(if_then(truth(copy), vec![store], span));
    }
    Ok(Some(now))
}
