//! Interval arithmetic: ranges of integers, and what each operator does to them.

use crate::minic::*;

/// The values from `low` to `high`, both included.
#[derive(Clone, Copy, PartialEq)]
pub struct Interval {
    pub low: i128,
    pub high: i128,
}

impl Interval {
    /// Nothing is known. This also stands for a `U128` that may be above `i128::MAX`, so it fits
    /// no type and decides no comparison.
    pub const UNKNOWN: Interval = Interval::new(i128::MIN, i128::MAX);
    const BOOL: Interval = Interval::new(0, 1);

    pub const fn new(low: i128, high: i128) -> Self {
        Interval { low, high }
    }

    pub const fn only(value: i128) -> Self {
        Interval::new(value, value)
    }

    pub fn of_int(ty: IntType, machine: Machine) -> Self {
        use IntType::*;
        match ty {
            U8 => const { Interval::new(0, u8::MAX as i128) },
            U16 => const { Interval::new(0, u16::MAX as i128) },
            U32 => const { Interval::new(0, u32::MAX as i128) },
            U64 => const { Interval::new(0, u64::MAX as i128) },
            I8 => const { Interval::new(i8::MIN as i128, i8::MAX as i128) },
            I16 => const { Interval::new(i16::MIN as i128, i16::MAX as i128) },
            I32 => const { Interval::new(i32::MIN as i128, i32::MAX as i128) },
            I64 => const { Interval::new(i64::MIN as i128, i64::MAX as i128) },
            U128 | I128 => Interval::UNKNOWN,
            Usize => Interval::new(0, (1 << ty.bits(machine)) - 1),
            Isize => {
                let half = 1 << (ty.bits(machine) - 1);
                Interval::new(-half, half - 1)
            }
        }
    }

    pub fn of_type(ty: &Type, machine: Machine) -> Self {
        match ty {
            Type::Int(int) => Interval::of_int(*int, machine),
            Type::Bool => Interval::BOOL,
            _ => Interval::UNKNOWN,
        }
    }

    pub fn is_unknown(self) -> bool {
        self.low == i128::MIN && self.high == i128::MAX
    }

    pub fn fits(self, ty: IntType, machine: Machine) -> bool {
        !self.is_unknown()
            && (ty.is_signed() || self.low >= 0)
            && self.within(Interval::of_int(ty, machine))
    }

    fn within(self, other: Interval) -> bool {
        other.low <= self.low && self.high <= other.high
    }

    pub fn join(self, other: Interval) -> Self {
        Interval::new(self.low.min(other.low), self.high.max(other.high))
    }

    pub fn meet(self, other: Interval) -> Option<Self> {
        let both = Interval::new(self.low.max(other.low), self.high.min(other.high));
        (both.low <= both.high).then_some(both)
    }

    /// The values after conversion to `ty`.
    pub fn wrapped(self, ty: IntType, machine: Machine) -> Self {
        if self.fits(ty, machine) {
            return self;
        }
        let only = Interval::only(ty.wrap(self.low, machine));
        if self.low == self.high && only.fits(ty, machine) {
            return only;
        }
        Interval::of_int(ty, machine)
    }

    /// The values for which `self op other` can hold; `None` if there are none.
    pub fn given(self, op: CompareOp, other: Interval) -> Option<Self> {
        if self.is_unknown() || other.is_unknown() {
            return Some(self);
        }
        let up_to = |high| self.meet(Interval::new(i128::MIN, high));
        let from = |low| self.meet(Interval::new(low, i128::MAX));
        match op {
            CompareOp::Equal => self.meet(other),
            CompareOp::NotEqual if other == Interval::only(self.low) => {
                from(self.low.checked_add(1)?)
            }
            CompareOp::NotEqual if other == Interval::only(self.high) => {
                up_to(self.high.checked_sub(1)?)
            }
            CompareOp::NotEqual => Some(self),
            CompareOp::Less => up_to(other.high.checked_sub(1)?),
            CompareOp::LessOrEqual => up_to(other.high),
            CompareOp::Greater => from(other.low.checked_add(1)?),
            CompareOp::GreaterOrEqual => from(other.low),
        }
    }

