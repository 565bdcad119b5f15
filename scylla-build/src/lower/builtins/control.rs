//! Hints to the optimiser, the `va_` macros, and the functions that do not return.

use super::Call;
use super::stop::stop;
use crate::lower::evaluator::Evaluator;
use crate::lower::refusal::{Lowered, Obstacle, refuse};
use crate::minic::build::*;
use crate::minic::*;

pub fn lower(eval: &mut dyn Evaluator, call: &Call) -> Lowered<Option<Expr>> {
    let span = call.span;
    let name = call.plain_name();
    let is_builtin = name != call.name;
    if let Some(stop) = stop(eval, name, call.arguments)? {
        eval.code().emit(StmtKind::Stop(stop), span);
        return Ok(Some(nothing(span)));
    }
    match (name, call.arguments) {
        (
            "setjmp" | "_setjmp" | "sigsetjmp" | "__sigsetjmp" | "longjmp" | "_longjmp"
            | "siglongjmp",
            _,
        ) => {
            return refuse(
                span,
                Obstacle::NonLocalJump(name.trim_start_matches('_').into()),
            );
        }
        _ if !is_builtin => return Ok(None),
        ("expect" | "expect_with_probability" | "unpredictable", [value, hints @ ..]) => {
            let value = eval.operand(value)?;
            for hint in hints {
                eval.effect(hint)?;
            }
            return Ok(Some(value));
        }
        ("prefetch" | "va_end", arguments) => {
            for argument in arguments {
                eval.effect(argument)?;
            }
        }
        ("assume", _) => {}
        ("va_start" | "c23_va_start", [list, ..]) => {
            let list = eval.argument_list(list)?;
            let joined = &eval.code().instance.joined;
            let first = joined.last().map_or(0, |&(_, first)| first);
            eval.code().store(list, size(first as u64, span));
        }
        ("va_copy", [to, from]) => {
            let (to, from) = (eval.argument_list(to)?, eval.argument_list(from)?);
            eval.code().store(to, Expr::read(from));
        }
        _ => return Ok(None),
    }
    Ok(Some(nothing(span)))
}
