//! Statements and conditions.

use super::*;

impl<'a> Interpreter<'_, 'a> {
    pub(super) fn block(&mut self, block: &'a Block) {
        let mut fresh = Vec::new();
        self.failed_resize = None;
        for stmt in block {
            if !self.reached {
                break;
            }
            self.span = stmt.span;
            // Only a test that nothing else comes before can go back to it.
            self.failed_resize.take_if(|_| match &stmt.kind {
                StmtKind::If(condition, ..) => condition.contains_call(),
                StmtKind::Comment(_) | StmtKind::TrailingComment(_) | StmtKind::BlankLine => false,
                _ => true,
            });
            self.statement(stmt);
            self.unwrap_tested(stmt, &mut fresh);
            self.facts.completes.set(stmt, self.reached);
        }
        self.failed_resize = None;
    }

    fn statement(&mut self, stmt: &'a Stmt) {
        match &stmt.kind {
            StmtKind::If(condition, then, otherwise) => {
                let (if_true, if_false) = self.test(condition);
                self.resume(if_true);
                self.block(then);
                let after_then = self.suspend();
                self.resume(if_false);
                self.block(otherwise);
                self.merge(after_then);
            }
            StmtKind::Loop(label, kind, body) => self.repeat(stmt, *label, kind, body),
            StmtKind::Labelled(label, body) => {
                self.block(body);
                let broken = self.breaks.remove(label).flatten();
                self.merge(broken);
            }
            StmtKind::Match {
                value,
                arms,
                default,
            } => {
                self.in_any_order(&[value], &mut |this| this.evaluate(value));
                let before = self.suspend();
                let mut after = None;
                for body in arms.iter().map(|arm| &arm.body).chain([default]) {
                    self.resume(before.clone());
                    self.block(body);
                    State::merge(&mut after, self.suspend());
                }
                self.resume(after);
            }
            StmtKind::Break(label) => {
                let state = self.suspend();
                State::merge(self.breaks.entry(*label).or_default(), state);
            }
            StmtKind::Continue(label) => {
                let state = self.suspend();
                State::merge(self.continues.entry(*label).or_default(), state);
            }
            StmtKind::Return(None) => self.leave(Value::Null),
            StmtKind::Return(Some(value)) => {
                let mut result = Value::Null;
                self.in_any_order(&[value], &mut |this| result = this.result(value));
                self.leave(result);
            }
            StmtKind::Assign(place, value) => {
                let mut operands = vec![value];
                place.operands(&mut |operand| operands.push(operand));
                self.in_any_order(&operands, &mut |this| this.assign(place, value));
            }
            StmtKind::Eval(value) => self.in_any_order(&[value], &mut |this| this.evaluate(value)),
            StmtKind::Stop(_) => {
                self.pointed_at.clear();
                stmt.expressions(&mut |part| self.evaluate(part));
                self.suspend();
            }
            StmtKind::Comment(_) | StmtKind::TrailingComment(_) | StmtKind::BlankLine => {}
        }
    }

    fn repeat(&mut self, stmt: &Stmt, label: Label, kind: &'a LoopKind, body: &'a Block) {
        if let LoopKind::Range(range) = kind {
            self.evaluate(&range.start);
            self.evaluate(&range.end);
        }
        let mut head = self.loop_heads.remove(stmt);
        State::merge(&mut head, self.suspend());
        loop {
            self.resume(head.clone());
            let mut after = match kind {
                LoopKind::Forever => None,
                LoopKind::Range(_) => self.snapshot(),
                LoopKind::While(condition) => {
                    self.span = stmt.span;
                    let (if_true, if_false) = self.test(condition);
                    self.resume(if_true);
                    if_false
                }
            };
            self.block(body);
            let mut next = head.clone();
            State::merge(&mut next, self.suspend());
            State::merge(&mut next, self.continues.remove(&label).flatten());
            State::merge(&mut after, self.breaks.remove(&label).flatten());
            if next == head {
                if let Some(head) = head {
                    self.loop_heads.set(stmt, head);
                }
                return self.resume(after);
            }
            head = next;
        }
    }

    /// Mini-C leaves the order of operands open. Where a call among them could change a pointer
    /// that another reads, the facts have to hold before and after that call.
    fn in_any_order(&mut self, operands: &[&Expr], run: &mut dyn FnMut(&mut Self)) {
        let mut order = Order::default();
        for operand in operands {
            order = order.beside(self.order(operand));
        }
        self.pointed_at.clear();
        if !order.matters {
            return run(self);
        }
        loop {
            let before = self.snapshot();
            run(self);
            let Some(mut either) = before.clone().filter(|_| self.reached) else {
                return;
            };
            either.slots.join(&self.state.slots);
            if before.is_some_and(|before| before.slots == either.slots) {
                return;
            }
            self.resume(Some(either));
            self.pointed_at.clear();
        }
    }

    fn order(&self, expr: &Expr) -> Order {
        let mut order = Order::default();
        let sequenced = matches!(expr.kind, ExprKind::Logical(..) | ExprKind::Conditional(..));
        expr.children(&mut |child| {
            let child = self.order(child);
            order = if sequenced {
                order.then(child)
            } else {
                order.beside(child)
            };
        });
        match &expr.kind {
            ExprKind::Call(_, arguments) => {
                let reaches_slots = |argument: &Expr| match argument.ty.pointee() {
                    Some(pointee) => *pointee == Type::Void || self.program.holds_pointer(pointee),
                    None => self.program.holds_pointer(&argument.ty),
                };
                if arguments.iter().any(reaches_slots) {
                    (order.reads, order.changes) = (true, true);
                }
            }
            ExprKind::Read(place) if self.program.holds_pointer(&place.ty) => {
                order.reads |= match place.kind {
                    PlaceKind::Local(local) => self.addressed[local.index()],
                    _ => true,
                };
            }
            _ => {}
        }
        order
    }

    fn test(&mut self, condition: &'a Expr) -> (Option<State>, Option<State>) {
        let mut branches = (None, None);
        self.in_any_order(&[condition], &mut |this| {
            branches = this.branch(condition);
            this.resume(branches.0.clone());
            this.merge(branches.1.clone());
        });
        branches
    }

    /// The states in which `condition` holds and in which it does not.
    pub(super) fn branch(&mut self, condition: &'a Expr) -> (Option<State>, Option<State>) {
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
                match (self.analysis.modes).outcome(self.program, self.key.function, condition) {
                    Some(true) => (self.suspend(), None),
                    Some(false) => (None, self.suspend()),
                    None => (self.snapshot(), self.suspend()),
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
        left: &'a Expr,
        right: &'a Expr,
    ) -> (Option<State>, Option<State>) {
        let first = self.pointed_at.len();
        let (mut if_true, mut if_false) = self.branch(left);
        if self.facts.outcomes.get(left) != Some(&(op == LogicalOp::Or)) {
            let undecided = match op {
                LogicalOp::And => if_true.take(),
                LogicalOp::Or => if_false.take(),
            };
            self.resume(undecided);
            let (right_true, right_false) = self.sequenced_after(first, |this| this.branch(right));
            State::merge(&mut if_true, right_true);
            State::merge(&mut if_false, right_false);
        }
        (if_true, if_false)
    }

    /// Runs an expression for its effects and its facts.
    pub(super) fn evaluate(&mut self, expr: &'a Expr) {
        match &expr.kind {
            ExprKind::Literal(_) | ExprKind::Constant(_) => {}
            ExprKind::Call(..) => drop(self.call(expr, None)),
            ExprKind::Memory(op, arguments) => self.memory(*op, arguments),
            _ if expr.ty.is_pointer() => drop(self.pointer(expr)),
            ExprKind::Read(place) => {
                if !self.is_plain_variable(place) {
                    self.accessed(place);
                }
            }
            ExprKind::Compare(_, left, _) if left.ty.is_pointer() => self.either_way(expr),
            ExprKind::Logical(..) => self.either_way(expr),
            ExprKind::Conditional(condition, then, otherwise) => {
                let first = self.pointed_at.len();
                let (if_true, if_false) = self.branch(condition);
                let outcome = self.facts.outcomes.get(condition).copied();
                let mut after = None;
                for (arm, state, taken) in [(then, if_true, true), (otherwise, if_false, false)] {
                    if outcome != Some(!taken) {
                        self.resume(state);
                        self.sequenced_after(first, |this| this.evaluate(arm));
                        State::merge(&mut after, self.suspend());
                    }
                }
                self.resume(after);
            }
            ExprKind::Address(pointer) if self.program.sees_heap_alignment => {
                let pointer = self.pointer(pointer);
                self.demote_value(&pointer, "its address may have to be aligned");
            }
            ExprKind::Address(pointer) => {
                for target in self.pointer(pointer).targets() {
                    self.show_address(&target.location);
                }
            }
            // Any real address will do for a test of alignment.
            ExprKind::Binary(BinaryOp::And | BinaryOp::Remainder, address, mask)
                if !self.program.sees_heap_alignment
                    && let Some(pointer) = as_address(address) =>
            {
                self.pointer(pointer);
                self.evaluate(mask);
            }
            ExprKind::Difference(left, right) => {
                let sides = [self.pointer(left), self.pointer(right)];
                let unit = left.ty.pointee_or_self();
                self.measure(&sides, layout::Measure::Distance(unit));
            }
            _ => expr.children(&mut |child| self.evaluate(child)),
        }
    }

    fn either_way(&mut self, condition: &'a Expr) {
        let (if_true, if_false) = self.branch(condition);
        self.resume(if_true);
        self.merge(if_false);
    }

    fn assign(&mut self, place: &'a Place, value: &'a Expr) {
        if place.ty.is_pointer() {
            self.assign_pointer(place, value);
        } else if self.program.holds_pointer(&place.ty) {
            self.assign_composite(place, value);
        } else {
            self.evaluate(value);
            if !self.is_plain_variable(place) {
                for target in self.accessed(place).address().targets() {
                    self.write(&target.location);
                }
            }
        }
    }
}

/// The pointer that an integer is the address of.
fn as_address(integer: &Expr) -> Option<&Expr> {
    match &integer.kind {
        ExprKind::Cast(inner) => as_address(inner),
        ExprKind::Address(pointer) => Some(pointer),
        _ => None,
    }
}

/// What an expression does with the pointers in memory.
#[derive(Clone, Copy, Default)]
struct Order {
    reads: bool,
    changes: bool,
    matters: bool,
}

impl Order {
    fn then(self, other: Order) -> Order {
        Order {
            reads: self.reads || other.reads,
            changes: self.changes || other.changes,
            matters: self.matters || other.matters,
        }
    }

    fn beside(self, other: Order) -> Order {
        let mut both = self.then(other);
        both.matters |= self.changes && other.reads || self.reads && other.changes;
        both
    }
}
