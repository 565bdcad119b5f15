//! Undoes C's promotions and conversions wherever the value stays the same.

use crate::minic::build::{binary, expr, plain_cast};
use crate::minic::*;

/// How many levels of operators are weighed when deciding whether to narrow one.
const DEPTH: u32 = 4;

impl Folder<'_> {
    /// Converts a simplified expression, with as few casts as will do.
    pub fn cast(self, mut operand: Expr, to: &Type) -> Expr {
        if operand.ty == *to {
            return operand;
        }
        if let Some(constant) = self.cast_literals(&operand, to) {
            return constant;
        }
        if self.is_needless_step(&operand, to) {
            return self.cast(operand.take_uncast(), to);
        }
        match int_type(to) {
            Some(ty) if self.narrowing_cost(&operand, ty, DEPTH) < 1 => self.narrowed(operand, ty),
            _ => plain_cast(operand, to.clone()),
        }
    }

    fn cast_literals(self, operand: &Expr, to: &Type) -> Option<Expr> {
        if let Type::Float(float) = to {
            let value = float_value(operand, *float)?;
            let literal = ExprKind::Literal(Literal::Float(value));
            return Some(expr(literal, to.clone(), operand.span));
        }
        let ty = int_type(to)?;
        self.value(operand).filter(|_| !has_name(operand))?;
        let folded = self.folded(&plain_cast(operand.clone(), to.clone()))?;
        if matches!(operand.kind, ExprKind::Literal(_)) {
            return Some(folded);
        }
        let retyped = self
            .retyped_literals(operand, ty)
            .filter(|retyped| self.value(retyped) == folded.literal_value());
        retyped.or(Some(folded))
    }

    /// The same arithmetic on literals, such as `(1 << 26) - 1` or `!7`, done in another type.
    fn retyped_literals(self, constant: &Expr, ty: IntType) -> Option<Expr> {
        let retyped = |operand| self.retyped_literals(operand, ty).map(Box::new);
        let kind = match &constant.kind {
            ExprKind::Unary(UnaryOp::Not, operand) => {
                ExprKind::Unary(UnaryOp::Not, retyped(operand)?)
            }
            _ if !self.fits(constant, ty) => return None,
            ExprKind::Literal(Literal::Int(..)) => constant.kind.clone(),
            ExprKind::Binary(op, left, count) if op.is_shift() => {
                ExprKind::Binary(*op, retyped(left)?, count.clone())
            }
            ExprKind::Binary(op, left, right) => {
                let (left, right) = (retyped(left)?, retyped(right)?);
                let exact = self
                    .bounds(&left)
                    .exact(*op, self.bounds(&right), ty, self.machine);
                if op.overflow().is_some() && !exact.fits(ty, self.machine) {
                    return None;
                }
                ExprKind::Binary(op.without_overflow(), left, right)
            }
            _ => return None,
        };
        Some(expr(kind, Type::Int(ty), constant.span))
    }

    /// Whether `middle` is a cast that makes no difference on the way to `to`.
    fn is_needless_step(self, middle: &Expr, to: &Type) -> bool {
        let ExprKind::Cast(source) = &middle.kind else {
            return false;
        };
        match (&source.ty, &middle.ty, to) {
            (Type::Int(_) | Type::Bool, Type::Int(step), Type::Int(to)) => {
                self.bits(*to) <= self.bits(*step) || self.fits(source, *step)
            }
            (Type::Int(_), Type::Int(step), Type::Float(_)) => self.fits(source, *step),
            (Type::Pointer(_), Type::Pointer(_), Type::Pointer(_)) => true,
            _ => false,
        }
    }

    /// The casts gained by doing an operator in `ty` rather than casting its result, which costs 1.
    fn narrowing_cost(self, operation: &Expr, ty: IntType, depth: u32) -> i32 {
        if depth == 0 || !self.can_narrow(operation, ty) {
            return 1;
        }
        let cost = |operand: &Expr| match &operand.kind {
            ExprKind::Literal(_) => 0,
            ExprKind::Cast(source) if self.is_needless_step(operand, &Type::Int(ty)) => {
                -i32::from(source.ty == Type::Int(ty))
            }
            _ => self.narrowing_cost(operand, ty, depth - 1),
        };
        let total = match &operation.kind {
            ExprKind::Unary(_, operand) => cost(operand),
            ExprKind::Binary(op, left, _) if op.is_shift() => cost(left),
            ExprKind::Binary(_, left, right) | ExprKind::Conditional(_, left, right) => {
                cost(left) + cost(right)
            }
            _ => 1,
        };
        total.min(1)
    }

    /// Whether converting an operator's operands to `ty` is the same as converting its result.
    fn can_narrow(self, operation: &Expr, ty: IntType) -> bool {
        use BinaryOp::*;
        let Some(wide) = int_type(&operation.ty) else {
            return false;
        };
        if matches!(operation.kind, ExprKind::Conditional(..)) {
            return true;
        }
        if self.bits(ty) > self.bits(wide) {
            return false;
        }
        let may_wrap = !ty.overflow_is_undefined(self.machine);
        let is_small = |count| {
            let bounds = self.bounds(count);
            self.bits(ty) == self.bits(wide)
                || bounds.low >= 0 && bounds.high < self.bits(ty).into()
        };
        match &operation.kind {
            ExprKind::Unary(UnaryOp::Not, _) | ExprKind::Binary(And | Or | Xor, ..) => true,
            ExprKind::Unary(UnaryOp::Negate(overflow), _)
            | ExprKind::Binary(Add(overflow) | Subtract(overflow) | Multiply(overflow), ..) => {
                // Narrowing would lose the proof, and the plain operator with it.
                may_wrap && *overflow == Overflow::Wraps
            }
            ExprKind::Binary(ShiftLeft, _, count) => may_wrap && is_small(count),
            ExprKind::Binary(ShiftRight, left, count) => is_small(count) && self.fits(left, ty),
            ExprKind::Binary(Divide | Remainder, left, right) => {
                !ty.is_signed() && self.fits(left, ty) && self.fits(right, ty)
            }
            _ => false,
        }
    }

    fn narrowed(self, mut operation: Expr, ty: IntType) -> Expr {
        let to = Type::Int(ty);
        let convert = |operand: &mut Expr| *operand = self.cast(operand.take(), &to);
        match &mut operation.kind {
            ExprKind::Binary(op, left, _) if op.is_shift() => convert(left),
            ExprKind::Conditional(_, then, otherwise) => {
                convert(then);
                convert(otherwise);
            }
            _ => operation.children_mut(&mut |operand| convert(operand)),
        }
        operation.ty = to;
        self.simplified(operation)
    }

    /// `(int)a & 15` as `(int)(a & 15)`, where the cast can then meet the one around it.
    pub fn unpromoted(self, whole: &mut Expr) -> Option<Expr> {
        use BinaryOp::*;
        let (ExprKind::Binary(op, left, right), Type::Int(IntType::I32)) =
            (&mut whole.kind, &whole.ty)
        else {
            return None;
        };
        let ExprKind::Cast(source) = &left.kind else {
            return None;
        };
        let narrow = source.ty.clone();
        let is_alike = matches!(&right.kind, ExprKind::Cast(other) if other.ty == narrow);
        let is_bitwise = matches!(op, And | Or | Xor);
        if narrow == Type::Bool && is_alike && is_bitwise {
            let both = binary(*op, left.take_uncast(), right.take_uncast());
            return Some(plain_cast(both, whole.ty.clone()));
        }
        let ty = int_type(&narrow).filter(|&ty| self.bits(ty) < 32)?;
        let counts = self.bounds(right);
        let right = if *op == ShiftRight {
            (counts.low >= 0 && counts.high < self.bits(ty).into()).then(|| right.take())?
        } else {
            let is_exact = is_bitwise || matches!(op, Divide | Remainder) && !ty.is_signed();
            let is_narrow = is_alike || right.literal_value().is_some() && self.fits(right, ty);
            (is_exact && is_narrow).then(|| self.cast(right.take(), &narrow))?
        };
        let operation = self.simplified(binary(*op, left.take_uncast(), right));
        Some(plain_cast(operation, whole.ty.clone()))
    }
}

/// A literal's value as a float, rounded once.
fn float_value(literal: &Expr, float: FloatType) -> Option<f64> {
    let value = match (&literal.kind, float) {
        _ if literal.ty == Type::Int(IntType::U128) => return None,
        (ExprKind::Literal(Literal::Int(value, _)), FloatType::F32) => (*value as f32).into(),
        (ExprKind::Literal(Literal::Int(value, _)), FloatType::F64) => *value as f64,
        (ExprKind::Literal(Literal::Float(value)), FloatType::F32) => (*value as f32).into(),
        _ => return None,
    };
    value.is_finite().then_some(value)
}
