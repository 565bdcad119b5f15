//! Arithmetic and comparisons, on numbers and on pointers.

use std::cmp::Ordering;

use super::body::Builder;
use super::refusal::{Lowered, unsupported};
use crate::clang::ast::{self, CType};
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

/// rustc's stack overflows on some thousands of method calls in a row.
const LONGEST_CHAIN: usize = 200;

impl Builder<'_, '_> {
    pub fn unary(&mut self, op: UnaryOp, operand: &ast::Expr, ty: &CType) -> Lowered<Expr> {
        let value = self.operand(operand)?;
        let ty = self.common_type(ty, &[&value])?;
        let value = self.cast(value, &ty);
        let span = value.span;
        let kind = match (op, &value.kind, &ty) {
            (
                UnaryOp::Negate(_),
                &ExprKind::Literal(Literal::Int(number, Notation::Decimal)),
                Type::Int(int),
            ) if int.is_signed() => ExprKind::Literal(Literal::Int(
                int.wrap(number.wrapping_neg(), self.machine()),
                Notation::Decimal,
            )),
            (_, _, Type::Float(_)) => {
                ExprKind::Unary(UnaryOp::Negate(Overflow::Never), Box::new(value))
            }
            _ => ExprKind::Unary(op, Box::new(value)),
        };
        Ok(expr(kind, ty, span))
    }

    fn operands(&mut self, left: &ast::Expr, right: &ast::Expr) -> Lowered<(Expr, Expr)> {
        let first = self.operand(left)?;
        let mut first = [self.shortened(first, right.span)];
        let second = self.after(&mut first, |this| this.operand(right))?;
        let [first] = first;
        Ok((first, second))
    }

    /// Moves a long `a + b + …` into a variable, whose span keeps it from being inlined again.
    fn shortened(&mut self, value: Expr, span: Span) -> Expr {
        let mut chain = std::iter::successors(Some(&value), |link| match &link.kind {
            ExprKind::Binary(_, left, _) | ExprKind::Cast(left) => Some(left),
            _ => None,
        });
        if self.is_static
            || chain.nth(LONGEST_CHAIN).is_none()
            || self.known_value(&value).is_some()
        {
            return value;
        }
        let partial = self.temporary("partial", value.ty.clone(), span);
        self.store(partial.clone(), value);
        Expr::read(partial)
    }

    pub fn arithmetic(
        &mut self,
        op: BinaryOp,
        left: &ast::Expr,
        right: &ast::Expr,
        ty: &CType,
    ) -> Lowered<Expr> {
        if left.ty.signature().is_some() || right.ty.signature().is_some() {
            return unsupported(left.span, "arithmetic on a function pointer");
        }
        let (first, second) = self.operands(left, right)?;
        match (first.ty.is_pointer(), second.ty.is_pointer()) {
            (true, true) => return self.distance(first, second, &left.ty),
            (true, false) => return self.moved(first, &left.ty, op, second),
            (false, true) => return self.moved(second, &right.ty, op, first),
            (false, false) => {}
        }
        if matches!(op, BinaryOp::ShiftLeft | BinaryOp::ShiftRight) {
            let ty = self.common_type(ty, &[&first])?;
            return Ok(self.shift(op, self.cast(first, &ty), second));
        }
        if matches!(op, BinaryOp::And | BinaryOp::Or | BinaryOp::Xor)
            && first.ty == Type::Bool
            && second.ty == Type::Bool
        {
            return Ok(binary(op, first, second));
        }
        let ty = self.common_type(ty, &[&first, &second])?;
        if op == SUBTRACT
            && let Some((first, second)) = self.addressed_pair(&first, &second, &ty)
        {
            return Ok(self.cast(difference(first, second), &ty));
        }
        Ok(binary(op, self.cast(first, &ty), self.cast(second, &ty)))
    }

    pub fn shift(&self, op: BinaryOp, value: Expr, count: Expr) -> Expr {
        let count = if count.ty == Type::Bool {
            self.cast(count, &U32)
        } else {
            count
        };
        binary(op, value, count)
    }

    /// Two pointers, as pointers to bytes, if the operands are their addresses in full.
    fn addressed_pair(&self, left: &Expr, right: &Expr, ty: &Type) -> Option<(Expr, Expr)> {
        let bytes = |value| {
            Some(cast_pointer(
                self.addressed(value)?.clone(),
                Type::pointer_to(Type::U8),
            ))
        };
        bytes(left)
            .zip(bytes(right))
            .filter(|_| self.holds_address(ty))
    }

