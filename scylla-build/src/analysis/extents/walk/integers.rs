//! Integer expressions as sums. What is not exactly one becomes a new symbol, with any known bounds.

use super::Walk;
use crate::analysis::extents::linear::{Bounds, Linear};
use crate::minic::*;

impl Walk<'_> {
    pub(super) fn integer(&mut self, expr: &Expr) -> Linear {
        self.exact(expr).unwrap_or_else(|| self.unknown(&expr.ty))
    }

    pub(super) fn unknown(&mut self, ty: &Type) -> Linear {
        match *ty {
            Type::Int(int) if !int.is_signed() => self.unsigned(int, None),
            _ => self.solver.fresh(Bounds {
                lowest: None,
                highest: None,
            }),
        }
    }

    fn unsigned(&mut self, ty: IntType, highest: Option<Linear>) -> Linear {
        let is_wide = self.program.size_of(&Type::Int(ty)) >= self.program.machine.pointer_bytes
            && highest.as_ref().is_none_or(|it| self.may_be_wide(it));
        self.bounded(Linear::default(), highest, is_wide)
    }

    /// The counter of a loop, which cannot count its way up to a wide value.
    pub(super) fn counter(&mut self, range: &Range) -> Linear {
        let (start, end) = (self.integer(&range.start), self.integer(&range.end));
        let is_wide = self.may_be_wide(&start);
        let highest = end.plus(if range.inclusive { 0 } else { -1 });
        self.bounded(start, highest, is_wide)
    }

    fn bounded(&mut self, lowest: Linear, highest: Option<Linear>, is_wide: bool) -> Linear {
        let lowest = Some(lowest);
        let symbol = self.solver.fresh(Bounds { lowest, highest });
        if is_wide {
            self.wide.extend(symbol.added_symbols());
        }
        symbol
    }

    fn may_be_wide(&self, sum: &Linear) -> bool {
        !sum.is_small() || sum.added_symbols().any(|it| self.wide.contains(&it))
    }

    fn exact(&mut self, expr: &Expr) -> Option<Linear> {
        let &Type::Int(ty) = &expr.ty else {
            self.evaluate(expr);
            return None;
        };
        match &expr.kind {
            ExprKind::Literal(_) | ExprKind::Constant(_) if ty != IntType::U128 => {
                constant_value(self.program, expr).map(Linear::constant)
            }
            ExprKind::Read(place)
                if let PlaceKind::Local(local) = place.kind
                    && !self.addressed[local.index()] =>
            {
                let unknown = self.unknown(&expr.ty);
                Some(self.integers.entry(local).or_insert(unknown).clone())
            }
            ExprKind::Cast(operand) => {
                let value = self.integer(operand);
                let &Type::Int(from) = &operand.ty else {
                    return None;
                };
                let bits =
                    |int: IntType| int.bits(self.program.machine) - u32::from(int.is_signed());
                let keeps_sign =
                    ty.is_signed() || self.solver.proves_at_most(&Linear::default(), &value);
                (keeps_sign && bits(ty) >= bits(from)).then_some(value)
            }
            ExprKind::Binary(op, left, right) => {
                let (left, right) = (self.integer(left), self.integer(right));
                self.arithmetic(*op, ty, left, right)
            }
            _ => {
                self.evaluate(expr);
                None
            }
        }
    }

    fn arithmetic(
        &mut self,
        op: BinaryOp,
        ty: IntType,
        left: Linear,
        right: Linear,
    ) -> Option<Linear> {
        let zero = Linear::default();
        let mut at_most = |highest| Some(self.unsigned(ty, highest));
        let exact = match op {
            BinaryOp::Add(_) => left.add(1, &right),
            BinaryOp::Subtract(_) => left.add(-1, &right),
            BinaryOp::Multiply(_) => match left.as_constant() {
                Some(factor) => zero.add(factor, &right),
                None => zero.add(right.as_constant()?, &left),
            },
            BinaryOp::And if !ty.is_signed() => return at_most(Some(right)),
            BinaryOp::Remainder if !ty.is_signed() => return at_most(right.plus(-1)),
            BinaryOp::Divide | BinaryOp::ShiftRight if !ty.is_signed() => {
                return at_most(Some(left));
            }
            _ => None,
        }?;
        match op {
            BinaryOp::Add(Overflow::Never)
            | BinaryOp::Subtract(Overflow::Never)
            | BinaryOp::Multiply(Overflow::Never) => Some(exact),
            // If this wraps it is still an upper bound, and its distance from a like sum is kept.
            _ if ty == IntType::Usize
                && self.solver.proves_at_most(&zero, &exact)
                && exact.is_small() =>
            {
                let wide = exact.added_symbols().filter(|it| self.wide.contains(it));
                self.wrapping.extend(wide);
                Some(exact)
            }
            _ if !ty.is_signed() && self.solver.proves_at_most(&zero, &exact) => {
                Some(self.unsigned(ty, Some(exact)))
            }
            _ => None,
        }
    }
}
