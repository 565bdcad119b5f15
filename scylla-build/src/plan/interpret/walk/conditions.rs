//! Conditions, which split the state in two.

use super::Interpreter;
use crate::minic::*;
use crate::plan::interpret::layout::{self, Measure};
use crate::plan::{Displacement, Site, State, Value};

impl Interpreter<'_> {
    pub fn test(&mut self, condition: &Expr) -> (Option<State>, Option<State>) {
        let mut branches = (None, None);
        self.in_any_order(&[condition], &mut |this| {
            branches = this.branch(condition);
            this.store.resume(branches.0.clone());
            this.store.merge(branches.1.clone());
        });
        branches
    }

    /// The states in which `condition` holds and in which it does not.
    fn branch(&mut self, condition: &Expr) -> (Option<State>, Option<State>) {
        let (if_true, if_false) = match &condition.kind {
            ExprKind::Unary(UnaryOp::Not, operand) => {
                let (if_true, if_false) = self.branch(operand);
                (if_false, if_true)
            }
            ExprKind::Logical(op, left, right) => self.short_circuit(*op, left, right),
            ExprKind::Compare(op, left, right) if left.ty.is_pointer() => {
                self.compare(*op, left, right)
            }
            _ => {
                self.evaluate(condition);
                match (self.premises.analysis.modes).outcome(
                    self.premises.program,
                    self.premises.key.function,
                    condition,
                ) {
                    Some(true) => (self.store.suspend(), None),
                    Some(false) => (None, self.store.suspend()),
                    None => (self.store.snapshot(), self.store.suspend()),
                }
            }
        };
        match (&if_true, &if_false) {
            (Some(_), Some(_)) => drop(self.facts.outcomes.remove(condition)),
            _ => self.facts.outcomes.set(condition, if_true.is_some()),
        }
        (if_true, if_false)
    }

    fn short_circuit(
        &mut self,
        op: LogicalOp,
        left: &Expr,
        right: &Expr,
    ) -> (Option<State>, Option<State>) {
        let first = self.pointed_at.len();
        let (mut if_true, mut if_false) = self.branch(left);
        if self.facts.outcomes.get(left) != Some(&(op == LogicalOp::Or)) {
            let undecided = match op {
                LogicalOp::And => if_true.take(),
                LogicalOp::Or => if_false.take(),
            };
            self.store.resume(undecided);
            let (right_true, right_false) = self.sequenced_after(first, |this| this.branch(right));
            State::merge(&mut if_true, right_true);
            State::merge(&mut if_false, right_false);
        }
        (if_true, if_false)
    }

    pub fn either_way(&mut self, condition: &Expr) {
        let (if_true, if_false) = self.branch(condition);
        self.store.resume(if_true);
        self.store.merge(if_false);
    }

    fn compare(
        &mut self,
        op: CompareOp,
        left: &Expr,
        right: &Expr,
    ) -> (Option<State>, Option<State>) {
        let sides = [self.pointer(left), self.pointer(right)];
        let (equal, unequal) = match (op, &sides) {
            (CompareOp::Equal | CompareOp::NotEqual, [Value::Null, Value::Null]) => {
                (self.store.suspend(), None)
            }
            (CompareOp::Equal | CompareOp::NotEqual, [Value::At(target), Value::Null]) => {
                let null = self.state_if_null(left).filter(|_| target.may_be_null());
                self.learn_not_null(left);
                (null, self.store.suspend())
            }
            (CompareOp::Equal | CompareOp::NotEqual, [Value::Either(_), Value::Null]) => {
                let null = self.store.snapshot();
                self.learn_not_null(left);
                (null, self.store.suspend())
            }
            _ => {
                layout::measure(&mut self.store.demoter, &sides, Measure::Order);
                (self.store.snapshot(), self.store.suspend())
            }
        };
        match op {
            CompareOp::NotEqual => (unequal, equal),
            _ => (equal, unequal),
        }
    }

    /// What holds if `pointer` is null. A `realloc` that gives null leaves the old pointers valid.
    fn state_if_null(&mut self, pointer: &Expr) -> Option<State> {
        if let Some((result, before)) = &self.failed_resize
            && let ExprKind::Read(place) = &pointer.without_casts().kind
            && matches!(self.facts.sites.get(place), Some(Site::Variable(local)) if local == result)
        {
            return self.store.reached.then(|| before.clone());
        }
        self.store.snapshot()
    }

    /// Runs what C evaluates only once the pointers from `first` on are done with.
    fn sequenced_after<T>(&mut self, first: usize, run: impl FnOnce(&mut Self) -> T) -> T {
        let mut done = self.pointed_at.split_off(first);
        let result = run(self);
        self.pointed_at.append(&mut done);
        result
    }

    pub fn conditional(&mut self, condition: &Expr, then: &Expr, otherwise: &Expr) {
        let first = self.pointed_at.len();
        let (if_true, if_false) = self.branch(condition);
        let outcome = self.facts.outcomes.get(condition).copied();
        let mut after = None;
        for (arm, state, taken) in [(then, if_true, true), (otherwise, if_false, false)] {
            if outcome != Some(!taken) {
                self.store.resume(state);
                self.sequenced_after(first, |this| this.evaluate(arm));
                State::merge(&mut after, self.store.suspend());
            }
        }
        self.store.resume(after);
    }

    /// After `if (p >= array && p <= array + length) abort();`.
    pub fn learn_from_range_check(&mut self, condition: &Expr) -> Option<()> {
        let ExprKind::Logical(LogicalOp::And, low, high) = &condition.kind else {
            return None;
        };
        let (
            ExprKind::Compare(CompareOp::GreaterOrEqual, pointer, start),
            ExprKind::Compare(CompareOp::LessOrEqual, again, end),
        ) = (&low.kind, &high.kind)
        else {
            return None;
        };
        let (start, end) = (
            self.facts.values.get(start)?.target()?,
            self.facts.values.get(end)?.target()?,
        );
        let length = start
            .location
            .level()
            .filter(|&it| it > 0 && start.location.levels() == 1)?;
        if let ExprKind::Read(place) = &pointer.kind
            && same_expr(pointer, again)
            && start.location == end.location
            && [start.displacement, end.displacement] == [0, length].map(Displacement::Exactly)
        {
            self.store
                .learn_outside(self.facts.sites.get(place)?, &start.location);
        }
        Some(())
    }

    pub fn learn_not_null(&mut self, pointer: &Expr) {
        match &pointer.kind {
            ExprKind::Cast(inner) | ExprKind::Offset(inner, ..) => self.learn_not_null(inner),
            ExprKind::Read(place) if let Some(site) = self.facts.sites.get(place) => {
                self.store.learn_not_null(site)
            }
            _ => {}
        }
    }
}
