//! Statements, and above all the loops whose turns can be counted.

use std::collections::BTreeMap;

use super::sums::{Count, Range, Sum, Trend};
use super::{Value, Walk};
use crate::clang::ast::*;
use crate::cut::reading::syntax::{Node, bare, constant, is_null, size_of, step_of};
use crate::minic::CompareOp;

/// For each variable that a loop assigns, what it gains on each turn, if that is always the same.
type Steps = BTreeMap<VariableRef, Option<i128>>;

impl Walk<'_> {
    pub(super) fn stmt(&mut self, stmt: &Stmt) {
        match &stmt.kind {
            StmtKind::Block(parts) | StmtKind::Sequence(parts) => {
                parts.iter().for_each(|it| self.stmt(it))
            }
            StmtKind::Declare(variable, value) => {
                let value = value.as_ref().map_or(Value::Other, |it| self.value(it));
                self.set(*variable, value);
            }
            StmtKind::If(condition, then, otherwise) => {
                self.branch(condition, then, otherwise.as_deref())
            }
            StmtKind::DoWhile(body, condition) if is_null(condition) && !self.may_jump(body) => {
                self.stmt(body)
            }
            StmtKind::For {
                start,
                condition,
                step,
                body,
            } => {
                start.iter().for_each(|it| self.stmt(it));
                if self
                    .counted(condition.as_ref(), step.as_ref(), body)
                    .is_none()
                {
                    self.uncounted(stmt);
                }
            }
            StmtKind::DoWhile(..) | StmtKind::Switch(..) => self.uncounted(stmt),
            StmtKind::Labelled(_, labelled) => {
                self.blur(&self.frame.switched.clone());
                self.stmt(labelled);
            }
            StmtKind::Return(value) => {
                let value = value.as_ref().map_or(Value::Other, |it| self.value(it));
                self.frame.gives_pointer |= value.blurred() == Value::Stray;
                self.is_certain = false;
            }
            _ => {
                stmt.expressions(&mut |it| _ = self.value(it));
                self.is_certain = self.is_certain && !self.may_jump(stmt);
            }
        }
    }

    /// A `break` of an inner loop counts too, which only loses a check.
    fn may_jump(&self, stmt: &Stmt) -> bool {
        let mut found = false;
        stmt.walk(&mut |node| match node {
            Node::Stmt(it) => {
                found |= matches!(
                    it.kind,
                    StmtKind::Return(_) | StmtKind::Break | StmtKind::Continue | StmtKind::Goto(_)
                )
            }
            Node::Expr(it) => {
                found |= it
                    .named_function()
                    .is_some_and(|it| self.dossier.escapes().may_leave(self.dossier, it))
            }
        });
        found
    }

    fn branch(&mut self, condition: &Expr, then: &Stmt, otherwise: Option<&Stmt>) {
        if let Some(truth) = self.truth(condition) {
            let taken = if truth { Some(then) } else { otherwise };
            return taken.into_iter().for_each(|it| self.stmt(it));
        }
        let empty = self
            .tested_for_nothing(condition)
            .filter(|_| is_return(then) && self.frame.loops == 0);
        for branch in [then].into_iter().chain(otherwise) {
            self.perhaps(|walk| walk.stmt(branch));
        }
        match empty {
            Some(count) if otherwise.is_none() && self.turning.is_none() => {
                self.turning = Some(count)
            }
            _ if [then]
                .into_iter()
                .chain(otherwise)
                .any(|it| self.may_jump(it)) =>
            {
                self.is_certain = false
            }
            _ => {}
        }
    }

    /// The count, if the condition is that it is 0.
    fn tested_for_nothing(&self, condition: &Expr) -> Option<Count> {
        let (tested, takes_negatives) = match &condition.kind {
            ExprKind::LogicalNot(it) => (it, false),
            ExprKind::Compare(CompareOp::Equal, it, zero) if is_null(zero) => (it, false),
            ExprKind::Compare(CompareOp::LessOrEqual, it, zero) if is_null(zero) => (it, true),
            _ => return None,
        };
        let ExprKind::Variable(variable) = tested.kind else {
            return None;
        };
        let range = self.frame.variables[variable].number()?;
        range
            .as_count()
            .filter(|_| takes_negatives || range.lowest.is_some())
    }

    fn uncounted(&mut self, stmt: &Stmt) {
        let mut assigned = Vec::new();
        stmt.walk(&mut |node| assigned.extend(node.assigned_variable()));
        self.blur(&assigned);
        let outer = std::mem::replace(&mut self.frame.switched, assigned);
        self.frame.loops += 1;
        self.perhaps(|walk| {
            let mut parts = Vec::new();
            stmt.statements(&mut |it| parts.push(it));
            walk.perhaps(|walk| stmt.expressions(&mut |it| _ = walk.truth(it)));
            parts.last().into_iter().for_each(|it| walk.stmt(it));
        });
        self.frame.loops -= 1;
        let assigned = std::mem::replace(&mut self.frame.switched, outer);
        self.blur(&assigned);
        self.is_certain = self.is_certain && !self.may_jump(stmt);
    }

    fn steps(&self, heading: [Option<&Expr>; 2], body: &Stmt) -> Steps {
        let mut unconditional: Vec<&Expr> = heading.into_iter().flatten().collect();
        let mut all = Vec::new();
        for part in &unconditional {
            part.walk(&mut |node| all.extend(node.assigned_variable()));
        }
        body.walk(&mut |node| all.extend(node.assigned_variable()));
        let mut statements = vec![body];
        while let Some(stmt) = statements.pop() {
            match stmt.kind {
                StmtKind::Block(_) | StmtKind::Sequence(_) => {
                    stmt.statements(&mut |it| statements.push(it))
                }
                StmtKind::Expr(_) | StmtKind::Declare(..) => {
                    stmt.expressions(&mut |it| unconditional.push(it))
                }
                _ => {}
            }
        }
        let mut steps: Steps = all.iter().map(|&it| (it, None)).collect();
        while let Some(value) = unconditional.pop() {
            if let (Some(variable), ExprKind::Assign(assignment)) =
                (Node::Expr(value).assigned_variable(), &value.kind)
                && all.iter().filter(|&&it| it == variable).count() == 1
            {
                let step = step_of(assignment);
                let step = step.and_then(|(sign, by)| Some(sign * constant(self.dossier.ast, by)?));
                steps.insert(variable, step);
            }
            if !matches!(
                value.kind,
                ExprKind::Conditional(..) | ExprKind::Logical(..)
            ) {
                value.operands(&mut |it| unconditional.push(it));
            }
        }
        // A variable that the body declares starts anew on each turn.
        body.walk(&mut |node| {
            if let Node::Stmt(Stmt {
                kind: StmtKind::Declare(variable, _),
                ..
            }) = node
            {
                steps.remove(variable);
            }
        });
        steps
    }

    /// `None`, with nothing walked, unless the number of turns is known.
    fn counted(
        &mut self,
        condition: Option<&Expr>,
        step: Option<&Expr>,
        body: &Stmt,
    ) -> Option<()> {
        let steps = self.steps([condition, step], body);
        let mut continues = false;
        body.walk(&mut |node| {
            continues |= matches!(
                node,
                Node::Stmt(Stmt {
                    kind: StmtKind::Continue,
                    ..
                })
            )
        });
        let turns = self.turns(condition?, &steps).filter(|_| !continues)?;
        if turns.as_constant().is_some_and(|it| it <= 0) {
            self.blur(&Vec::from_iter(steps.into_keys()));
            return Some(());
        }
        let turn = Range {
            lowest: Some(0),
            highest: turns.add(-1, Sum::constant(1))?,
            trend: Trend::Rising,
        };
        let (jumps, context) = (self.may_jump(body), (self.is_certain, self.turning));
        if turns.count == Some(Count::Length) && !jumps {
            let text = Range::of(Count::Length, Some(0)).add(1, Range::constant(1));
            self.access(Value::Pointer(Range::constant(0)), text);
        }
        self.is_certain &= !jumps && turns.count.zip(self.turning).is_none_or(|(a, b)| a == b);
        self.turning = turns.count.or(self.turning);
        for (&variable, &step) in &steps {
            self.frame.variables[variable] = self.stepped(variable, step, turn);
        }
        self.frame.loops += 1;
        self.truth(condition?);
        self.stmt(body);
        step.into_iter().for_each(|it| _ = self.value(it));
        self.frame.loops -= 1;
        self.blur(&Vec::from_iter(steps.into_keys()));
        (self.is_certain, self.turning) = (context.0 && !jumps, context.1);
        Some(())
    }

    /// All the values that a variable has at the start of a turn.
    fn stepped(&mut self, variable: VariableRef, step: Option<i128>, turn: Range) -> Value {
        let start = self.frame.variables[variable];
        let body = self.dossier.readable_body(self.frame.function);
        let (Some(step), Some(body)) = (step, body) else {
            return start.blurred();
        };
        let ty = &body.variables[variable].ty;
        match (start, ty.element()) {
            (_, Some(element)) => self.moved(start, step, Value::Number(turn), element),
            // It counts the turns down.
            (Value::Number(first), None)
                if step == -1
                    && turn.highest.add(1, Sum::constant(1)) == Some(first.highest)
                    && first.trend == Trend::Fixed =>
            {
                Value::Number(Range {
                    lowest: Some(1),
                    trend: Trend::Falling,
                    ..first
                })
            }
            (Value::Number(first), None) => self.converted(
                first.add(step, turn).map_or(Value::Other, Value::Number),
                ty,
            ),
            _ => Value::Other,
        }
    }

    /// A constant, or a multiple of a count.
    fn turns(&mut self, condition: &Expr, steps: &Steps) -> Option<Sum> {
        let (tested, bound) = match &condition.kind {
            ExprKind::Compare(op, left, right) => (&**left, Some((*op, &**right))),
            _ => (condition, None),
        };
        let is_zero_test = |wanted| bound.is_some_and(|(op, it)| op == wanted && is_null(it));
        let until_zero = bound.is_none() || is_zero_test(CompareOp::NotEqual);
        let counter = match &bare(tested).kind {
            ExprKind::Deref(_) | ExprKind::Index(..) if until_zero => {
                return self.text_turns(bare(tested), steps);
            }
            ExprKind::Assign(it) if it.gives_old_value => &it.target,
            _ => bare(tested),
        };
        let ExprKind::Variable(variable) = counter.kind else {
            return None;
        };
        if let (Some(element), Some((CompareOp::Less | CompareOp::NotEqual, end))) =
            (counter.ty.element(), bound)
        {
            let each = (*steps.get(&variable)?)? * i128::from(size_of(self.dossier.ast, element)?);
            return self
                .turns_to(self.frame.variables[variable], each, end, steps)
                .filter(|_| is_variable(tested));
        }
        let first = self.frame.variables[variable]
            .number()
            .filter(|it| it.trend == Trend::Fixed)?;
        let step = (*steps.get(&variable)?)?;
        let turns = if step == -1 && (until_zero || is_zero_test(CompareOp::Greater)) {
            let stops =
                first.lowest.is_some_and(|it| it >= 0) || !until_zero && tested.ty == counter.ty;
            stops.then_some(first.highest)?
        } else {
            let (op, limit) = bound.filter(|_| step > 0 && is_variable(bare(tested)))?;
            let first = first.as_constant().filter(|&it| it >= 0)?;
            let limit = self
                .invariant(limit, steps)?
                .number()
                .filter(|it| it.trend == Trend::Fixed)?;
            match (op, limit.as_constant()) {
                (CompareOp::Less | CompareOp::LessOrEqual, Some(limit)) => {
                    let end = limit + i128::from(op == CompareOp::LessOrEqual);
                    let turns = (end - first + step - 1).div_euclid(step);
                    let last = Value::Number(Range::constant(first + turns.max(0) * step));
                    self.converted(last, &counter.ty).number()?;
                    Sum::constant(turns)
                }
                (CompareOp::Less, None)
                    if (first, step) == (0, 1) && size_of(self.dossier.ast, &counter.ty)? >= 4 =>
                {
                    limit.highest
                }
                _ => return None,
            }
        };
        (turns.count.is_none() || turns.constant == 0 && turns.factor > 0).then_some(turns)
    }

    /// For `while (p < end)`, where each turn moves `p` by so many bytes.
    fn turns_to(&mut self, start: Value, each: i128, end: &Expr, steps: &Steps) -> Option<Sum> {
        let (Value::Pointer(start), Value::Pointer(end)) = (start, self.invariant(end, steps)?)
        else {
            return None;
        };
        let bytes = end.highest.add(-1, Sum::constant(start.as_constant()?))?;
        let is_whole = each > 0 && bytes.factor % each == 0 && bytes.constant % each == 0;
        let is_simple = bytes.constant == 0 || bytes.count.is_none() && bytes.constant > 0;
        (is_whole && is_simple && end.trend == Trend::Fixed).then(|| Sum {
            factor: bytes.factor / each,
            constant: bytes.constant / each,
            ..bytes
        })
    }

    /// For `while (*p)` and `for (…; p[i]; …)`, from the start of the string and a byte at a time.
    fn text_turns(&mut self, place: &Expr, steps: &Steps) -> Option<Sum> {
        let mut moves = Vec::new();
        let mut is_plain = size_of(self.dossier.ast, &place.ty) == Some(1);
        place.operands(&mut |it| match bare(it).kind {
            ExprKind::Variable(variable) => moves.extend(steps.get(&variable).copied()),
            _ => is_plain = false,
        });
        let is_text = is_plain
            && moves == [Some(1)]
            && self.address(place) == Value::Pointer(Range::constant(0));
        is_text.then(|| Range::of(Count::Length, Some(0)).highest)
    }

    /// The value of arithmetic on constants and on variables that the loop leaves alone.
    fn invariant(&mut self, value: &Expr, steps: &Steps) -> Option<Value> {
        let mut is_invariant = true;
        value.walk(&mut |node| {
            is_invariant &= matches!(node, Node::Expr(it) if match &it.kind {
                ExprKind::Variable(variable) => !steps.contains_key(variable),
                ExprKind::Int(..) | ExprKind::Named(..) | ExprKind::Cast { .. } | ExprKind::Binary(..) => true,
                _ => false,
            })
        });
        is_invariant.then(|| self.value(value))
    }
}

fn is_variable(value: &Expr) -> bool {
    matches!(value.kind, ExprKind::Variable(_))
}

fn is_return(stmt: &Stmt) -> bool {
    match &stmt.kind {
        StmtKind::Block(parts) => parts.last().is_some_and(is_return),
        kind => matches!(kind, StmtKind::Return(_)),
    }
}
