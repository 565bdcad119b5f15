//! Lowers `va_arg`. A variadic function has a copy for each list of argument types, in which the
//! arguments are parameters and a `va_list` is the position of the next one.

use super::convert::convert;
use super::{Emitter, packed_arguments};
use crate::clang::ast::CType;
use crate::lower::refusal::{Lowered, unsupported};
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

/// A position means something only to a copy for the same arguments, and a callee gets one only
/// through a parameter that is declared as a list.
pub const HIDDEN_LIST: &str = "a `va_list` that is passed as `...` or at another type";

pub fn next_argument(code: &mut Emitter, list: Place, ty: &CType, span: Span) -> Lowered<Expr> {
    let (is_function, ty) = (ty.signature().is_some(), code.ty(ty, span)?);
    let result = code.temporary("argument", ty, span);
    let position = Expr::read(list.clone());
    let (value, arms) = match code.instance.is_packed {
        true if is_function => return unsupported(span, packed_arguments::OTHER_TYPE),
        true => packed_arguments::read(code, position.clone(), &result, span)?,
        false => (
            position.clone(),
            by_position(code, &result, is_function, span)?,
        ),
    };
    let default = no_argument(span);
    code.emit(
        StmtKind::Match {
            value,
            arms,
            default,
        },
        span,
    );
    code.store(list, binary(ADD, position, size(1, span)));
    Ok(Expr::read(result))
}

fn no_argument(span: Span) -> Block {
    vec![panic("`va_arg` found no argument of its type", span)]
}

/// An arm that sets `result` for each position whose argument suits it.
fn by_position(
    code: &mut Emitter,
    result: &Place,
    is_function: bool,
    span: Span,
) -> Lowered<Vec<Arm>> {
    let mut arms = Vec::new();
    for (position, argument) in (0..).zip(code.locals.variable_arguments(span)) {
        if can_read_as(code.program(), &argument.ty, &result.ty) {
            let take = assignment(result.clone(), convert(code, argument, &result.ty)?, span);
            arms.push(arm(size(position, span), None, vec![take]));
        } else if is_function && argument.ty.pointee() == Some(&Type::Void) {
            // A list of functions may end in `NULL`.
            let check = if_then(truth(argument), no_argument(span), span);
            let take = assignment(result.clone(), Expr::zero(TAG, span), span);
            arms.push(arm(size(position, span), None, vec![check, take]));
        }
    }
    Ok(arms)
}

fn can_read_as(program: &Program, passed: &Type, wanted: &Type) -> bool {
    match (passed, wanted) {
        (Type::Int(_), Type::Int(_)) => program.size_of(passed) == program.size_of(wanted),
        (Type::Pointer(passed), Type::Pointer(wanted)) => {
            **passed == Type::Void || **wanted == Type::Void || starts_with(program, passed, wanted)
        }
        _ => passed == wanted,
    }
}

/// A pointer to an array or a struct is often read as one to its first part.
fn starts_with(program: &Program, whole: &Type, part: &Type) -> bool {
    can_read_as(program, whole, part)
        || match whole {
            Type::Array(element, _) => starts_with(program, element, part),
            &Type::Record(id) if matches!(part, Type::Record(_)) => {
                (program.record(id).fields.first())
                    .is_some_and(|first| starts_with(program, &first.ty, part))
            }
            _ => false,
        }
}
