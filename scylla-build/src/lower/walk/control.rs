//! Lowers `if`, loops and `switch`. A branch that a constant rules out is never lowered.

use super::Walker;
use super::scopes::Keyword;
use super::switch::{Switch, case_name};
use crate::clang::ast::{self, Target};
use crate::lower::emit::convert::common_type;
use crate::lower::evaluator::Evaluator;
use crate::lower::fold;
use crate::lower::refusal::{Lowered, unsupported};
use crate::lower::structure::marker;
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

impl Walker<'_, '_> {
    /// A refused condition counts as unknown, so that the code under it is checked too.
    fn test(&mut self, source: &ast::Expr) -> Expr {
        self.sequenced(|this| this.condition(source))
            .unwrap_or_else(|refusal| {
                self.code.cx.report(*refusal);
                Expr::read(self.code.temporary("refused", Type::Bool, source.span))
            })
    }

    pub(super) fn if_statement(
        &mut self,
        test: &ast::Expr,
        then: &ast::Stmt,
        otherwise: Option<&ast::Stmt>,
        span: Span,
    ) {
        let condition = self.test(test);
        if let Some(known) = self.code.known_value(&condition) {
            let (live, dead) = if known != 0 {
                (Some(then), otherwise)
            } else {
                (otherwise, Some(then))
            };
            if !dead.is_some_and(|dead| dead.has_label) {
                if let Some(live) = live {
                    self.commented_statement(live);
                }
                return;
            }
        }
        let else_start = then.span.end;
        let then = self.branch_after(span.start, then);
        let otherwise = otherwise
            .map(|otherwise| self.branch_after(else_start, otherwise))
            .unwrap_or_default();
        self.code.branch(condition, then, otherwise, span);
    }

    /// Lowers a loop's body, and says whether it has a `break`. If something must run between
    /// iterations, `continue` leaves a block around the body.
    fn loop_body(
        &mut self,
        start: u32,
        body: &ast::Stmt,
        label: Label,
        has_tail: bool,
    ) -> (Block, bool) {
        let inner = self.labels.fresh();
        self.scopes
            .push_exit(Keyword::Break, StmtKind::Break(label));
        let next = if has_tail {
            StmtKind::Break(inner)
        } else {
            StmtKind::Continue(label)
        };
        self.scopes.push_exit(Keyword::Continue, next);
        let mut block = self.branch_after(start, body);
        if self.scopes.pop_exit() && has_tail {
            block = vec![stmt(StmtKind::Labelled(inner, block), body.span)];
        }
        (block, self.scopes.pop_exit())
    }

    /// Lowers part of a loop's header. Compilers disagree on what `break` means there.
    fn header<T>(&mut self, lower: &dyn Fn(&mut Self) -> Lowered<T>) -> Lowered<(Block, T)> {
        let exits = self.scopes.replace_exits(Vec::new());
        let lowered = self.nested(lower);
        self.scopes.replace_exits(exits);
        lowered
    }

    pub(super) fn for_loop(
        &mut self,
        test: Option<&ast::Expr>,
        step: Option<&ast::Expr>,
        body: &ast::Stmt,
        span: Span,
    ) -> Lowered<()> {
        let label = self.labels.fresh();
        let (mut block, condition) =
            self.header(&|this| Ok(test.map_or(boolean(true, span), |test| this.test(test))))?;
        let kind = match self.code.known_value(&condition) {
            Some(0) if !body.has_label => {
                self.code.append(block);
                return Ok(());
            }
            Some(1) => LoopKind::Forever,
            _ if block.is_empty() => LoopKind::While(condition),
            _ => {
                block.push(break_unless(condition, label));
                LoopKind::Forever
            }
        };
        block.append(&mut self.loop_body(span.start, body, label, step.is_some()).0);
        if let Some(step) = step {
            block.append(&mut self.header(&|this| this.effect(step))?.0);
        }
        self.code.emit(StmtKind::Loop(label, kind, block), span);
        Ok(())
    }

    pub(super) fn do_while(
        &mut self,
        body: &ast::Stmt,
        test: &ast::Expr,
        span: Span,
    ) -> Lowered<()> {
        let label = self.labels.fresh();
        let (mut tail, condition) = self.header(&|this| Ok(this.test(test)))?;
        let known = self.code.known_value(&condition);
        let (mut block, has_break) = self.loop_body(
            span.start,
            body,
            label,
            known != Some(1) || !tail.is_empty(),
        );
        block.append(&mut tail);
        match known {
            Some(0) if has_break => self.code.emit(StmtKind::Labelled(label, block), span),
            Some(0) => self.code.append(block),
            _ => {
                block.extend(known.is_none().then(|| break_unless(condition, label)));
                self.code
                    .emit(StmtKind::Loop(label, LoopKind::Forever, block), span);
            }
        }
        Ok(())
    }

