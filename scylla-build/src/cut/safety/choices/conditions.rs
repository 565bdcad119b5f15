//! What a test says about the numbers in it.

use super::Run;
use super::state::{State, path};
use super::sway::{Limit, Sway, is_unsigned};
use crate::clang::ast::*;
use crate::cut::reading::syntax::{bare, constant, is_null};
use crate::minic::{BinaryOp, CompareOp, LogicalOp};

/// The states in which a condition is false, and true.
pub type Fork = [State; 2];

impl Run<'_, '_> {
    /// Evaluates a condition. The current state is used up.
    pub(super) fn fork(&mut self, condition: &Expr) -> (Sway, Fork) {
        let ast = self.search.dossier.ast;
        let fork = match &condition.kind {
            ExprKind::LogicalNot(operand) => {
                let [no, yes] = self.fork(operand).1;
                [yes, no]
            }
            ExprKind::Named(_, operand) | ExprKind::Cast { operand, .. }
                if operand.ty.is_integer() && is_test(bare(operand))
                    || condition.ty == CType::Bool =>
            {
                self.fork(operand).1
            }
            ExprKind::Logical(op, left, right) => {
                let goes_on = usize::from(*op == LogicalOp::And);
                let mut first = self.fork(left).1;
                self.state = std::mem::take(&mut first[goes_on]);
                let mut second = self.fork(right).1;
                second[1 - goes_on].join(&first[1 - goes_on]);
                second
            }
            ExprKind::Compare(op @ (CompareOp::Equal | CompareOp::NotEqual), left, right)
                if is_null(right) =>
            {
                let [zero, other] = self.fork(left).1;
                if *op == CompareOp::Equal {
                    [other, zero]
                } else {
                    [zero, other]
                }
            }
            ExprKind::Compare(op, left, right) => self.compare(*op, left, right),
            ExprKind::Call(callee, arguments) => {
                return self.call(callee, arguments, &condition.ty);
            }
            _ => {
                let value = self.value(condition);
                let mut fork = [self.state.clone(), std::mem::take(&mut self.state)];
                if let Some(number) = constant(ast, condition) {
                    fork[usize::from(number == 0)].is_reached = false;
                } else if value.is_chosen() && condition.ty.is_number() {
                    fork[0] = self.limited(std::mem::take(&mut fork[0]), condition, &|it| {
                        *it = Sway::default()
                    });
                    if value.down.value <= 0 {
                        fork[1] = self.limited(std::mem::take(&mut fork[1]), condition, &|it| {
                            it.down = Limit::default()
                        });
                    }
                }
                return (value, fork);
            }
        };
        (Sway::default(), fork)
    }

    fn compare(&mut self, op: CompareOp, left: &Expr, right: &Expr) -> Fork {
        let (first, second) = (self.value(left), self.value(right));
        let mut fork = [self.state.clone(), std::mem::take(&mut self.state)];
        if !first.is_chosen() && !second.is_chosen() {
            return fork;
        }
        let (ascending, descending) = (
            [(left, &first), (right, &second)],
            [(right, &second), (left, &first)],
        );
        let orders: [&[_]; 2] = match op {
            CompareOp::Less | CompareOp::LessOrEqual => [&[descending], &[ascending]],
            CompareOp::Greater | CompareOp::GreaterOrEqual => [&[ascending], &[descending]],
            CompareOp::Equal => [&[], &[ascending, descending]],
            CompareOp::NotEqual => [&[ascending, descending], &[]],
        };
        let is_strict = matches!(op, CompareOp::Less | CompareOp::Greater);
        for (truth, orders) in orders.into_iter().enumerate() {
            for &[lesser, greater] in orders {
                let state = std::mem::take(&mut fork[truth]);
                fork[truth] = self.ordered(state, lesser, greater, is_strict == (truth == 1));
            }
        }
        fork
    }

    fn ordered(
        &mut self,
        mut state: State,
        lesser: (&Expr, &Sway),
        greater: (&Expr, &Sway),
        is_strict: bool,
    ) -> State {
        // A negative number would have been compared as a large one.
        let wraps = is_unsigned(self.search.dossier.ast, &lesser.0.ty);
        let is_own_end = lesser.0.ty.element().is_some() && !greater.1.up.is_chosen();
        state = self.limited(state, lesser.0, &|it| {
            it.up.lower_to(&greater.1.up);
            if wraps && it.down.value > 0 || is_own_end && it.down.value <= 0 {
                it.down = Limit::default();
            }
        });
        let is_positive = is_strict && lesser.1.down.value <= 0;
        self.limited(state, greater.0, &|it| match wraps && it.down.value > 1 {
            true => {}
            false if is_positive => it.down = Limit::default(),
            false if is_null(lesser.0) => it.down.value = it.down.value.min(0),
            false => it.down.lower_to(&lesser.1.down),
        })
    }

    /// Applies a limit on a value to the places that it was read from.
    pub(super) fn limited(
        &mut self,
        state: State,
        value: &Expr,
        limit: &dyn Fn(&mut Sway),
    ) -> State {
        let outer = std::mem::replace(&mut self.state, state);
        self.limit(value, limit);
        std::mem::replace(&mut self.state, outer)
    }

    fn limit(&mut self, value: &Expr, limit: &dyn Fn(&mut Sway)) {
        let ast = self.search.dossier.ast;
        match &value.kind {
            ExprKind::Named(_, operand) | ExprKind::Comma(_, operand) => self.limit(operand, limit),
            ExprKind::Cast { operand, .. } if self.size(&operand.ty) <= self.size(&value.ty) => {
                self.limit(operand, limit)
            }
            ExprKind::Assign(assignment) => self.limit(&assignment.target, limit),
            ExprKind::Binary(BinaryOp::Add(_) | BinaryOp::Multiply(_), left, right) => {
                self.limit(left, limit);
                self.limit(right, limit);
            }
            ExprKind::Binary(
                BinaryOp::Subtract(_)
                | BinaryOp::Divide
                | BinaryOp::ShiftLeft
                | BinaryOp::ShiftRight,
                left,
                _,
            ) => self.limit(left, limit),
            _ if let Some(path) = path(ast, value).filter(|_| !value.ty.is_array()) => {
                let mut known = self.value(value);
                if known.is_chosen() {
                    self.state.note_test(&known.up.by);
                    limit(&mut known);
                    self.state.refine(path, known);
                }
            }
            _ => {}
        }
    }
}

fn is_test(value: &Expr) -> bool {
    matches!(
        value.kind,
        ExprKind::Compare(..) | ExprKind::Logical(..) | ExprKind::LogicalNot(_)
    )
}
