//! Algebraic simplification: rewrites each expression, innermost first, into the simplest one with
//! the same value.

use super::integers::AbstractInt;
use crate::minic::build::{binary, boolean, expr, integer, negated, plain_cast};
use crate::minic::*;

pub fn simplify(folder: Folder, function: &mut Function) {
    walk_statements_mut(&mut function.body, &mut |stmt| {
        stmt.expressions_mut(&mut |expr| expr.rewrite(&mut |inner| folder.simplify_node(inner)));
        if let StmtKind::Assign(place, _) = &mut stmt.kind {
            folder.fold_indices(place);
        }
    });
}

impl Folder<'_> {
    /// Simplifies an expression whose operands are simple already.
    fn simplify_node(self, expr: &mut Expr) {
        let simpler = match &mut expr.kind {
            ExprKind::Read(place) | ExprKind::AddressOf(place) => return self.fold_indices(place),
            ExprKind::Cast(operand) => Some(self.cast(operand.take(), &expr.ty)),
            ExprKind::Unary(..) => self.simpler_unary(expr),
            ExprKind::Binary(..) => self.simpler_binary(expr),
            ExprKind::Compare(..) => self.simpler_comparison(expr),
            ExprKind::Logical(op, left, right) => self.simpler_logical(*op, left, right),
            ExprKind::Conditional(..) => self.simpler_conditional(expr),
            ExprKind::Offset(_, direction, count) => return self.simplify_count(direction, count),
            ExprKind::Memory(_, operands) => {
                return operands.iter_mut().for_each(|size| self.fold_amount(size));
            }
            _ => None,
        };
        if let Some(simpler) = simpler {
            *expr = Expr::new(simpler.kind, simpler.ty, expr.span);
        }
    }

    pub fn simplified(self, mut expr: Expr) -> Expr {
        self.simplify_node(&mut expr);
        expr
    }

    /// Lets `change` replace parts of an expression, innermost first, and simplifies what is around
    /// those for which it says that it did. Returns whether there were any.
    pub fn change_parts(self, expr: &mut Expr, change: &dyn Fn(&mut Expr) -> bool) -> bool {
        let mut changed = false;
        expr.children_mut(&mut |child| changed |= self.change_parts(child, change));
        if change(expr) {
            return true;
        }
        if changed {
            self.simplify_node(expr);
        }
        changed
    }

    /// A literal for the value of a constant expression, written like the literals in it.
    pub fn folded(self, constant: &Expr) -> Option<Expr> {
        let value = self.value(constant)?;
        if constant.ty == Type::Bool {
            return Some(boolean(value != 0, constant.span));
        }
        let mut notation = Notation::Decimal;
        constant.walk(&mut |inner| {
            if let ExprKind::Literal(Literal::Int(old, written)) = inner.kind
                && written != Notation::Decimal
                && (written != Notation::Character || old == value)
            {
                notation = written;
            }
        });
        let int = int_type(&constant.ty)?;
        let near_the_top = !int.is_signed() && int.wrap(!value, self.machine) as u128 <= 0xff;
        if int.is_signed() && value < 0 {
            notation = Notation::Decimal;
        } else if near_the_top && int != IntType::U8 && notation == Notation::Decimal {
            notation = Notation::Hexadecimal;
        }
        let literal = ExprKind::Literal(Literal::Int(value, notation));
        Some(expr(literal, constant.ty.clone(), constant.span))
    }

    /// Folds a size, index or offset that is arithmetic on literals.
    fn fold_amount(self, amount: &mut Expr) {
        if matches!(amount.kind, ExprKind::Binary(..))
            && let Some(literal) = self.folded(amount)
            && !has_name(amount)
        {
            *amount = literal;
        }
    }

    fn fold_indices(self, place: &mut Place) {
        match &mut place.kind {
            PlaceKind::Index(base, index) => {
                self.fold_amount(index);
                self.fold_indices(base);
            }
            PlaceKind::Field(base, _) => self.fold_indices(base),
            _ => {}
        }
    }

    fn simplify_count(self, direction: &mut Direction, count: &mut Expr) {
        self.fold_amount(count);
        if count.ty == Type::ISIZE {
            self.make_unsigned(direction, count, AbstractInt::of(self.bounds(count)));
        }
    }

    /// Makes a `Usize` of the `Isize` count of an offset, if its sign is known.
    pub fn make_unsigned(self, direction: &mut Direction, count: &mut Expr, fact: AbstractInt) {
        if fact.is_natural {
            *count = self.cast(count.take(), &Type::USIZE);
        } else if fact.values.high <= 0
            && let Some(magnitude) = self.magnitude(count)
        {
            *count = magnitude;
            *direction = direction.reversed();
        }
    }

    /// The absolute value, as `Usize`, of a count that is not positive, where it can be had by
    /// dropping a minus sign.
    fn magnitude(self, count: &mut Expr) -> Option<Expr> {
        match &mut count.kind {
            ExprKind::Literal(Literal::Int(value, _)) => {
                Some(integer(-*value, Type::USIZE, count.span))
            }
            ExprKind::Cast(operand) if self.fits(operand, IntType::Isize) => {
                self.magnitude(operand)
            }
            ExprKind::Unary(UnaryOp::Negate(overflow), operand)
                if int_type(&operand.ty).is_some_and(IntType::is_signed)
                    && (*overflow == Overflow::Never || self.bounds(operand).low >= 0) =>
            {
                Some(self.cast(operand.take(), &Type::USIZE))
            }
            _ => None,
        }
    }

    fn simpler_unary(self, unary: &mut Expr) -> Option<Expr> {
        let ExprKind::Unary(op, operand) = &mut unary.kind else {
            return None;
        };
        match (*op, &mut operand.kind) {
            (UnaryOp::Not, _) if unary.ty == Type::Bool => Some(negated(operand.take())),
            (UnaryOp::Not, ExprKind::Unary(UnaryOp::Not, inner)) => Some(inner.take()),
            (UnaryOp::Negate(_), ExprKind::Literal(_)) => self.folded(unary),
            _ => None,
        }
    }

    fn simpler_binary(self, whole: &mut Expr) -> Option<Expr> {
        use BinaryOp::*;
        let ty = int_type(&whole.ty)?;
        let ExprKind::Binary(op, left, right) = &mut whole.kind else {
            return None;
        };
        let all_ones = ty.wrap(-1, self.machine);
        match (*op, left.literal_value(), right.literal_value()) {
            // `1 << 20` says more than its value does.
            (ShiftLeft, Some(1), Some(4..)) => None,
            (_, Some(_), Some(_)) => self.folded(whole),
            (Add(_) | Subtract(_) | Or | Xor | ShiftLeft | ShiftRight, _, Some(0))
            | (Multiply(_) | Divide, _, Some(1)) => Some(left.take()),
            (Add(_) | Or | Xor, Some(0), _) | (Multiply(_), Some(1), _) => Some(right.take()),
            (And, _, Some(mask)) if mask == all_ones => Some(left.take()),
            (And, Some(mask), _) if mask == all_ones => Some(right.take()),
            (Multiply(_) | And, _, Some(0))
            | (Multiply(_) | And | Divide, Some(0), _)
            | (Remainder, _, Some(1)) => {
                (!whole.contains_call()).then(|| integer(0, whole.ty.clone(), whole.span))
            }
            (Add(overflow), _, Some(addend @ -127..0)) if ty.is_signed() => {
                let amount = integer(-addend, right.ty.clone(), right.span);
                Some(binary(Subtract(overflow), left.take(), amount))
            }
            _ => {
                if op.is_shift() {
                    self.strip_count_cast(right);
                }
                self.rotation(whole).or_else(|| self.unpromoted(whole))
            }
        }
    }

    /// A shift count can have any type.
    fn strip_count_cast(self, count: &mut Expr) {
        if let (Some(operand), Type::Int(ty)) = (count.integer_source(), &count.ty)
            && self.fits(operand, *ty)
        {
            *count = count.take_uncast();
        }
    }

    fn simpler_logical(self, op: LogicalOp, left: &mut Expr, right: &mut Expr) -> Option<Expr> {
        let decisive = op == LogicalOp::Or;
        match (self.truth(left), self.truth(right)) {
            (Some(value), _) if value == decisive => Some(boolean(value, left.span)),
            (Some(_), _) => Some(right.take()),
            (_, Some(value)) if value != decisive => Some(left.take()),
            (_, Some(value)) if !left.contains_call() => Some(boolean(value, left.span)),
            _ => None,
        }
    }

    /// The value of a simplified condition, if it is constant.
    pub fn truth(self, condition: &Expr) -> Option<bool> {
        match condition.kind {
            ExprKind::Literal(_) | ExprKind::Constant(_) => Some(self.value(condition)? != 0),
            _ => None,
        }
    }

    fn simpler_conditional(self, whole: &mut Expr) -> Option<Expr> {
        let ExprKind::Conditional(condition, then, otherwise) = &mut whole.kind else {
            return None;
        };
        if let Some(value) = self.truth(condition) {
            return Some(if value { then.take() } else { otherwise.take() });
        }
        let literal = |arm: &Expr| match arm.kind {
            ExprKind::Literal(_) => self.value(arm),
            _ => None,
        };
        match (literal(then)?, literal(otherwise)?) {
            (1, 0) => Some(plain_cast(condition.take(), whole.ty.clone())),
            (0, 1) => Some(plain_cast(negated(condition.take()), whole.ty.clone())),
            _ => None,
        }
    }
}
