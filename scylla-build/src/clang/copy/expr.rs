//! Copies expressions.
//!
//! libclang reports a parameter declared as an array, and every expression with its type, as an
//! array. So the types of pointers are derived here from their operands, which also carries the
//! lengths of variable-length arrays along.

use std::rc::Rc;

use clang_sys::*;

use super::variable_arrays::has_effect;
use super::{Copier, literal, name_of};
use crate::clang::ast::*;
use crate::clang::cursor::{Cursor, Number};
use crate::minic::{IntType, Notation};
use crate::source::Span;

pub fn unsupported(what: &str) -> ExprKind {
    ExprKind::Unsupported(what.into())
}

impl<'u> Copier<'u, '_> {
    pub(super) fn expr(&mut self, cursor: Cursor<'u>) -> Expr {
        let (start, end) = cursor.extent();
        let (start, end) = (start.written(), end.written());
        let span = self.index().span(start, end);
        let may_be_macro = !self.scope.in_macro
            && !matches!(
                cursor.kind(),
                CXCursor_UnexposedExpr | CXCursor_BinaryOperator | CXCursor_ConditionalOperator
            );
        if may_be_macro && let Some(definition) = self.macro_at(start, end) {
            self.scope.in_macro = true;
            let value = self.plain_expr(cursor, span);
            self.scope.in_macro = false;
            let is_object = matches!(
                value.kind,
                ExprKind::Variable(_)
                    | ExprKind::Global(_)
                    | ExprKind::Member(..)
                    | ExprKind::Index(..)
                    | ExprKind::Deref(_)
            );
            return match value.ty.is_number() && !is_object {
                true => self.named(definition, value),
                false => value,
            };
        }
        self.plain_expr(cursor, span)
    }

    pub(super) fn boxed(&mut self, cursor: Cursor<'u>) -> Box<Expr> {
        Box::new(self.expr(cursor))
    }

    fn plain_expr(&mut self, cursor: Cursor<'u>, span: Span) -> Expr {
        let mut ty = self.ty(cursor.ty());
        let kind = match cursor.kind() {
            CXCursor_IntegerLiteral | CXCursor_FloatingLiteral | CXCursor_CharacterLiteral => {
                return self.number(cursor, ty, span);
            }
            CXCursor_DeclRefExpr => return self.reference(cursor, ty, span),
            CXCursor_StringLiteral => ExprKind::String(literal::code_units(&cursor.name())),
            CXCursor_CXXBoolLiteralExpr => evaluated(cursor, "this constant"),
            CXCursor_CXXNullPtrLiteralExpr => {
                ty = CType::Pointer(Rc::new(CType::Void));
                ExprKind::Int(0, Notation::Decimal)
            }
            CXCursor_GenericSelectionExpr => match self.selected_association(cursor) {
                Some(selected) => return self.expr(selected),
                None => unsupported("a `_Generic` over `typeof` or a type that it defines"),
            },
            CXCursor_InitListExpr => {
                let items = cursor.children().into_iter();
                ExprKind::List(items.map(|item| self.initialiser(item)).collect())
            }
            CXCursor_UnaryExpr => {
                if matches!(ty, CType::Int(int) if int.bytes(self.ast.machine) == self.ast.machine.pointer_bytes)
                {
                    ty = CType::Int(IntType::Usize);
                }
                match cursor.evaluate_integer() {
                    Some(size) => ExprKind::Int(size, Notation::Decimal),
                    None => return self.variable_size(cursor, ty, span),
                }
            }
            // A compiler that does not optimise answers no wherever it cannot fold the operand.
            CXCursor_CallExpr if cursor.name() == "__builtin_constant_p" => {
                ExprKind::Int(cursor.evaluate_integer().unwrap_or(0), Notation::Decimal)
            }
            _ => return folded(cursor, self.operation(cursor, ty, span)),
        };
        Expr { kind, ty, span }
    }

    fn number(&mut self, cursor: Cursor<'u>, ty: CType, span: Span) -> Expr {
        let spelled = cursor.location().spelled();
        let kind = match cursor.evaluate() {
            Some(Number::Int(value)) if cursor.kind() == CXCursor_CharacterLiteral => {
                ExprKind::Int(value, Notation::Character)
            }
            Some(Number::Int(value)) => {
                let notation = literal::notation(self.index().text_from(spelled))
                    .or_else(|| literal::notation(cursor.first_token()?.as_bytes()));
                ExprKind::Int(value, notation.unwrap_or(Notation::Decimal))
            }
            Some(Number::Float(value)) => ExprKind::Float(value),
            None => unsupported("this literal"),
        };
        let number = Expr { kind, ty, span };
        if !self.scope.in_macro
            && spelled.offset != span.start
            && let Some(definition) = self.macro_defined_as(spelled)
        {
            return self.named(definition, number);
        }
        number
    }

    fn reference(&mut self, cursor: Cursor<'u>, mut ty: CType, span: Span) -> Expr {
        let kind = match cursor
            .referenced()
            .map(|declared| (declared.kind(), declared))
        {
            Some((CXCursor_EnumConstantDecl, enumerator)) => {
                return self.enumerator(enumerator, ty, span);
            }
            Some((CXCursor_FunctionDecl, declared)) => {
                let function = self.function(declared);
                ty = CType::Function(self.ast.functions[function].signature.clone());
                ExprKind::Function(function)
            }
            Some((_, declared)) => match self.scope.variable_keys.get(&declared.key()) {
                Some(&variable) => {
                    ty = self.scope.variables[variable].ty.clone();
                    ExprKind::Variable(variable)
                }
                None if declared.is_static_storage() => ExprKind::Global(self.global(declared)),
                None => unsupported("a local variable in a static initialiser"),
            },
            None => unsupported("this name"),
        };
        Expr { kind, ty, span }
    }

    pub(super) fn enumerator(&mut self, enumerator: Cursor<'u>, ty: CType, span: Span) -> Expr {
        // libclang gives only 64 bits of its value.
        if enumerator.ty().size() > 8 {
            let kind = unsupported("an enum of 128 bits");
            return Expr { kind, ty, span };
        }
        let written = enumerator
            .children()
            .last()
            .map(|value| value.location().written());
        let notation =
            written.and_then(|position| literal::notation(self.index().text_from(position)));
        let kind = ExprKind::Int(
            enumerator.enumerator_value(),
            notation.unwrap_or(Notation::Decimal),
        );
        self.named(enumerator, Expr { kind, ty, span })
    }

    /// An expression whose children are its operands, apart from the parts of a type that it names.
    fn operation(&mut self, cursor: Cursor<'u>, ty: CType, span: Span) -> Expr {
        let children = cursor.children();
        let mut ty = ty.decayed();
        let kind = match (cursor.kind(), &children[..]) {
            (CXCursor_ParenExpr, &[inner]) => return self.expr(inner),
            (CXCursor_CStyleCastExpr | CXCursor_CompoundLiteralExpr, [lengths @ .., _])
                if ty.is_variable() && lengths.iter().any(|&it| has_effect(it)) =>
            {
                unsupported("a side effect in the length of an array type")
            }
            (CXCursor_UnexposedExpr, _) => return self.unexposed(cursor, &children, ty, span),
            (CXCursor_UnaryOperator, &[operand]) => return self.unary(cursor, operand, ty, span),
            (CXCursor_BinaryOperator | CXCursor_CompoundAssignOperator, &[left, right]) => {
                return self.binary(cursor, left, right, ty, span);
            }
            (CXCursor_ConditionalOperator, &[condition, then, otherwise]) => ExprKind::Conditional(
                self.boxed(condition),
                Some(self.boxed(then)),
                self.boxed(otherwise),
            ),
            (CXCursor_CStyleCastExpr, &[.., operand]) => ExprKind::Cast {
                operand: self.boxed(operand),
                implicit: false,
            },
            (CXCursor_ArraySubscriptExpr, &[left, right]) => {
                let (mut base, mut index) = (self.boxed(left), self.boxed(right));
                if index.ty.element().is_some() {
                    std::mem::swap(&mut base, &mut index);
                }
                match base.ty.element() {
                    Some(element) => {
                        ty = element.clone();
                        ExprKind::Index(base, index)
                    }
                    None => unsupported("a SIMD vector"),
                }
            }
            (CXCursor_MemberRefExpr, &[base]) => {
                match cursor.referenced().map(|field| (name_of(field), field)) {
                    Some((name, field)) if !name.is_empty() => {
                        ty = self.ty(field.ty());
                        ExprKind::Member(self.boxed(base), name)
                    }
                    _ => return self.expr(base),
                }
            }
            (CXCursor_CallExpr, [callee, arguments @ ..]) => {
                let callee = self.boxed(*callee);
                ExprKind::Call(
                    callee,
                    arguments
                        .iter()
                        .map(|&argument| self.expr(argument))
                        .collect(),
                )
            }
            (CXCursor_CompoundLiteralExpr, &[.., list]) => {
                ty = self.ty(cursor.ty());
                ExprKind::CompoundLiteral(self.boxed(list))
            }
            (CXCursor_StmtExpr, &[block]) => ExprKind::Statements(Box::new(self.stmt(block))),
            (CXCursor_AddrLabelExpr, _) => unsupported("the address of a label"),
            _ => unsupported("this kind of expression"),
        };
        Expr { kind, ty, span }
    }

    /// libclang gives many kinds of expression this one cursor kind.
    fn unexposed(
        &mut self,
        cursor: Cursor<'u>,
        children: &[Cursor<'u>],
        ty: CType,
        span: Span,
    ) -> Expr {
        let kind = match *children {
            [operand] if operand.is_expression() && operand.has_extent_of(cursor) => {
                let operand = self.expr(operand);
                let is_kept = operand.ty == CType::VaList
                    || ty.signature().is_some() && matches!(operand.kind, ExprKind::Function(_))
                    || operand.ty.is_variable() && ty.is_variable()
                    || operand.ty.decayed() == ty;
                if is_kept {
                    return operand;
                }
                ExprKind::Cast {
                    operand: Box::new(operand),
                    implicit: true,
                }
            }
            [condition, again, _, otherwise] if condition.has_extent_of(again) => {
                ExprKind::Conditional(self.boxed(condition), None, self.boxed(otherwise))
            }
            _ => match (cursor.first_token().as_deref(), children) {
                (Some("__builtin_va_arg"), &[.., list]) => ExprKind::VaArg(self.boxed(list)),
                (Some("__builtin_choose_expr"), &[condition, then, otherwise]) => {
                    return self.expr(if condition.evaluate_integer() == Some(0) {
                        otherwise
                    } else {
                        then
                    });
                }
                (Some("__builtin_offsetof"), _) => match cursor.evaluate_integer() {
                    Some(offset) if !has_effect(cursor) => ExprKind::Int(offset, Notation::Decimal),
                    _ => return self.variable_offset(children, span),
                },
                (Some("__builtin_types_compatible_p" | "__builtin_LINE"), _) => {
                    evaluated(cursor, "this builtin")
                }
                (Some(name), _) if name.starts_with("__") => unsupported(&format!("`{name}`")),
                _ => unsupported("this kind of expression"),
            },
        };
        Expr { kind, ty, span }
    }
}

/// Has clang compute a number from constants of a type that Rust lacks, such as `long double`.
fn folded(cursor: Cursor, mut expr: Expr) -> Expr {
    let is_foreign = |operand: &Expr| matches!(operand.ty, CType::Unsupported(_));
    let has_foreign_operand = match &expr.kind {
        ExprKind::Cast { operand, .. } | ExprKind::LogicalNot(operand) => is_foreign(operand),
        ExprKind::Compare(_, left, right) => is_foreign(left) || is_foreign(right),
        ExprKind::Call(_, arguments) => arguments.iter().any(is_foreign),
        _ => false,
    };
    if has_foreign_operand && expr.ty.is_number() && cursor.ty().size() <= 8 && !has_effect(cursor)
    {
        match cursor.evaluate() {
            Some(Number::Int(value)) => expr.kind = ExprKind::Int(value, Notation::Decimal),
            Some(Number::Float(value)) => expr.kind = ExprKind::Float(value),
            None => {}
        }
    }
    expr
}

fn evaluated(cursor: Cursor, what: &str) -> ExprKind {
    match cursor.evaluate_integer() {
        Some(value) => ExprKind::Int(value, Notation::Decimal),
        None => unsupported(what),
    }
}
