//! Copies unary and binary operators.

use std::rc::Rc;

use clang_sys::*;

use super::Copier;
use super::expr::unsupported;
use crate::clang::ast::{Assignment, CType, Expr, ExprKind};
use crate::clang::cursor::Cursor;
use crate::minic::{BinaryOp, CompareOp, LogicalOp, Notation, Overflow, UnaryOp};
use crate::source::Span;

const ADD: BinaryOp = BinaryOp::Add(Overflow::Wraps);
const SUBTRACT: BinaryOp = BinaryOp::Subtract(Overflow::Wraps);

impl<'u> Copier<'u, '_> {
    pub(super) fn unary(
        &mut self,
        cursor: Cursor<'u>,
        child: Cursor<'u>,
        mut ty: CType,
        span: Span,
    ) -> Expr {
        let operand = self.boxed(child);
        let kind = match cursor.unary_operator() {
            CXUnaryOperator_Extension => return *operand,
            CXUnaryOperator_Plus => ExprKind::Cast {
                operand,
                implicit: false,
            },
            CXUnaryOperator_Minus => ExprKind::Unary(UnaryOp::Negate(Overflow::Wraps), operand),
            CXUnaryOperator_Not => ExprKind::Unary(UnaryOp::Not, operand),
            CXUnaryOperator_LNot => ExprKind::LogicalNot(operand),
            CXUnaryOperator_AddrOf => {
                if let ExprKind::Variable(variable) = operand.kind {
                    self.scope.variables[variable].escapes = true;
                }
                ty = CType::Pointer(Rc::new(operand.ty.clone()));
                ExprKind::AddressOf(operand)
            }
            CXUnaryOperator_Deref => {
                ty = operand.ty.decayed().element().cloned().unwrap_or(ty);
                ExprKind::Deref(operand)
            }
            operator @ CXUnaryOperator_PostInc..=CXUnaryOperator_PreDec => {
                let increments =
                    matches!(operator, CXUnaryOperator_PostInc | CXUnaryOperator_PreInc);
                ty = operand.ty.clone();
                ExprKind::Assign(Box::new(Assignment {
                    target: *operand,
                    operator: Some(if increments { ADD } else { SUBTRACT }),
                    value: Expr {
                        kind: ExprKind::Int(1, Notation::Decimal),
                        ty: CType::INT,
                        span,
                    },
                    gives_old_value: operator <= CXUnaryOperator_PostDec,
                    is_volatile: child.ty().canonical().is_volatile(),
                }))
            }
            _ => unsupported("a complex number"),
        };
        Expr { kind, ty, span }
    }

    pub(super) fn binary(
        &mut self,
        cursor: Cursor<'u>,
        first: Cursor<'u>,
        second: Cursor<'u>,
        mut ty: CType,
        span: Span,
    ) -> Expr {
        let (left, right) = (self.boxed(first), self.boxed(second));
        let operator = cursor.binary_operator();
        let kind = match (operator, arithmetic(operator), comparison(operator)) {
            (CXBinaryOperator_Assign..=CXBinaryOperator_OrAssign, operator, _) => {
                ty = left.ty.clone();
                ExprKind::Assign(Box::new(Assignment {
                    target: *left,
                    operator,
                    value: *right,
                    gives_old_value: false,
                    is_volatile: first.ty().canonical().is_volatile(),
                }))
            }
            (_, Some(operator), _) => {
                match (left.ty.element(), right.ty.element()) {
                    (Some(_), None) => ty = left.ty.decayed(),
                    (None, Some(_)) => ty = right.ty.decayed(),
                    _ => {}
                }
                ExprKind::Binary(operator, left, right)
            }
            (_, _, Some(operator)) => ExprKind::Compare(operator, left, right),
            (CXBinaryOperator_LAnd, ..) => ExprKind::Logical(LogicalOp::And, left, right),
            (CXBinaryOperator_LOr, ..) => ExprKind::Logical(LogicalOp::Or, left, right),
            (CXBinaryOperator_Comma, ..) => {
                ty = right.ty.decayed();
                ExprKind::Comma(left, right)
            }
            _ => unsupported("this operator"),
        };
        Expr { kind, ty, span }
    }
}

fn arithmetic(operator: CXBinaryOperatorKind) -> Option<BinaryOp> {
    Some(match operator {
        CXBinaryOperator_Add | CXBinaryOperator_AddAssign => ADD,
        CXBinaryOperator_Sub | CXBinaryOperator_SubAssign => SUBTRACT,
        CXBinaryOperator_Mul | CXBinaryOperator_MulAssign => BinaryOp::Multiply(Overflow::Wraps),
        CXBinaryOperator_Div | CXBinaryOperator_DivAssign => BinaryOp::Divide,
        CXBinaryOperator_Rem | CXBinaryOperator_RemAssign => BinaryOp::Remainder,
        CXBinaryOperator_Shl | CXBinaryOperator_ShlAssign => BinaryOp::ShiftLeft,
        CXBinaryOperator_Shr | CXBinaryOperator_ShrAssign => BinaryOp::ShiftRight,
        CXBinaryOperator_And | CXBinaryOperator_AndAssign => BinaryOp::And,
        CXBinaryOperator_Xor | CXBinaryOperator_XorAssign => BinaryOp::Xor,
        CXBinaryOperator_Or | CXBinaryOperator_OrAssign => BinaryOp::Or,
        _ => return None,
    })
}

fn comparison(operator: CXBinaryOperatorKind) -> Option<CompareOp> {
    Some(match operator {
        CXBinaryOperator_LT => CompareOp::Less,
        CXBinaryOperator_GT => CompareOp::Greater,
        CXBinaryOperator_LE => CompareOp::LessOrEqual,
        CXBinaryOperator_GE => CompareOp::GreaterOrEqual,
        CXBinaryOperator_EQ => CompareOp::Equal,
        CXBinaryOperator_NE => CompareOp::NotEqual,
        _ => return None,
    })
}
