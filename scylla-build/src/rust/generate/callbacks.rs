//! Rust functions that a caller passes to the library, and the calls of them.

use super::code::Emit;
use super::counted;
use super::frame::Frame;
use super::literals::literal;
use super::types::Types;
use crate::minic::{self as c, Externals, Type};
use crate::rust::syntax::*;

fn callback_ty(types: &Types, operation: usize) -> Ty {
    let external = &types.program.externals.operations[operation];
    let (parameters, result) = external.callback_signature();
    let parameters = parameters
        .iter()
        .map(|it| counted::handle_ty(types, &it.ty));
    let result = (*result != Type::Void).then(|| Box::new(counted::handle_ty(types, result)));
    Ty::Function(parameters.collect(), result)
}

fn first_tag(operation: usize) -> Expr {
    let first = c::Literal::Int(
        Externals::first_tag(operation).into(),
        c::Notation::Hexadecimal,
    );
    literal(first, &Type::USIZE)
}

/// If the parameter is a callback, declares it and gives its tag.
pub fn declare(frame: &mut Frame, position: usize) -> Option<(VarId, Expr)> {
    let operation = frame
        .types
        .program
        .externals
        .callback(frame.function, position)?;
    let ty = generic("Option", callback_ty(frame.types, operation));
    let variable = frame.variable(&frame.function.locals[position].name, ty, Start::Unset);
    let arguments = vec![first_tag(operation), Expr::Variable(variable)];
    let tag = generic_call("rust_callbacks::number", arguments).impure();
    Some((variable, tag))
}

/// `passed` is the tag, the arguments, and where to store the result if that is a pointer.
pub fn invoke(types: &Types, operation: usize, mut passed: Vec<Expr>) -> Expr {
    let (_, result) = types.program.externals.operations[operation].callback_signature();
    let slot = passed.pop_if(|_| result.is_pointer());
    let arguments = vec![first_tag(operation), passed.remove(0), Expr::Tuple(passed)];
    let call = call("rust_callbacks::call", arguments)
        .with_types(vec![callback_ty(types, operation)])
        .impure();
    match slot.map(counted::Pointer::from_value) {
        Some(slot) => slot.pointee(types, result).store(types, call),
        None => call,
    }
}