    pub(super) fn switch(
        &mut self,
        source: &ast::Expr,
        body: &ast::Stmt,
        span: Span,
    ) -> Lowered<()> {
        let value = self.sequenced(|this| this.value(source))?;
        let ty = common_type(&mut self.code, &source.ty, &[&value])?;
        let value = self.code.cast(value, &ty);
        let end = self.labels.fresh();
        self.labels.name(end, "switch");
        if let Some(live) = self.live_cases(&value, body)? {
            return self.constant_switch(live, end, span);
        }
        self.switches.push(Switch::on(ty));
        self.scopes.push_exit(Keyword::Break, StmtKind::Break(end));
        let mut block = self.block(body);
        self.scopes.pop_exit();
        if let Some(switch) = self.switches.pop() {
            block.insert(0, switch.dispatch(self.code.program(), value, end, span));
        }
        self.code.emit(StmtKind::Labelled(end, block), span);
        Ok(())
    }

    fn constant_switch(&mut self, live: &[ast::Stmt], end: Label, span: Span) -> Lowered<()> {
        self.scopes.push_exit(Keyword::Break, StmtKind::Break(end));
        let lowered = self.nested(|this| {
            this.scoped(span, |this| {
                for statement in live {
                    if !this.code.has_left() {
                        this.statement(without_labels(statement));
                    }
                }
            });
            Ok(())
        });
        self.scopes.pop_exit();
        self.code.emit(StmtKind::Labelled(end, lowered?.0), span);
        Ok(())
    }

    /// If the value is constant and only the `switch` jumps into its body, the statements from the
    /// selected case on. The others are dead, and must not cause a refusal.
    fn live_cases<'s>(
        &mut self,
        value: &Expr,
        body: &'s ast::Stmt,
    ) -> Lowered<Option<&'s [ast::Stmt]>> {
        let (ast::StmtKind::Block(statements), Some(_)) =
            (&body.kind, self.code.known_value(value))
        else {
            return Ok(None);
        };
        let (mut selected, mut default) = (None, None);
        for (position, statement) in statements.iter().enumerate() {
            if without_labels(statement).has_label {
                return Ok(None);
            }
            let ast::StmtKind::Labelled(targets, _) = &statement.kind else {
                continue;
            };
            for target in targets {
                match target {
                    Target::Default => default = Some(position),
                    Target::Case(case, None) => {
                        let case = self.case_bound(case, &value.ty)?;
                        if self.code.known_value(&case) == self.code.known_value(value) {
                            selected = Some(position);
                        }
                    }
                    _ => return Ok(None),
                }
            }
        }
        Ok(Some(
            &statements[selected.or(default).unwrap_or(statements.len())..],
        ))
    }

    /// Emits the places that these labels stand for.
    pub(super) fn mark(&mut self, targets: &[Target], span: Span) -> Lowered<()> {
        let mut case_label = None;
        for target in targets {
            let label = match target {
                Target::Name(name) => self.labels.named(name),
                _ => {
                    let is_new = case_label.is_none();
                    let label = *case_label.get_or_insert_with(|| self.labels.target());
                    self.add_case(target, label)?;
                    if !is_new {
                        continue;
                    }
                    label
                }
            };
            self.code.push(marker(label, span));
        }
        Ok(())
    }

    fn add_case(&mut self, target: &Target, label: Label) -> Lowered<()> {
        let Some(innermost) = self.switches.len().checked_sub(1) else {
            return Ok(());
        };
        let Target::Case(low, high) = target else {
            self.switches[innermost].add_default(label);
            self.labels.name(label, "default");
            return Ok(());
        };
        let ty = self.switches[innermost].ty().clone();
        let low = self.case_bound(low, &ty)?;
        let high = high
            .as_ref()
            .map(|high| self.case_bound(high, &ty))
            .transpose()?;
        let program = self.code.program();
        self.labels.name_if_unnamed(label, case_name(program, &low));
        self.switches[innermost].add_case(program, label, Case { low, high });
        Ok(())
    }

    fn case_bound(&mut self, source: &ast::Expr, ty: &Type) -> Lowered<Expr> {
        let mut bound = self.value_as(source, ty)?;
        fold::fold(self.code.program(), &mut bound);
        match bound.kind {
            ExprKind::Literal(_) | ExprKind::Constant(_) => Ok(bound),
            _ => unsupported(source.span, "a `case` that is not a plain constant"),
        }
    }
}

fn break_unless(condition: Expr, label: Label) -> Stmt {
    let span = condition.span;
    if_then(
        not(condition),
        vec![stmt(StmtKind::Break(label), span)],
        span,
    )
}

fn without_labels(statement: &ast::Stmt) -> &ast::Stmt {
    match &statement.kind {
        ast::StmtKind::Labelled(_, inner) => inner,
        _ => statement,
    }
}
