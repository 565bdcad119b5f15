//! Public functions that take `...` or a `va_list`, for which a Rust caller passes a slice.

use crate::clang::ast::{Ast, CType, FunctionRef, Signature};
use crate::lower::context::{Instance, is_argument_list, takes_variable_arguments};
use crate::lower::emit::packed_arguments;
use crate::minic::*;

/// The copy of a function that is public.
pub fn public_instance(ast: &Ast, function: FunctionRef) -> Instance {
    let is_packed = takes_variable_arguments(&ast.functions[function].signature);
    Instance {
        variadic: is_packed.then(packed_arguments::types),
        is_packed,
        ..Instance::of(function)
    }
}

/// Why a slice cannot stand for them, as a verb phrase.
pub fn obstacle(ast: &Ast, function: FunctionRef) -> Option<&'static str> {
    let signature = &ast.functions[function].signature;
    let lists = Vec::from_iter(
        signature
            .parameters
            .iter()
            .filter(|it| is_argument_list(it)),
    );
    match lists.len() + usize::from(signature.variadic) {
        0 => None,
        _ if ast.roles.untranslated.contains(&function) => {
            Some("takes a variable number of arguments, and is not translated")
        }
        1 if lists.iter().all(|it| **it == CType::VaList) => None,
        1 => Some("takes a pointer to a `va_list`"),
        _ => Some("takes several lists of variable arguments"),
    }
}

/// Tells `interface` which parameters the slice replaces.
pub fn mark_parameters(function: &mut Function, signature: &Signature) {
    let list = signature.parameters.iter().position(is_argument_list);
    let arrays = (signature.parameters.len()..function.parameter_count).zip(Packed::ALL);
    let arrays = arrays.map(|(index, array)| (index, Spelling::Packed(array)));
    for (index, spelling) in arrays.chain(list.map(|it| (it, Spelling::StartOfList))) {
        let parameter = &mut function.locals[index];
        parameter.choice = Some(Box::new(Choice {
            is_nullable: Some(false),
            spelling,
            ..Choice::nothing(parameter.span)
        }));
    }
}
