//! Control flow, which joins states until each loop settles, and assignments.

use super::Interpreter;
use crate::minic::*;
use crate::plan::interpret::{order, paths};
use crate::plan::{Chooser, Form, Location, Object, Site, State, Value};

impl Interpreter<'_> {
    pub fn block(&mut self, block: &Block) {
        let mut fresh = Vec::new();
        self.failed_resize = None;
        for stmt in block {
            if !self.store.reached {
                break;
            }
            self.store.demoter.span = stmt.span;
            // Only a test that nothing else comes before can go back to it.
            self.failed_resize.take_if(|_| match &stmt.kind {
                StmtKind::If(condition, ..) => condition.contains_call(),
                StmtKind::Comment(_) | StmtKind::TrailingComment(_) | StmtKind::BlankLine => false,
                _ => true,
            });
            self.statement(stmt);
            self.unwrap_tested(stmt, &mut fresh);
            self.facts.completes.set(stmt, self.store.reached);
        }
        self.failed_resize = None;
    }

    fn statement(&mut self, stmt: &Stmt) {
        match &stmt.kind {
            StmtKind::If(condition, then, otherwise) => {
                let (if_true, if_false) = self.test(condition);
                self.store.resume(if_true);
                self.block(then);
                let after_then = self.store.suspend();
                self.store.resume(if_false);
                if let [
                    Stmt {
                        kind: StmtKind::Stop(_),
                        ..
                    },
                ] = then[..]
                {
                    self.learn_from_range_check(condition);
                }
                self.block(otherwise);
                self.store.merge(after_then);
            }
            StmtKind::Loop(label, kind, body) => self.repeat(stmt, *label, kind, body),
            StmtKind::Labelled(label, body) => {
                self.block(body);
                let broken = self.breaks.remove(label).flatten();
                self.store.merge(broken);
            }
            StmtKind::Match {
                value,
                arms,
                default,
            } => {
                self.in_any_order(&[value], &mut |this| this.evaluate(value));
                let before = self.store.suspend();
                let mut after = None;
                for body in arms.iter().map(|arm| &arm.body).chain([default]) {
                    self.store.resume(before.clone());
                    self.block(body);
                    State::merge(&mut after, self.store.suspend());
                }
                self.store.resume(after);
            }
            StmtKind::Break(label) => {
                let state = self.store.suspend();
                State::merge(self.breaks.entry(*label).or_default(), state);
            }
            StmtKind::Continue(label) => {
                let state = self.store.suspend();
                State::merge(self.continues.entry(*label).or_default(), state);
            }
            StmtKind::Return(None) => self.store.leave(Value::Null),
            StmtKind::Return(Some(value)) => {
                let mut result = Value::Null;
                self.in_any_order(&[value], &mut |this| result = this.result(value));
                self.store.leave(result);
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
                self.store.suspend();
            }
            StmtKind::Comment(_) | StmtKind::TrailingComment(_) | StmtKind::BlankLine => {}
        }
    }

    fn repeat(&mut self, stmt: &Stmt, label: Label, kind: &LoopKind, body: &Block) {
        if let LoopKind::Range(range) = kind {
            self.evaluate(&range.start);
            self.evaluate(&range.end);
        }
        let mut head = self.loop_heads.remove(stmt);
        State::merge(&mut head, self.store.suspend());
        loop {
            self.store.resume(head.clone());
            let mut after = match kind {
                LoopKind::Forever => None,
                LoopKind::Range(_) => self.store.snapshot(),
                LoopKind::While(condition) => {
                    self.store.demoter.span = stmt.span;
                    let (if_true, if_false) = self.test(condition);
                    self.store.resume(if_true);
                    if_false
                }
            };
            self.block(body);
            let mut next = head.clone();
            State::merge(&mut next, self.store.suspend());
            State::merge(&mut next, self.continues.remove(&label).flatten());
            State::merge(&mut after, self.breaks.remove(&label).flatten());
            if next == head {
                if let Some(head) = head {
                    self.loop_heads.set(stmt, head);
                }
                return self.store.resume(after);
            }
            head = next;
        }
    }

    /// Runs a statement until its facts hold whichever of its operands comes first.
    pub fn in_any_order(&mut self, operands: &[&Expr], run: &mut dyn FnMut(&mut Self)) {
        self.pointed_at.clear();
        if !order::matters(self.premises, operands) {
            return run(self);
        }
        loop {
            let before = self.store.snapshot();
            run(self);
            let Some(mut either) = before.clone().filter(|_| self.store.reached) else {
                return;
            };
            either.slots.join(&self.store.state.slots);
            if before.is_some_and(|before| before.slots == either.slots) {
                return;
            }
            self.store.resume(Some(either));
            self.pointed_at.clear();
        }
    }

    fn assign(&mut self, place: &Place, value: &Expr) {
        if place.ty.is_pointer() {
            self.assign_pointer(place, value);
        } else if self.premises.program.holds_pointer(&place.ty) {
            self.assign_composite(place, value);
        } else {
            self.evaluate(value);
            if !self.is_plain_variable(place) {
                for target in self.accessed(place).address().targets() {
                    self.store.write(&target.location);
                }
            }
        }
    }

    fn assign_pointer(&mut self, place: &Place, expr: &Expr) {
        let source = expr.without_casts();
        let value = match (&place.kind, &source.kind) {
            (&PlaceKind::Local(local), ExprKind::Call(..) | ExprKind::Memory(..)) => {
                let value = match &source.kind {
                    ExprKind::Memory(op, arguments) => self.allocate(local, *op, arguments),
                    _ => self.call(source, Some(local)),
                };
                self.facts.values.set(source, value.clone());
                match expr.ty.pointee().filter(|_| source.id() != expr.id()) {
                    Some(pointee) => paths::convert(&mut self.store.demoter, value, pointee),
                    None => value,
                }
            }
            // Copying a lost pointer is no use of it.
            (&PlaceKind::Local(local), ExprKind::Read(from))
                if source.id() == expr.id()
                    && !self.premises.is_addressed(local)
                    && self.store.demoter.variable_form(local) == Form::Offset =>
            {
                let site = self.accessed(from);
                let value = self.store.load(&site);
                if let Some(target) = value.target().filter(|target| target.absent) {
                    self.store.touch(&target.location);
                }
                value
            }
            _ => self.pointer(expr),
        };
        self.facts.values.set(expr, value.clone());
        let site = self.accessed(place);
        self.store.store(site, value, Chooser::Store(expr.id()));
    }

    fn assign_composite(&mut self, place: &Place, expr: &Expr) {
        let composite = match (&expr.kind, &place.kind) {
            (ExprKind::Call(..), &PlaceKind::Local(local)) => {
                self.call(expr, Some(local));
                self.store.take_result(&expr.ty)
            }
            _ => {
                let content = match self.site(place) {
                    Site::At(target) if place.ty.innermost().is_pointer() => {
                        self.store.demoter.form(&target.location.innermost())
                    }
                    _ => Form::InHeap,
                };
                self.composite(expr, 0, &content)
            }
        };
        match self.accessed(place) {
            Site::At(target) => self.store.install(composite, &target.location),
            Site::InHeap => self.store.demoter.demote_fields(&place.ty),
            _ => {}
        }
    }

    /// The value of a `return`.
    fn result(&mut self, expr: &Expr) -> Value {
        if expr.ty.is_pointer() {
            let value = self.pointer(expr);
            return self.store.give(value);
        }
        if self.premises.program.holds_pointer(&expr.ty) {
            let composite = self.composite(expr, 0, &Form::InHeap);
            (self.store).install(composite, &Location::of(Object::Result, &expr.ty));
        } else {
            self.evaluate(expr);
        }
        Value::Null
    }

    /// New memory that may be missing is an `Option<Box>`. If the C tests it at once, and gives up if
    /// it is missing, it is a plain `Box` from there on.
    ///
    /// Runs after each statement. `fresh` is the locals that calls have filled since the last branch.
    fn unwrap_tested(&mut self, stmt: &Stmt, fresh: &mut Vec<LocalId>) {
        match &stmt.kind {
            StmtKind::Assign(place, value) => match place.kind {
                PlaceKind::Local(local) if is_new(value) => fresh.push(local),
                PlaceKind::Local(_) => {}
                _ => fresh.clear(),
            },
            StmtKind::If(_, failed, otherwise)
                if !fresh.is_empty() && otherwise.is_empty() && gives_up(failed) =>
            {
                let mut unwrapped = Vec::new();
                for local in std::mem::take(fresh) {
                    if has_one_source(self.premises.function, local)
                        && let Some(memory) = self.store.unwrap(local)
                    {
                        unwrapped.push(memory);
                    } else {
                        fresh.push(local);
                    }
                }
                self.facts.unwrapped.set(stmt, unwrapped);
            }
            StmtKind::Comment(_) | StmtKind::TrailingComment(_) | StmtKind::BlankLine => {}
            _ => fresh.clear(),
        }
    }
}

/// Paths on which the local gets memory in another way would not agree on where that is.
fn has_one_source(function: &Function, local: LocalId) -> bool {
    let mut sources = 0;
    walk_statements(&function.body, &mut |stmt| {
        let assignment = local_assignment(stmt);
        sources += usize::from(assignment.is_some_and(|(it, value)| it == local && is_new(value)));
    });
    sources == 1
}

/// `realloc` is left out, as it keeps memory where it is.
fn is_new(value: &Expr) -> bool {
    let source = &value.without_casts().kind;
    value.ty.is_pointer()
        && matches!(
            source,
            ExprKind::Call(..) | ExprKind::Memory(MemoryOp::Allocate(_), _)
        )
}

/// Whether no path through a block leads to any other code of its function.
fn gives_up(block: &Block) -> bool {
    if completes(block) {
        return false;
    }
    let mut jumps = false;
    walk_statements(block, &mut |stmt| {
        jumps |= matches!(stmt.kind, StmtKind::Break(_) | StmtKind::Continue(_))
    });
    !jumps
}
