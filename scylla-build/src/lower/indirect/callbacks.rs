//! Function pointers that Rust callers pass in. All that are passed for one parameter share a range of
//! tags, and a stub that stands for them.

use super::{Callee, Target, add_place, stub};
use crate::clang::ast::{CType, Signature};
use crate::lower::context::{Context, is_argument_list};
use crate::lower::refusal::Lowered;
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

/// As many as the support code can pass.
const MOST_PARAMETERS: usize = 12;

/// Whether a closure can stand for it.
pub fn can_be_callback(ty: &CType) -> bool {
    let is_simple = |ty: &CType| {
        !matches!(ty, CType::Record(_)) && !is_argument_list(ty) && !ty.holds_function_pointer()
    };
    ty.signature().is_some_and(|it| {
        !it.variadic
            && it.parameters.len() <= MOST_PARAMETERS
            && it.parameters.iter().chain([&it.result]).all(is_simple)
    })
}

pub fn accept_callback(
    cx: &mut Context,
    function: FunctionId,
    position: usize,
    signature: &Signature,
) -> Lowered<()> {
    let span = cx.items.program.function(function).locals[position].span;
    let external = callback(cx, signature, span)?;
    let operations = &mut cx.items.program.externals.operations;
    let operation = operations.len();
    operations.push(external);
    callback_stub(cx, operation, span);
    let name = cx.items.program.function(function).item.name.clone();
    (cx.items.program.externals.callbacks).insert((name, position), operation);
    Ok(())
}

fn callback(cx: &mut Context, signature: &Signature, span: Span) -> Lowered<External> {
    let argument = |name: String, ty: Type, written| Argument {
        access: ty.pointee().map(|pointee| Access {
            written,
            many: !matches!(pointee, Type::Record(_)),
            ..Access::default()
        }),
        name,
        ty,
    };
    let mut arguments = vec![argument("function".into(), TAG, false)];
    for (position, ty) in signature.parameters.iter().enumerate() {
        let ty = cx.plain_type(ty, span)?;
        let written = !signature.points_at_const[position];
        arguments.push(argument(format!("argument{position}"), ty, written));
    }
    let mut result = cx.plain_type(&signature.result, span)?;
    let gives_pointer = result.is_pointer();
    if gives_pointer {
        let slot = Type::pointer_to(std::mem::replace(&mut result, Type::Void));
        arguments.push(argument("result".into(), slot, true));
    }
    Ok(External {
        kind: ExternalKind::Callback { gives_pointer },
        arguments,
        result,
    })
}

fn callback_stub(cx: &mut Context, operation: usize, span: Span) {
    let item = cx.items.made_up_item("call_back".into(), span);
    let external = &cx.items.program.externals.operations[operation];
    let (parameters, result) = external.callback_signature();
    let mut function = stub(item, parameters.len(), result, Inline::Unspecified);
    let mut add = |name: &str, ty: &Type| add_place(&mut function, name, ty);
    let passed = external.arguments[..=parameters.len()].iter();
    let mut operands: Vec<_> = passed.map(|it| Expr::read(add(&it.name, &it.ty))).collect();
    let returned = (*result != Type::Void).then(|| add("result", result));
    let slot = returned.clone().filter(|it| it.ty.is_pointer());
    operands.extend(slot.map(address_of));
    let call = ExprKind::Memory(MemoryOp::External(operation), operands);
    let call = expr(call, external.result.clone(), span);
    let call = match &returned {
        Some(place) if call.ty != Type::Void => StmtKind::Assign(place.clone(), call),
        _ => StmtKind::Eval(call),
    };
    function.body.push(stmt(call, span));
    if let Some(place) = returned {
        function
            .body
            .push(stmt(StmtKind::Return(Some(Expr::read(place))), span));
    }

    let id = cx.items.add_function(function);
    let mut item = cx.items.made_up_item("FN_FROM_RUST".into(), span);
    item.comment = vec!["The first number that stands for the closures of one callback.".into()];
    let first = Externals::first_tag(operation);
    let tag = cx.items.add_constant(Constant {
        item,
        ty: TAG,
        value: Literal::Int(first.into(), Notation::Hexadecimal),
    });
    cx.indirect.targets.push(Target {
        callee: Callee::Rust(operation),
        tag,
        id: Some(id),
        taken_at: span,
    });
}
