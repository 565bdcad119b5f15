//! Lowers `va_arg`. A variadic function has a copy for each list of argument types, in which the
//! arguments are parameters and a `va_list` is the position of the next one.

use super::body::Builder;
use super::refusal::{Lowered, unsupported};
use crate::clang::ast::{self, CType, Signature};
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

/// A position means something only to a copy for the same arguments, and a callee gets one only
/// through a parameter that is declared as a list.
pub const HIDDEN_LIST: &str = "a `va_list` that is passed as `...` or at another type";

/// A `va_list`, or a pointer to one.
pub fn is_argument_list(ty: &CType) -> bool {
    *ty.leaf() == CType::VaList
}

/// Through `...` or a `va_list`.
pub fn takes_variable_arguments(signature: &Signature) -> bool {
    signature.variadic || signature.parameters.iter().any(is_argument_list)
}

impl Builder<'_, '_> {
    pub fn argument_list(&mut self, source: &ast::Expr) -> Lowered<Place> {
        let source = source.without_casts();
        if source.ty != CType::VaList || self.instance.variadic.is_none() {
            return unsupported(
                source.span,
                "a `va_list` that is not a local variable or parameter",
            );
        }
        let mut place = self.place(source)?;
        self.remove_calls(&mut place);
        Ok(place)
    }

    /// The arguments behind this function's own `...` or `va_list`.
    pub fn variable_arguments(&self, span: Span) -> Vec<Expr> {
        self.variadic
            .iter()
            .map(|&id| Expr::read(self.local(id, span)))
            .collect()
    }

    pub fn next_argument(&mut self, list: &ast::Expr, ty: &CType, span: Span) -> Lowered<Expr> {
        let list = self.argument_list(list)?;
        let (is_function, ty) = (ty.signature().is_some(), self.ty(ty, span)?);
        let default = vec![panic("`va_arg` found no argument of its type", span)];
        let result = self.temporary("argument", ty.clone(), span);
        let mut arms = Vec::new();
        for (position, argument) in (0..).zip(self.variable_arguments(span)) {
            if self.can_read_as(&argument.ty, &ty) {
                let take = assignment(result.clone(), self.convert(argument, &ty)?, span);
                arms.push(arm(size(position, span), None, vec![take]));
            } else if is_function && argument.ty.pointee() == Some(&Type::Void) {
                // A list of functions may end in `NULL`.
                let check = if_then(truth(argument), default.clone(), span);
                let take = assignment(result.clone(), Expr::zero(TAG, span), span);
                arms.push(arm(size(position, span), None, vec![check, take]));
            }
        }
        self.emit(
            StmtKind::Match {
                value: Expr::read(list.clone()),
                arms,
                default,
            },
            span,
        );
        self.store(list.clone(), binary(ADD, Expr::read(list), size(1, span)));
        Ok(Expr::read(result))
    }

    fn can_read_as(&self, passed: &Type, wanted: &Type) -> bool {
        match (passed, wanted) {
            (Type::Int(_), Type::Int(_)) => self.size_of(passed) == self.size_of(wanted),
            (Type::Pointer(passed), Type::Pointer(wanted)) => {
                **passed == Type::Void || **wanted == Type::Void || self.starts_with(passed, wanted)
            }
            _ => passed == wanted,
        }
    }

    /// A pointer to an array or a struct is often read as one to its first part.
    fn starts_with(&self, whole: &Type, part: &Type) -> bool {
        self.can_read_as(whole, part)
            || match whole {
                Type::Array(element, _) => self.starts_with(element, part),
                &Type::Record(id) if matches!(part, Type::Record(_)) => {
                    (self.cx.program.record(id).fields.first())
                        .is_some_and(|first| self.starts_with(&first.ty, part))
                }
                _ => false,
            }
    }
}
