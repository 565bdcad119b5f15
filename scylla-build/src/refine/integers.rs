//! The abstract domain of range analysis: an interval, with a sign that outlasts overflow.

use super::interval::Interval;
use crate::minic::*;

#[derive(Clone, Copy, PartialEq)]
pub struct AbstractInt {
    /// These hold even where signed arithmetic wraps, which real code relies on.
    pub values: Interval,
    /// Not negative unless signed arithmetic has overflowed. Only pointer offsets rely on this:
    /// there, being wrong about undefined C gives a panic and not a wrong answer.
    pub is_natural: bool,
}

impl AbstractInt {
    pub fn of(values: Interval) -> Self {
        AbstractInt {
            values,
            is_natural: values.low >= 0,
        }
    }

    pub fn narrowed(self, values: Interval) -> Self {
        AbstractInt {
            values,
            is_natural: self.is_natural || values.low >= 0,
        }
    }

    pub fn join(self, other: AbstractInt) -> Self {
        AbstractInt {
            values: self.values.join(other.values),
            is_natural: self.is_natural && other.is_natural,
        }
    }

    /// A value that covers both, in a step so large that few more can follow.
    pub fn widened(self, next: AbstractInt, limits: Interval) -> Self {
        let mut all = self.join(next);
        if next.values.high > self.values.high {
            all.values.high = limits.high;
        }
        if next.values.low < self.values.low {
            all.values.low = match next.values.low {
                0.. => 0,
                -1 => -1,
                _ => limits.low,
            };
        }
        // A range that may be a `U128`'s says nothing once it reaches either end.
        if limits.is_unknown() {
            return AbstractInt::of(Interval::UNKNOWN);
        }
        all
    }

    pub fn cast(self, from: &Type, to: IntType, machine: Machine) -> Self {
        let keeps_sign = int_type(from)
            .is_some_and(|from| from.is_signed() && from.bytes(machine) <= to.bytes(machine));
        let values = self.values.wrapped(to, machine);
        AbstractInt {
            values,
            is_natural: values.low >= 0 || self.is_natural && keeps_sign && to.is_signed(),
        }
    }

    /// The result of an operator, and whether it fits its type without wrapping.
    pub fn apply(
        self,
        op: BinaryOp,
        right: AbstractInt,
        ty: IntType,
        machine: Machine,
    ) -> (AbstractInt, bool) {
        let exact = self.values.exact(op, right.values, ty, machine);
        let fits = exact.fits(ty, machine);
        let values = match fits {
            true => exact,
            false => exact.settle(op.overflow(), ty, machine),
        };
        let both = self.is_natural && right.is_natural;
        let stays_natural = ty.is_signed()
            && match op {
                BinaryOp::Add(_) | BinaryOp::Multiply(_) => {
                    both && ty.overflow_is_undefined(machine)
                }
                BinaryOp::Divide | BinaryOp::Or | BinaryOp::Xor => both,
                BinaryOp::And => self.is_natural || right.is_natural,
                BinaryOp::Remainder | BinaryOp::ShiftRight => self.is_natural,
                // Compilers define a shift into the sign, and `x << 24 >> 24` relies on it.
                BinaryOp::Subtract(_) | BinaryOp::ShiftLeft => false,
            };
        let is_natural = values.low >= 0 || stays_natural;
        (AbstractInt { values, is_natural }, fits)
    }
}
