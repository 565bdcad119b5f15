//! Local value numbering: knows an index as a sum of unknown values and a constant, while
//! straight-line code runs.

use crate::rust::tree::*;

/// Every target's `i32` and `usize` hold a few of these.
const LARGEST: u128 = 1 << 12;

/// Keeps each step short in a long function. Forgetting a value only hides a likeness.
const MOST_VALUES: usize = 32;

/// Two sums of one type with the same `unknowns` differ by a constant, if sums wrap.
#[derive(Clone, Default)]
pub struct Sum {
    pub unknowns: Vec<u32>,
    pub constant: i64,
}

#[derive(Default)]
pub struct Sums {
    known: Vec<(Expr, Sum)>,
    next_unknown: u32,
}

impl Sums {
    /// `None` unless it is arithmetic on variables and constants.
    pub fn of(&mut self, expr: &Expr) -> Option<Sum> {
        if let Expr::Int { value, .. } = expr {
            return (*value <= LARGEST).then(|| Sum {
                unknowns: Vec::new(),
                constant: *value as i64,
            });
        }
        match expr.as_operation() {
            Some((op, left, right)) if is_step(op, right) => self.after(op, left, right),
            _ => is_arithmetic(expr).then(|| self.named(expr)),
        }
    }

    /// The value of `left op right`.
    pub fn after(&mut self, op: BinaryOp, left: &Expr, right: &Expr) -> Option<Sum> {
        if !is_step(op, right) {
            return None;
        }
        let (mut sum, step) = (self.of(left)?, self.of(right)?);
        sum.constant += match op {
            BinaryOp::Add => step.constant,
            _ => -step.constant,
        };
        sum.unknowns.extend(step.unknowns);
        sum.unknowns.sort();
        (sum.constant.unsigned_abs() <= LARGEST as u64 && sum.unknowns.len() <= MOST_VALUES)
            .then_some(sum)
    }

    pub fn assign(&mut self, variable: VarId, value: Option<Sum>) {
        let variable = Expr::Variable(variable);
        (self.known).retain(|(expr, _)| !expr.any(&mut |inner| *inner == variable));
        if let Some(value) = value {
            self.remember(variable, value);
        }
    }

    fn named(&mut self, expr: &Expr) -> Sum {
        if let Some((_, sum)) = self.known.iter().find(|(other, _)| other == expr) {
            return sum.clone();
        }
        self.next_unknown += 1;
        let sum = Sum {
            unknowns: vec![self.next_unknown],
            constant: 0,
        };
        self.remember(expr.clone(), sum.clone());
        sum
    }

    fn remember(&mut self, expr: Expr, sum: Sum) {
        if self.known.len() == MOST_VALUES {
            self.known.remove(0);
        }
        self.known.push((expr, sum));
    }
}

fn is_step(op: BinaryOp, right: &Expr) -> bool {
    op == BinaryOp::Add || op == BinaryOp::Subtract && matches!(right, Expr::Int { .. })
}

/// Whether only an assignment to one of its variables can change its value.
fn is_arithmetic(expr: &Expr) -> bool {
    match (expr, expr.as_operation()) {
        (Expr::Int { .. } | Expr::Variable(_) | Expr::Path(_), _) => true,
        (Expr::Cast(operand, _), _) => is_arithmetic(operand),
        (_, Some((_, left, right))) => is_arithmetic(left) && is_arithmetic(right),
        _ => false,
    }
}
