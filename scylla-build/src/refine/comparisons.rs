//! Decides the comparisons that can be decided, and makes the others in the narrowest type.

use crate::minic::build::{boolean, compare, expr, negated};
use crate::minic::*;

impl Folder<'_> {
    pub fn simpler_comparison(self, whole: &mut Expr) -> Option<Expr> {
        if let Some(answer) = self.folded(whole) {
            return Some(answer);
        }
        let ExprKind::Compare(op, left, right) = &mut whole.kind else {
            return None;
        };
        let op = *op;
        // rustc warns of a comparison with NaN.
        if is_nan(left) || is_nan(right) {
            return Some(against_nan(op, left.take(), right.take()));
        }
        if let Some(test) = self.truth_test(op, left, right) {
            return Some(test);
        }
        if let Some(test) = self.truth_test(op.mirrored(), right, left) {
            return Some(test);
        }
        let ty = int_type(&left.ty)?;
        if let Some(answer) = self.decided(op, left, right) {
            return Some(match (left.contains_call(), right.contains_call()) {
                (false, false) => boolean(answer, whole.span),
                _ => after_calls(answer, left.take(), right.take()),
            });
        }
        if same_expr(left, right) && !left.contains_call() {
            return Some(boolean(holds(op, 0, 0, &left.ty), whole.span));
        }
        if let Some(strict) = strict_comparison(op, left, right) {
            return Some(self.simplified(strict));
        }
        let narrow = self
            .narrower_type(op, left, right, ty)
            .or_else(|| self.narrower_type(op, right, left, ty))?;
        let [left, right] = [left, right].map(|side| self.cast(side.take(), &Type::Int(narrow)));
        let narrowed = compare(op, left, right);
        // Only a step that makes progress may be repeated.
        Some(match self.bits(narrow) < self.bits(ty) {
            true => self.simplified(narrowed),
            false => narrowed,
        })
    }

    /// A truth value, as such or as an integer, compared with a constant.
    fn truth_test(self, op: CompareOp, truth: &mut Expr, constant: &Expr) -> Option<Expr> {
        let is_cast = matches!(&truth.kind, ExprKind::Cast(operand) if operand.ty == Type::Bool);
        if !is_cast && truth.ty != Type::Bool {
            return None;
        }
        let value = self.value(constant)?;
        let [if_false, if_true] = [0, 1].map(|bit| holds(op, bit, value, &truth.ty));
        if if_false == if_true {
            return None;
        }
        let condition = truth.take_uncast();
        Some(if if_true {
            condition
        } else {
            negated(condition)
        })
    }

    fn decided(self, op: CompareOp, left: &Expr, right: &Expr) -> Option<bool> {
        let ty = int_type(&left.ty)?;
        // Intervals say nothing about a 128-bit value, but its limits still decide.
        let limits = match ty {
            IntType::U128 => Some((0, -1)),
            IntType::I128 => Some((i128::MIN, i128::MAX)),
            _ => None,
        };
        if let Some((least, most)) = limits {
            let against = |op, constant| match (op, self.value(constant)?) {
                (CompareOp::Less, value) if value == least => Some(false),
                (CompareOp::GreaterOrEqual, value) if value == least => Some(true),
                (CompareOp::Greater, value) if value == most => Some(false),
                (CompareOp::LessOrEqual, value) if value == most => Some(true),
                _ => None,
            };
            return against(op, right).or_else(|| against(op.mirrored(), left));
        }
        let (left, right) = (self.bounds(left), self.bounds(right));
        if left.given(op, right).is_none() {
            return Some(false);
        }
        left.given(op.opposite(), right).is_none().then_some(true)
    }

    /// The type that `cast` came from, if the comparison can be made in it with fewer casts.
    fn narrower_type(
        self,
        op: CompareOp,
        cast: &Expr,
        other: &Expr,
        ty: IntType,
    ) -> Option<IntType> {
        let source = cast.integer_source()?;
        let narrow = int_type(&source.ty).filter(|&narrow| self.bits(narrow) <= self.bits(ty))?;
        let other_source = other.integer_source();
        // A widening cast never makes two values equal, even where it changes them.
        let is_alike = other_source.is_some_and(|other| other.ty == source.ty);
        if op.is_equality() && (is_alike || other.literal_value() == Some(0)) {
            return Some(narrow);
        }
        let is_cheap = other_source.is_some() || other.literal_value().is_some();
        (is_cheap && self.fits(source, ty) && self.fits(other, narrow)).then_some(narrow)
    }
}

/// `a + 1 <= b` or `a <= b - 1` as `a < b`, and likewise for `>=`.
fn strict_comparison(op: CompareOp, left: &mut Expr, right: &mut Expr) -> Option<Expr> {
    let (strict, low, high) = match op {
        CompareOp::LessOrEqual => (CompareOp::Less, &mut *left, &mut *right),
        CompareOp::GreaterOrEqual => (CompareOp::Greater, &mut *right, &mut *left),
        _ => return None,
    };
    let drops_one = |side: &mut Expr, step: BinaryOp| match &mut side.kind {
        ExprKind::Binary(op, rest, one) if *op == step && one.literal_value() == Some(1) => {
            *side = rest.take();
            true
        }
        _ => false,
    };
    (drops_one(low, BinaryOp::Add(Overflow::Never))
        || drops_one(high, BinaryOp::Subtract(Overflow::Never)))
    .then(|| compare(strict, left.take(), right.take()))
}

/// A known answer that still makes the calls in the operands, in a form that rustc's lint for
/// useless comparisons leaves alone.
fn after_calls(answer: bool, left: Expr, right: Expr) -> Expr {
    let span = left.span;
    let op = if answer {
        LogicalOp::Or
    } else {
        LogicalOp::And
    };
    let calls = Box::new(compare(CompareOp::Equal, left, right));
    let kind = ExprKind::Logical(op, calls, Box::new(boolean(answer, span)));
    expr(kind, Type::Bool, span)
}

fn is_nan(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Literal(Literal::Float(value)) if value.is_nan())
}

fn against_nan(op: CompareOp, left: Expr, right: Expr) -> Expr {
    let (answer, span) = (op == CompareOp::NotEqual, left.span);
    let other = if is_nan(&left) { right } else { left };
    if !other.contains_call() {
        return boolean(answer, span);
    }
    let zero = Expr::zero(other.ty.clone(), span);
    after_calls(answer, other, zero)
}
