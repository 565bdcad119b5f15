//! Lowers calls: of the library's own functions, of builtins, and through pointers.

use crate::clang::ast::{self, CType, FunctionRef, Origin, Presence};
use crate::lower::builtins::sorting::generic_call;
use crate::lower::builtins::{self, Call};
use crate::lower::c_library::has_known_rand;
use crate::lower::context::{Instance, KnownArgument, is_argument_list};
use crate::lower::emit::Emitter;
use crate::lower::emit::calls::call_instance;
use crate::lower::emit::convert::convert;
use crate::lower::emit::variadic::HIDDEN_LIST;
use crate::lower::evaluator::Evaluator;
use crate::lower::indirect::check_not_variadic;
use crate::lower::refusal::{Lowered, Obstacle, refuse, unsupported};
use crate::lower::wipes::barriers::observe_arguments;
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

/// A call without a result has been emitted when this returns.
pub fn call(
    eval: &mut dyn Evaluator,
    source: &ast::Expr,
    callee: &ast::Expr,
    arguments: &[ast::Expr],
    is_used: bool,
) -> Lowered<Expr> {
    let span = source.span;
    let known = eval.code().instance.known_argument(callee);
    let function = match (callee.named_function(), known) {
        (Some(function), _) | (_, Some(KnownArgument::Function(function))) => function,
        _ => return indirect_call(eval, callee, arguments, span),
    };
    let target = &eval.code().cx.ast.functions[function];
    let call = Call {
        name: &target.declaration.name,
        arguments,
        ty: &source.ty,
        is_used,
        span,
    };
    // A hint for the paper's tool, which ends the splits of a pointer.
    if call.name == "scylla_reset" && target.body.is_none() {
        for argument in eval.arguments(arguments, &[])? {
            eval.code().discard(argument);
        }
        return Ok(nothing(span));
    }
    let result = named_call(eval, function, &call)?;
    if result.ty == Type::Void {
        eval.code().discard(result);
        return match is_used && source.ty != CType::Void {
            true => refuse(span, Obstacle::MismatchedCall(call.name.into())),
            false => Ok(nothing(span)),
        };
    }
    // The definition may be in another file, and disagree with the prototype.
    let code = eval.code();
    let expected = code.ty(&source.ty, span)?;
    let is_close = match (&result.ty, &expected) {
        (Type::Int(own), Type::Int(other)) => {
            own.is_signed() == other.is_signed()
                && code.size_of(&result.ty) == code.size_of(&expected)
        }
        (Type::Bool, Type::Int(_)) | (_, Type::Void) => true,
        _ => false,
    };
    if is_close || !is_used {
        Ok(result)
    } else {
        convert(code, result, &expected)
    }
}

/// The result has the type that the callee gives it.
fn named_call(eval: &mut dyn Evaluator, function: FunctionRef, call: &Call) -> Lowered<Expr> {
    let ast = eval.code().cx.ast;
    if ast.roles.untranslated.contains(&function) {
        return direct_call(eval, function, call);
    }
    let target = &ast.functions[function];
    let origin = target.declaration.origin;
    if (target.body.is_none() || origin == Origin::System)
        && !target.is_redirected
        && let Some(result) = builtins::lower(eval, call)?
    {
        return Ok(result);
    }
    if target.presence == Presence::Absent {
        let message = format!("`{}` is weak, and nothing defines it", call.name);
        eval.code().push(panic(&message, call.span));
        return Ok(Expr::zero(eval.code().ty(call.ty, call.span)?, call.span));
    }
    if target.body.is_none() {
        let is_system = !target.is_redirected
            && (origin == Origin::System || call.name.starts_with("__builtin_"));
        let name = call.name.into();
        return refuse(call.span, Obstacle::UndefinedFunction { name, is_system });
    }
    match (origin, call.name) {
        (Origin::Bundled, "qsort" | "bsearch") => generic_call(eval, function, call),
        (Origin::Bundled, "rand" | "srand") if eval.code().c_library().shares_rand => unsupported(
            call.span,
            "the state of `rand` in a program whose C may use it too",
        ),
        (Origin::Bundled, "rand") if !has_known_rand(eval.code().c_library()) => {
            unsupported(call.span, "the `rand` of this target's C library")
        }
        _ => direct_call(eval, function, call),
    }
}

fn direct_call(eval: &mut dyn Evaluator, function: FunctionRef, call: &Call) -> Lowered<Expr> {
    let signature = &eval.code().cx.ast.functions[function].signature;
    let count = signature.parameters.len();
    if call.arguments.len() < count || call.arguments.len() > count && !signature.variadic {
        return refuse(call.span, Obstacle::MismatchedCall(call.name.into()));
    }
    if let Some(list) = call.arguments[count..]
        .iter()
        .find(|it| is_argument_list(&it.ty))
    {
        return unsupported(list.span, HIDDEN_LIST);
    }
    let mut arguments = eval.arguments(call.arguments, &signature.parameters)?;
    let takes_list = signature.parameters.iter().any(is_argument_list);
    let is_packed = takes_list && eval.code().instance.is_packed;
    let mut joined = Vec::new();
    if takes_list {
        let inherited = eval.code().locals.variable_arguments(call.span);
        joined.clone_from(&eval.code().instance.joined);
        if signature.variadic {
            if is_packed {
                let what = "a public function's variable arguments, passed on with more";
                return unsupported(call.span, what);
            }
            // Each round would have more arguments than the last.
            if joined.iter().any(|&(earlier, _)| earlier == function) {
                return unsupported(
                    call.span,
                    "recursion through a function with both `...` and a `va_list`",
                );
            }
            joined.push((function, inherited.len()));
        }
        arguments.splice(count..count, inherited);
    }
    let extra = arguments[count..]
        .iter()
        .map(|argument| argument.ty.clone());
    let variadic = (signature.variadic || takes_list).then(|| extra.collect());
    let instance = Instance {
        variadic,
        is_packed,
        joined,
        ..Instance::of(function)
    };
    call_instance(eval.code(), instance, arguments, call.span)
}

fn indirect_call(
    eval: &mut dyn Evaluator,
    callee: &ast::Expr,
    arguments: &[ast::Expr],
    span: Span,
) -> Lowered<Expr> {
    let Some(signature) = callee.ty.signature() else {
        return unsupported(span, "a call of something that is not a function");
    };
    check_not_variadic(signature, span)?;
    let result = eval.code().ty(&signature.result, span)?;
    let tag = eval.value(callee)?;
    let tag = eval.code().without_calls(tag);
    let mut arguments = eval.arguments(arguments, &signature.parameters)?;
    let code = eval.code();
    let observations = match is_volatile_variable(code, callee) {
        true => observe_arguments(code, &mut arguments, span),
        false => Block::new(),
    };
    let call = code.cx.indirect.add_call(tag, arguments, result, span);
    let value = if call.ty == Type::Void {
        code.discard(call);
        nothing(span)
    } else {
        code.without_calls(call)
    };
    code.append(observations);
    Ok(value)
}

fn is_volatile_variable(code: &Emitter, callee: &ast::Expr) -> bool {
    match &callee.without_casts().kind {
        ast::ExprKind::Global(global) => code.cx.ast.globals[*global].is_volatile,
        ast::ExprKind::Variable(variable) => code.locals.variables()[*variable].is_volatile,
        ast::ExprKind::Deref(pointer) => is_volatile_variable(code, pointer),
        _ => false,
    }
}
