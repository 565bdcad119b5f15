//! The address of `errno`, and the texts of its values.

use super::{Call, library_call};
use crate::clang::ERRNO_FUNCTIONS;
use crate::clang::ast::{self, Ast};
use crate::lower::c_library::can_describe_errors;
use crate::lower::emit::Emitter;
use crate::lower::emit::calls::run_helper;
use crate::lower::evaluator::Evaluator;
use crate::lower::refusal::{Lowered, unsupported};
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

/// As in `libc/error.h`.
const ROOM_FOR_ERROR: u64 = 128;

pub fn lower(eval: &mut dyn Evaluator, call: &Call) -> Lowered<Option<Expr>> {
    let span = call.span;
    match (call.plain_name(), call.arguments) {
        (name, []) if ERRNO_FUNCTIONS.contains(&name) => {
            let id = eval.code().cx.items.errno(span);
            Ok(Some(address_of(eval.code().global(id, span))))
        }
        // Nothing frees the text, and C may keep the address of memory that it can see.
        ("strerror", [_]) if eval.code().c_library().is_linked => unsupported(
            span,
            "a result of `strerror` that is not just printed, in a library that is linked with C,",
        ),
        ("strerror", [number]) => {
            let number = eval.value_as(number, &I32)?;
            error_on_heap(eval.code(), number, span).map(Some)
        }
        _ => Ok(None),
    }
}

/// The argument of `source`, if that is a call of `strerror`.
pub fn described_error<'s>(ast: &'s Ast, source: &'s ast::Expr) -> Option<&'s ast::Expr> {
    match library_call(ast, source)? {
        ("strerror", [number]) => Some(number),
        _ => None,
    }
}

/// A value that is only printed.
pub fn printed(eval: &mut dyn Evaluator, source: &ast::Expr) -> Lowered<Expr> {
    match described_error(eval.code().cx.ast, source) {
        Some(number) => {
            let number = eval.value_as(number, &I32)?;
            error_in_frame(eval.code(), number)
        }
        None => Ok(eval.arguments(std::slice::from_ref(source), &[])?.remove(0)),
    }
}

/// The text of an error, which lasts for ever.
fn error_on_heap(code: &mut Emitter, number: Expr, span: Span) -> Lowered<Expr> {
    let number = code.stable("code", number);
    let text = code.temporary("description", Type::pointer_to(Type::U8), span);
    let memory = cast_pointer(allocation(size(ROOM_FOR_ERROR, span)), text.ty.clone());
    code.store(text.clone(), memory);
    describe_error(code, Expr::read(text), number)
}

/// The text of an error, which lasts until this is evaluated again or the function returns.
pub fn error_in_frame(code: &mut Emitter, number: Expr) -> Lowered<Expr> {
    let number = code.stable("code", number);
    let room = Expr::zero(Type::Array(Type::U8.into(), ROOM_FOR_ERROR), number.span);
    let text = decay(code.materialise("description", room));
    describe_error(code, text, number)
}

fn describe_error(code: &mut Emitter, text: Expr, number: Expr) -> Lowered<Expr> {
    let span = text.span;
    if !can_describe_errors(code.c_library()) {
        return unsupported(span, "the text of an error on this target");
    }
    run_helper(code, "error_describe", vec![text.clone(), number], span)?;
    Ok(text)
}
