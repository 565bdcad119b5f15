//! The sizes of variable-length arrays, each of which is one run of elements on the heap.

use super::Emitter;
use crate::clang::ast::{self, CType};
use crate::lower::alignment::heap::check_alignment;
use crate::lower::refusal::{Lowered, unsupported};
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

/// The size in bytes of a variable-length array.
pub fn variable_size(code: &mut Emitter, ty: &CType, span: Span) -> Lowered<Expr> {
    let (count, element) = (element_count(code, ty, span)?, code.ty(ty, span)?);
    Ok(binary(MULTIPLY, count, size(code.size_of(&element), span)))
}

/// How many elements of fixed size a variable-length array has, over all its dimensions.
pub fn element_count(code: &mut Emitter, ty: &CType, span: Span) -> Lowered<Expr> {
    let CType::VariableArray(element, Some(length)) = ty else {
        return unsupported(span, "a variable-length array type outside a declaration");
    };
    let length = Expr::read(code.variable(*length, span)?);
    Ok(match **element {
        CType::VariableArray(..) => binary(MULTIPLY, length, element_count(code, element, span)?),
        _ => length,
    })
}

/// The memory for a variable-length array that is being declared.
pub fn allocate(code: &mut Emitter, variable: &ast::Variable, span: Span) -> Lowered<Expr> {
    let (ast, mut bytes) = (code.cx.ast, variable_size(code, &variable.ty, span)?);
    if let Some(asked) = ast.alignments.get(&(variable.span, variable.name.clone())) {
        check_alignment(code, size(asked.bytes, span));
        // Memory that C may see is aligned by its size.
        if !ast.roles.is_all_translated() {
            bytes = method(
                "next_multiple_of",
                vec![bytes, size(asked.bytes, span)],
                Type::USIZE,
            );
        }
    }
    Ok(allocation(bytes))
}
