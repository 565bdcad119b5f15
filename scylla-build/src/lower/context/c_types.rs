//! Questions about C's types that need no layout.

use crate::clang::ast::{self, Ast, CType, Signature};

/// Whether a value of this type is a pointer to data, or has one inside.
pub fn has_pointer(ast: &Ast, ty: &CType) -> bool {
    match ty {
        CType::Array(element, _) => has_pointer(ast, element),
        CType::Record(record) => ast.records[*record]
            .fields
            .iter()
            .any(|field| has_pointer(ast, &field.ty)),
        _ => ty.is_data_pointer(),
    }
}

/// Whether it may end in a flexible array. Before C99, length 1 was how to write one.
pub fn is_open_ended(ast: &Ast, ty: &CType) -> bool {
    let is_open = |field: &ast::Field| is_open_ended(ast, &field.ty);
    match ty {
        CType::Array(_, length) => *length <= 1,
        CType::Record(record) if ast.is_union(ty) => {
            ast.records[*record].fields.iter().any(is_open)
        }
        CType::Record(record) => ast.records[*record].fields.last().is_some_and(is_open),
        _ => false,
    }
}

/// A `va_list`, or a pointer to one.
pub fn is_argument_list(ty: &CType) -> bool {
    *ty.leaf() == CType::VaList
}

/// Through `...` or a `va_list`.
pub fn takes_variable_arguments(signature: &Signature) -> bool {
    signature.variadic || signature.parameters.iter().any(is_argument_list)
}