    /// The results of an operator of type `ty` before they wrap, in runs where it is defined.
    pub fn exact(self, op: BinaryOp, right: Interval, ty: IntType, machine: Machine) -> Self {
        self.checked(op, right, ty.bits(machine))
            .unwrap_or(Interval::UNKNOWN)
    }

    /// The results of an operator of type `ty`.
    pub fn apply(self, op: BinaryOp, right: Interval, ty: IntType, machine: Machine) -> Self {
        self.exact(op, right, ty, machine)
            .settle(op.overflow(), ty, machine)
    }

    /// Brings exact results into the range of their type.
    pub fn settle(self, overflow: Option<Overflow>, ty: IntType, machine: Machine) -> Self {
        let possible = match overflow {
            Some(Overflow::Never) => self.meet(Interval::of_int(ty, machine)).unwrap_or(self),
            _ => self,
        };
        possible.wrapped(ty, machine)
    }

    pub fn unary(self, op: UnaryOp, ty: IntType, machine: Machine) -> Self {
        let (from, overflow) = match op {
            UnaryOp::Negate(overflow) => (0, overflow),
            UnaryOp::Not => (ty.wrap(-1, machine), Overflow::Wraps),
        };
        Interval::only(from).apply(BinaryOp::Subtract(overflow), self, ty, machine)
    }

    fn checked(self, op: BinaryOp, right: Interval, bits: u32) -> Option<Self> {
        let Interval { low, high } = self;
        let counts = || right.meet(Interval::new(0, i128::from(bits) - 1));
        let natural = low >= 0 && right.low >= 0;
        Some(match op {
            BinaryOp::And if natural => Interval::new(0, high.min(right.high)),
            BinaryOp::And if low >= 0 => Interval::new(0, high),
            BinaryOp::And if right.low >= 0 => Interval::new(0, right.high),
            _ if self.is_unknown() => return None,
            BinaryOp::ShiftLeft => {
                let counts = counts().filter(|counts| counts.high < 127)?;
                let factors = Interval::new(1 << counts.low, 1 << counts.high);
                self.corners(factors, i128::checked_mul)?
            }
            BinaryOp::ShiftRight => self.corners(counts()?, |value, count| Some(value >> count))?,
            _ if right.is_unknown() => return None,
            BinaryOp::Add(_) => {
                Interval::new(low.checked_add(right.low)?, high.checked_add(right.high)?)
            }
            BinaryOp::Subtract(_) => {
                Interval::new(low.checked_sub(right.high)?, high.checked_sub(right.low)?)
            }
            BinaryOp::Multiply(_) => self.corners(right, i128::checked_mul)?,
            BinaryOp::Divide if right.low >= 0 => {
                let divisors = Interval::new(right.low.max(1), right.high.max(1));
                self.corners(divisors, i128::checked_div)?
            }
            BinaryOp::Remainder => {
                let largest = (right.low.checked_abs()?.max(right.high) - 1).max(0);
                Interval::new(low.clamp(-largest, 0), high.clamp(0, largest))
            }
            BinaryOp::Or | BinaryOp::Xor if natural => {
                let spare = (high | right.high).leading_zeros();
                Interval::new(0, i128::MAX >> (spare - 1))
            }
            BinaryOp::Divide | BinaryOp::And | BinaryOp::Or | BinaryOp::Xor => return None,
        })
    }

    /// The results of a function that is monotonic in each operand.
    fn corners(self, other: Interval, apply: fn(i128, i128) -> Option<i128>) -> Option<Self> {
        let (a, b) = (apply(self.low, other.low)?, apply(self.low, other.high)?);
        let (c, d) = (apply(self.high, other.low)?, apply(self.high, other.high)?);
        Some(Interval::new(
            a.min(b).min(c).min(d),
            a.max(b).max(c).max(d),
        ))
    }
}
