//! Lowers `for`, `while` and `do`.

use super::body::Builder;
use super::refusal::Lowered;
use crate::clang::ast;
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

impl Builder<'_, '_> {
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
        self.breaks.push(self.exit(StmtKind::Break(label)));
        self.continues.push(self.exit(if has_tail {
            StmtKind::Break(inner)
        } else {
            StmtKind::Continue(label)
        }));
        let mut block = self.branch_after(start, body);
        if self.continues.pop().is_some_and(|exit| exit.is_used) && has_tail {
            block = vec![stmt(StmtKind::Labelled(inner, block), body.span)];
        }
        (block, self.breaks.pop().is_some_and(|exit| exit.is_used))
    }

    /// Lowers part of a loop's header. Compilers disagree on what `break` means there.
    fn header<T>(&mut self, lower: &dyn Fn(&mut Self) -> Lowered<T>) -> Lowered<(Block, T)> {
        let exits = (
            std::mem::take(&mut self.breaks),
            std::mem::take(&mut self.continues),
        );
        let lowered = self.nested(lower);
        (self.breaks, self.continues) = exits;
        lowered
    }

    pub fn for_loop(
        &mut self,
        test: Option<&ast::Expr>,
        step: Option<&ast::Expr>,
        body: &ast::Stmt,
        span: Span,
    ) -> Lowered<()> {
        let label = self.labels.fresh();
        let (mut block, condition) =
            self.header(&|this| Ok(test.map_or(boolean(true, span), |test| this.test(test))))?;
        let kind = match self.known_value(&condition) {
            Some(0) if !body.has_label => {
                self.out.append(&mut block);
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
        self.emit(StmtKind::Loop(label, kind, block), span);
        Ok(())
    }

    pub fn do_while(&mut self, body: &ast::Stmt, test: &ast::Expr, span: Span) -> Lowered<()> {
        let label = self.labels.fresh();
        let (mut tail, condition) = self.header(&|this| Ok(this.test(test)))?;
        let known = self.known_value(&condition);
        let (mut block, has_break) = self.loop_body(
            span.start,
            body,
            label,
            known != Some(1) || !tail.is_empty(),
        );
        block.append(&mut tail);
        match known {
            Some(0) if has_break => self.emit(StmtKind::Labelled(label, block), span),
            Some(0) => self.out.append(&mut block),
            _ => {
                block.extend(known.is_none().then(|| break_unless(condition, label)));
                self.emit(StmtKind::Loop(label, LoopKind::Forever, block), span);
            }
        }
        Ok(())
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
