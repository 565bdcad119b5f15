//! Recovers the lengths of variable-length arrays, which libclang leaves out of their types.

use std::rc::Rc;

use clang_sys::*;

use super::Copier;
use super::expr::unsupported;
use crate::clang::ast::*;
use crate::clang::cursor::{Cursor, Type};
use crate::minic::{BinaryOp, IntType, Notation, Overflow};
use crate::source::Span;

impl<'u> Copier<'u, '_> {
    /// The type of a declaration, with a new variable for each length that is not constant.
    pub(super) fn declared_type(
        &mut self,
        declaration: Cursor<'u>,
        ty: Type<'u>,
        statements: &mut Vec<Stmt>,
    ) -> CType {
        let plain = self.ty(ty);
        if !plain.is_variable() {
            return plain;
        }
        // The lengths are the declaration's children, innermost first, before any initialiser.
        let mut lengths = declaration.children();
        lengths.retain(|child| child.is_expression());
        if declaration.initialiser().is_some() {
            lengths.pop();
        }
        let is_parameter = declaration.kind() == CXCursor_ParmDecl;
        let bound = self.bind_lengths(declaration, ty, is_parameter, &mut lengths, statements);
        bound.filter(|_| lengths.is_empty()).unwrap_or(plain)
    }

    fn bind_lengths(
        &mut self,
        declaration: Cursor<'u>,
        ty: Type<'u>,
        decays: bool,
        lengths: &mut Vec<Cursor<'u>>,
        statements: &mut Vec<Stmt>,
    ) -> Option<CType> {
        let mut inner = |this: &mut Self, ty, lengths: &mut _| {
            this.bind_lengths(declaration, ty, false, lengths, statements)
                .map(Rc::new)
        };
        Some(match ty.kind() {
            CXType_Elaborated => {
                return self.bind_lengths(declaration, ty.named(), decays, lengths, statements);
            }
            CXType_Pointer => CType::Pointer(inner(self, ty.pointee(), lengths)?),
            CXType_IncompleteArray => CType::Array(inner(self, ty.element(), lengths)?, 0),
            CXType_ConstantArray => {
                lengths.pop()?;
                CType::Array(inner(self, ty.element(), lengths)?, ty.length())
            }
            CXType_VariableArray => {
                let length = self.expr(lengths.pop()?);
                let element = inner(self, ty.element(), lengths)?;
                let (span, variable) = (length.span, self.scope.variables.len());
                let name = format!("{}_length", declaration.name());
                self.scope
                    .variables
                    .push(Variable::new(name, span, CType::Int(IntType::Usize)));
                let kind = match decays {
                    true => StmtKind::Expr(length),
                    false => StmtKind::Declare(variable, Some(length)),
                };
                statements.push(Stmt::unlabelled(kind, span));
                CType::VariableArray(element, Some(variable).filter(|_| !decays))
            }
            _ => match self.scope.variable_types.get(&ty.declaration().key()) {
                Some(known) => known.clone(),
                None => self.ty(ty),
            },
        })
    }

    /// `sizeof` of a variable-length array: an object, a typedef, or a type written out.
    pub(super) fn variable_size(&mut self, cursor: Cursor<'u>, ty: CType, span: Span) -> Expr {
        let measured = match cursor.children()[..] {
            [name]
                if name.kind() == CXCursor_TypeRef
                    && name.extent().1.key() + 1 == cursor.extent().1.key() =>
            {
                name.referenced()
                    .and_then(|typedef| self.scope.variable_types.get(&typedef.key()).cloned())
            }
            [operand] if operand.is_expression() => Some(self.expr(operand))
                .filter(is_plain_object)
                .map(|operand| operand.ty),
            _ => None,
        };
        let kind = match measured {
            Some(measured @ CType::VariableArray(..)) => ExprKind::SizeOf(measured),
            _ => self.size_of_written_type(cursor, span),
        };
        Expr { kind, ty, span }
    }

    /// `sizeof(T[n])`, for a `T` that is a typedef or a number.
    fn size_of_written_type(&mut self, cursor: Cursor<'u>, span: Span) -> ExprKind {
        let refusal = || unsupported("this `sizeof` of a variable-length array type");
        let tokens = cursor.tokens();
        let words = tokens.iter().skip(2).take_while(|token| *token != "[");
        let words: Vec<_> = words.map(String::as_str).collect();
        let is_one_dimension = tokens.first().is_some_and(|token| token == "sizeof")
            && tokens.iter().filter(|token| *token == "[").count() == 1;
        let children = cursor.children();
        let (Some(&first), Some(&length), true) =
            (children.first(), children.last(), is_one_dimension)
        else {
            return refusal();
        };
        let size = match words[..] {
            [.., "*"] => self.ast.machine.pointer_bytes,
            // Any other word is a macro, which may add a `*`.
            _ if first.kind() == CXCursor_TypeRef && first.name() == words.join(" ") => {
                first.ty().size()
            }
            ["char"] | ["signed" | "unsigned", "char"] => 1,
            ["short"] | ["unsigned", "short"] => 2,
            ["int" | "unsigned" | "float"] | ["unsigned", "int"] => 4,
            ["double"] | ["long", "long"] => 8,
            _ => 0,
        };
        if size == 0 {
            return refusal();
        }
        let sized = |kind| {
            Box::new(Expr {
                kind,
                ty: CType::Int(IntType::Usize),
                span,
            })
        };
        let length = sized(ExprKind::Cast {
            operand: self.boxed(length),
            implicit: true,
        });
        let size = sized(ExprKind::Int(size.into(), Notation::Decimal));
        ExprKind::Binary(BinaryOp::Multiply(Overflow::Wraps), length, size)
    }
}

/// `sizeof` evaluates an operand of variable length, so it must have no side effect.
fn is_plain_object(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Variable(_) | ExprKind::Int(..) => true,
        ExprKind::Deref(pointer) => is_plain_object(pointer),
        ExprKind::Index(base, index) => is_plain_object(base) && is_plain_object(index),
        _ => false,
    }
}

/// For an expression that is left out, or replaced by its value: clang folds past side effects.
pub fn has_effect(cursor: Cursor) -> bool {
    match cursor.kind() {
        CXCursor_CallExpr if !is_pure_builtin(cursor) => true,
        CXCursor_CompoundAssignOperator | CXCursor_StmtExpr => true,
        CXCursor_BinaryOperator if cursor.binary_operator() == CXBinaryOperator_Assign => true,
        CXCursor_UnaryOperator if cursor.unary_operator() <= CXUnaryOperator_PreDec => true,
        _ => cursor.children().into_iter().any(has_effect),
    }
}

fn is_pure_builtin(call: Cursor) -> bool {
    let name = call.name();
    name.starts_with("__builtin_") && !name.ends_with("_overflow") && call.evaluate().is_some()
}
