//! The values that an expression can have, going by its shape and types.

use super::interval::Interval;
use crate::minic::*;

/// How many levels of an expression `bounds` looks at.
const DEPTH: u32 = 5;

impl Folder<'_> {
    pub fn bounds(self, expr: &Expr) -> Interval {
        self.bounds_given(expr, &|_| None)
    }

    /// Like `bounds`, where `known` has the values of some of the expressions inside.
    pub fn bounds_given(self, expr: &Expr, known: &dyn Fn(&Expr) -> Option<Interval>) -> Interval {
        self.bounds_within(expr, known, DEPTH)
    }

    /// Whether converting an integer or boolean to `ty` keeps its value.
    pub fn fits(self, expr: &Expr, ty: IntType) -> bool {
        expr.ty == Type::Int(ty) || self.bounds(expr).fits(ty, self.machine)
    }

    fn bounds_within(
        self,
        expr: &Expr,
        known: &dyn Fn(&Expr) -> Option<Interval>,
        depth: u32,
    ) -> Interval {
        let machine = self.machine;
        let Some(ty) = int_type(&expr.ty).filter(|_| depth > 0) else {
            return Interval::of_type(&expr.ty, machine);
        };
        let bounds = |operand| self.bounds_within(operand, known, depth - 1);
        match &expr.kind {
            ExprKind::Literal(_) | ExprKind::Constant(_) => self
                .value(expr)
                .map_or(Interval::UNKNOWN, Interval::only)
                .wrapped(ty, machine),
            ExprKind::Cast(operand) => bounds(operand).wrapped(ty, machine),
            ExprKind::Unary(op, operand) => bounds(operand).unary(*op, ty, machine),
            ExprKind::Binary(op, left, right) => {
                bounds(left).apply(*op, bounds(right), ty, machine)
            }
            ExprKind::Conditional(_, then, otherwise) => bounds(then).join(bounds(otherwise)),
            ExprKind::Primitive(primitive, operands) => {
                let operands: Vec<_> = operands.iter().map(bounds).collect();
                primitive_bounds(*primitive, &operands).wrapped(ty, machine)
            }
            _ => known(expr).unwrap_or_else(|| Interval::of_int(ty, machine)),
        }
    }
}

pub fn primitive_bounds(primitive: Primitive, operands: &[Interval]) -> Interval {
    match (primitive, operands) {
        (Primitive::Core("count_ones" | "leading_zeros" | "trailing_zeros"), _) => {
            Interval::new(0, 128)
        }
        (Primitive::Core("max"), [a, b]) if !a.is_unknown() && !b.is_unknown() => {
            Interval::new(a.low.max(b.low), a.high.max(b.high))
        }
        _ => Interval::UNKNOWN,
    }
}
