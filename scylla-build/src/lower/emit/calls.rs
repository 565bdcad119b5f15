//! Calls of a function's instances, and of the helpers in our own C library.

use super::Emitter;
use super::convert::convert;
use crate::clang::ast::{self, Origin};
use crate::lower::context::Instance;
use crate::lower::refusal::{Lowered, unsupported};
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

pub fn call_instance(
    code: &mut Emitter,
    instance: Instance,
    arguments: Vec<Expr>,
    span: Span,
) -> Lowered<Expr> {
    let id = code.cx.function(instance, span)?;
    let mut converted = Vec::with_capacity(arguments.len());
    for argument in arguments {
        let ty = code.program().function(id).locals[converted.len()]
            .ty
            .clone();
        converted.push(convert(code, argument, &ty)?);
    }
    Ok(expr(
        ExprKind::Call(id, converted),
        code.program().function(id).result.clone(),
        span,
    ))
}

/// A function of our own C library that no C names.
pub fn helper(code: &Emitter, name: &str, span: Span) -> Lowered<Instance> {
    let is_helper = |function: &ast::Function| {
        function.declaration.origin == Origin::Bundled && function.declaration.name == name
    };
    match code.cx.ast.functions.iter().position(is_helper) {
        Some(function) => Ok(Instance::of(function)),
        None => unsupported(span, "this function of the C library on this target"),
    }
}

pub fn call_helper(
    code: &mut Emitter,
    name: &str,
    arguments: Vec<Expr>,
    span: Span,
) -> Lowered<Expr> {
    let instance = helper(code, name, span)?;
    call_instance(code, instance, arguments, span)
}

/// Calls a helper for its effect.
pub fn run_helper(code: &mut Emitter, name: &str, arguments: Vec<Expr>, span: Span) -> Lowered<()> {
    let call = call_helper(code, name, arguments, span)?;
    code.discard(call);
    Ok(())
}
