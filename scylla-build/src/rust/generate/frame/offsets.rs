//! Sums of `usize` terms, kept open so that constants fold and the order of evaluation is safe.

use crate::rust::syntax::*;

#[derive(Clone, Default)]
pub struct Offset {
    added: Vec<Expr>,
    subtracted: Vec<Expr>,
    constant: i128,
    /// Some term may stand for a negative number.
    wraps: bool,
}

impl Offset {
    pub fn constant(constant: i128) -> Offset {
        Offset {
            constant,
            ..Offset::default()
        }
    }

    /// `term` has no effects, so it may be repeated or dropped.
    pub fn term(term: Expr, wraps: bool) -> Offset {
        match term {
            Expr::Int { value, .. } if value < 1 << 31 => Offset::constant(value as i128),
            _ => Offset {
                added: vec![term],
                wraps,
                ..Offset::default()
            },
        }
    }

    pub fn as_constant(&self) -> Option<i128> {
        (self.added.is_empty() && self.subtracted.is_empty()).then_some(self.constant)
    }

    pub fn is_zero(&self) -> bool {
        self.as_constant() == Some(0)
    }

    pub fn may_be_negative(&self) -> bool {
        self.wraps || !self.subtracted.is_empty() || self.constant < 0
    }

    pub fn terms_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        self.added.iter_mut().chain(&mut self.subtracted)
    }

    pub fn plus(mut self, other: Offset) -> Offset {
        self.added.extend(other.added);
        for term in other.subtracted {
            match self.added.iter().position(|added| *added == term) {
                Some(index) => drop(self.added.remove(index)),
                None => self.subtracted.push(term),
            }
        }
        self.constant += other.constant;
        self.wraps |= other.wraps;
        self
    }

    pub fn negated(self) -> Offset {
        Offset {
            added: self.subtracted,
            subtracted: self.added,
            constant: -self.constant,
            wraps: self.wraps,
        }
    }

    pub fn times(mut self, factor: u64) -> Offset {
        if factor != 1 {
            let wraps = self.wraps;
            for term in self.terms_mut() {
                let (left, right) = (
                    std::mem::replace(term, Expr::Wildcard),
                    usize_literal(factor),
                );
                *term = match wraps {
                    true => method(left, "wrapping_mul", vec![right]),
                    false => binary(BinaryOp::Multiply, left, right),
                };
            }
            self.constant *= i128::from(factor);
        }
        self
    }

    /// The quotient and remainder of an offset that is in bounds.
    pub fn split(self, count: u64) -> (Offset, Offset) {
        let divisor = i128::from(count.max(1));
        match self.as_constant() {
            Some(at @ 0..) => (
                Offset::constant(at / divisor),
                Offset::constant(at % divisor),
            ),
            _ if count <= 1 => (self, Offset::default()),
            _ => {
                let whole = self.index();
                let part =
                    |op| Offset::term(binary(op, whole.clone(), usize_literal(count)), false);
                (part(BinaryOp::Divide), part(BinaryOp::Remainder))
            }
        }
    }

    /// For use at once, when a negative result would be an overrun anyway.
    pub fn index(self) -> Expr {
        let wraps = self.wraps || self.added.is_empty() && self.constant <= 0;
        self.sum(wraps)
    }

    /// For keeping: the pointer may be outside its root for a while.
    pub fn value(self) -> Expr {
        let wraps = self.may_be_negative();
        self.sum(wraps)
    }

    fn sum(mut self, wraps: bool) -> Expr {
        let magnitude = usize_literal(self.constant.unsigned_abs() as u64);
        match self.constant.signum() {
            1 => self.added.push(magnitude),
            -1 => self.subtracted.push(magnitude),
            _ => {}
        }
        let mut added = self.added.into_iter();
        let first = added.next().unwrap_or(usize_literal(0));
        let combine = |op, name| {
            move |sum, term| {
                if wraps {
                    method(sum, name, vec![term])
                } else {
                    binary(op, sum, term)
                }
            }
        };
        let sum = added.fold(first, combine(BinaryOp::Add, "wrapping_add"));
        self.subtracted
            .into_iter()
            .fold(sum, combine(BinaryOp::Subtract, "wrapping_sub"))
    }
}
