//! Warns of pointer casts that C's rules on aliasing and alignment do not allow.

use crate::diagnostic::Diagnostic;
use crate::minic::*;

pub fn warnings(program: &Program) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for function in &program.functions {
        walk_expressions(&function.body, &mut |expr| {
            if let ExprKind::Cast(operand) = &expr.kind
                && let (Some(from), Some(to)) = (operand.ty.pointee(), expr.ty.pointee())
                && is_pun(program, from, to)
                // Lowering reaches the members of unions and packed structs by casts of its own.
                && operand.span != expr.span
            {
                let message = format!(
                    "`{}` uses memory at a type that it was not declared with",
                    function.item.name
                );
                let help = "the translation does what the cast intends; `memcpy` would make the C say so too";
                let note = "C leaves this undefined if the memory is misaligned, or is an object of the other type";
                warnings.push(Diagnostic::warning(message, help).at(expr.span).note(note));
            }
        });
    }
    warnings.sort();
    warnings.dedup_by_key(|warning| warning.span);
    warnings
}

fn is_pun(program: &Program, from: &Type, to: &Type) -> bool {
    let kind = |ty| (program.size_of(ty), matches!(ty, &Type::Float(_)));
    from.is_number() && to.is_number() && program.size_of(to) > 1 && kind(from) != kind(to)
}
