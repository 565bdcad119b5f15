//! Rust functions that a caller passes to the library, and the calls of them.

use super::body::Body;
use super::pointers::Pointer;
use super::*;
use crate::minic::{Externals, Type};
use crate::plan::Form;

impl Generator<'_> {
    fn callback_ty(&mut self, operation: usize) -> Ty {
        let external = &self.program.externals.operations[operation];
        let (parameters, result) = external.callback_signature();
        let parameters: Vec<_> = parameters.iter().map(|it| self.handle_ty(&it.ty)).collect();
        let result = (*result != Type::Void).then(|| Box::new(self.handle_ty(result)));
        Ty::Function(parameters, result)
    }
}

fn first_tag(operation: usize) -> Expr {
    let first = c::Literal::Int(
        Externals::first_tag(operation).into(),
        c::Notation::Hexadecimal,
    );
    types::literal(first, &Type::USIZE)
}

impl<'a> Body<'_, 'a> {
    /// If the parameter is a callback, declares it and gives its tag.
    pub fn callback_parameter(&mut self, position: usize) -> Option<(VarId, Expr)> {
        let operation = self.program.externals.callback(self.function, position)?;
        let ty = generic("Option", self.generator.callback_ty(operation));
        let variable = self.variable(&self.function.locals[position].name, ty, Start::Unset);
        let arguments = vec![first_tag(operation), Expr::Variable(variable)];
        let tag = generic_call("rust_callbacks::number", arguments).impure();
        Some((variable, tag))
    }

    pub fn call_back(&mut self, operation: usize, operands: &'a [c::Expr]) -> Expr {
        let mut passed = Vec::new();
        for operand in operands {
            passed.push(
                match operand.ty.is_pointer().then(|| self.pointer(operand)) {
                    None => self.value(operand),
                    Some(Pointer::Counted(pointer)) => counted::owned(pointer),
                    Some(_) => self.generator.zero(&operand.ty, &Form::Counted),
                },
            );
        }
        let external = &self.program.externals.operations[operation];
        let slot = passed.pop_if(|_| external.callback_signature().1.is_pointer());
        let arguments = vec![first_tag(operation), passed.remove(0), Expr::Tuple(passed)];
        let ty = self.generator.callback_ty(operation);
        let call = call("rust_callbacks::call", arguments)
            .with_types(vec![ty])
            .impure();
        match slot {
            Some(slot) => counted::set(counted::pointee(slot), call),
            None => call,
        }
    }
}