    /// `pointer + count` or `pointer - count`, for a pointer of the C type `ty`.
    pub fn moved(
        &mut self,
        pointer: Expr,
        ty: &CType,
        op: BinaryOp,
        mut count: Expr,
    ) -> Lowered<Expr> {
        let span = count.span;
        let mut is_forward = op == ADD;
        if let ExprKind::Literal(Literal::Int(number @ ..0, _)) = count.kind {
            is_forward = !is_forward;
            count = self.cast(
                integer(number.wrapping_neg(), Type::Int(IntType::I128), span),
                &Type::USIZE,
            );
        }
        let count_type = if self.can_be_negative(&count) {
            Type::ISIZE
        } else {
            Type::USIZE
        };
        count = self.cast(count, &count_type);
        if let Some(row @ CType::VariableArray(..)) = ty.element() {
            let stride = self.element_count(row, span)?;
            count = binary(MULTIPLY, count, self.cast(stride, &count_type));
        }
        let direction = if is_forward {
            Direction::Forward
        } else {
            Direction::Backward
        };
        Ok(offset(pointer, direction, count))
    }

    fn can_be_negative(&self, count: &Expr) -> bool {
        match &count.kind {
            _ if !matches!(count.ty, Type::Int(int) if int.is_signed()) => false,
            ExprKind::Cast(operand)
                if !matches!(operand.ty, Type::Float(_))
                    && self.size_of(&operand.ty) < self.size_of(&count.ty) =>
            {
                self.can_be_negative(operand)
            }
            _ => self.known_value(count).is_none_or(|known| known < 0),
        }
    }

    fn distance(&mut self, left: Expr, right: Expr, ty: &CType) -> Lowered<Expr> {
        let span = left.span;
        let right = cast_pointer(right, left.ty.clone());
        let distance = difference(left, right);
        Ok(match ty.element() {
            Some(row @ CType::VariableArray(..)) => {
                let stride = self.element_count(row, span)?;
                binary(BinaryOp::Divide, distance, self.cast(stride, &Type::ISIZE))
            }
            _ => distance,
        })
    }

    pub fn comparison(
        &mut self,
        op: CompareOp,
        left: &ast::Expr,
        right: &ast::Expr,
    ) -> Lowered<Expr> {
        let (mut first, mut second) = self.operands(left, right)?;
        // Clang lets a `void *` be compared with a function.
        match (left.ty.signature(), right.ty.signature()) {
            (Some(_), None) if second.ty.is_pointer() && !is_zero(&second) => {
                first = self.convert_c(first, &left.ty, &right.ty)?
            }
            (None, Some(_)) if first.ty.is_pointer() && !is_zero(&first) => {
                second = self.convert_c(second, &right.ty, &left.ty)?
            }
            _ => {}
        }
        if first.ty.is_pointer() || second.ty.is_pointer() {
            return self.compare_pointers(op, first, second);
        }
        if first.ty != Type::Bool
            || second.ty != Type::Bool
            || !matches!(op, CompareOp::Equal | CompareOp::NotEqual)
        {
            let ty = match left.ty.signature() {
                Some(_) => TAG,
                None => self.common_type(&left.ty, &[&first, &second])?,
            };
            (first, second) = match self.addressed_pair(&first, &second, &ty) {
                Some(pointers) => pointers,
                None => (self.cast(first, &ty), self.cast(second, &ty)),
            };
        }
        Ok(compare(op, first, second))
    }

    fn compare_pointers(&mut self, op: CompareOp, left: Expr, right: Expr) -> Lowered<Expr> {
        let is_null = |value: &Expr| value.kind == ExprKind::Zero || !value.ty.is_pointer();
        let (left, right) = (typed_pointer(left), typed_pointer(right));
        if is_null(&left) && !is_null(&right) {
            return self.compare_pointers(op.mirrored(), right, left);
        }
        let is_untyped =
            !left.ty.is_pointer() || left.ty.pointee() == Some(&Type::Void) && !is_null(&right);
        let ty = if is_untyped {
            right.ty.clone()
        } else {
            left.ty.clone()
        };
        let (mut left, right) = (self.convert(left, &ty)?, self.convert(right, &ty)?);
        match (left.kind, &right.kind) {
            (ExprKind::Zero, ExprKind::Zero) => {
                let holds = op.holds(Ordering::Equal);
                Ok(boolean(holds, right.span))
            }
            (ExprKind::Cast(operand), ExprKind::Zero) => self.compare_pointers(op, *operand, right),
            (kind, _) => {
                left.kind = kind;
                Ok(compare(op, left, right))
            }
        }
    }
}
