//! Lowers statements. Jumps to labels are left for `structure` to remove.

use super::Walker;
use super::scopes::Keyword;
use crate::clang::ast::{self, CType, StmtKind as C, VariableRef};
use crate::lower::builtins::stop::last_words;
use crate::lower::comments::comments_between;
use crate::lower::emit::objects::Object;
use crate::lower::emit::variable_arrays;
use crate::lower::evaluator::Evaluator;
use crate::lower::refusal::{Lowered, unsupported};
use crate::lower::wipes::barriers::{keep_last_fill, observe_operand, observe_store};
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

impl Walker<'_, '_> {
    /// Reports a refusal and goes on, so that one build shows them all.
    pub(super) fn statement(&mut self, source: &ast::Stmt) {
        if let Err(refusal) = self.try_statement(source) {
            self.code.cx.report(*refusal);
        }
    }

    /// With the comments above it and beside it.
    pub(super) fn commented_statement(&mut self, source: &ast::Stmt) {
        self.comments.lead(&mut self.code, source);
        let start = self.code.position();
        self.statement(source);
        self.comments.trail(&mut self.code, source, start);
    }

    fn try_statement(&mut self, source: &ast::Stmt) -> Lowered<()> {
        let span = source.span;
        match &source.kind {
            C::Empty => {}
            C::Expr(value) => self.effect(value)?,
            C::Block(statements) => self.scoped(span, |this| {
                this.statements(statements);
                this.comments.closing(&mut this.code, span);
            }),
            C::Sequence(parts) => parts.iter().for_each(|part| self.statement(part)),
            C::Declare(variable, initialiser) => {
                self.declare(*variable, initialiser.as_ref(), span)?
            }
            C::If(test, then, otherwise) => {
                self.if_statement(test, then, otherwise.as_deref(), span)
            }
            C::For {
                start,
                condition,
                step,
                body,
            } => self.scoped(span, |this| {
                if let Some(start) = start {
                    this.statement(start);
                }
                this.for_loop(condition.as_ref(), step.as_ref(), body, span)
            })?,
            C::DoWhile(body, condition) => self.do_while(body, condition, span)?,
            C::Switch(value, body) => self.switch(value, body, span)?,
            C::Labelled(targets, inner) => {
                self.mark(targets, span)?;
                self.comments.before(&mut self.code, span);
                let between =
                    comments_between(&mut self.code, span.file, span.start, inner.span.start);
                self.code.append(between);
                self.commented_statement(inner);
            }
            C::Goto(name) => {
                let label = self.labels.named(name);
                self.code.emit(StmtKind::Break(label), span);
            }
            C::Break => self.leave(Keyword::Break, span)?,
            C::Continue => self.leave(Keyword::Continue, span)?,
            C::Return(value) => self.return_statement(value.as_ref(), span)?,
            C::Barrier(operands) => self.barrier(operands)?,
            C::Unsupported(what) => return unsupported(span, what),
        }
        Ok(())
    }

    pub(super) fn scoped<T>(&mut self, span: Span, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scopes.array_count();
        let result = lower(self);
        let frees = self.scopes.close(outer, span);
        if !self.code.has_left() {
            self.code.append(frees);
        }
        result
    }

    fn statements(&mut self, statements: &[ast::Stmt]) {
        let mut rest = statements;
        while let [first, tail @ ..] = rest {
            if self.code.has_left() && !first.has_label {
                rest = tail;
            } else if let Some((block, count)) = last_words(self, rest) {
                self.comments.before(&mut self.code, first.span);
                self.code.append(block);
                rest = &rest[count..];
            } else {
                self.commented_statement(first);
                rest = tail;
            }
        }
    }

    pub(super) fn block(&mut self, source: &ast::Stmt) -> Block {
        let outer = self.code.open_block();
        self.sequenced(|this| match source.kind {
            C::Block(_) | C::If(..) => this.statement(source),
            _ => this.commented_statement(source),
        });
        self.code.close_block(outer)
    }

    /// Lowers a branch or a loop's body, and opens it with the comments left between it and `start`.
    pub(super) fn branch_after(&mut self, start: u32, source: &ast::Stmt) -> Block {
        let comments = comments_between(&mut self.code, source.span.file, start, source.span.start);
        let mut branch = self.block(source);
        // A comment between `else` and `if` would part them.
        let opened = match (&source.kind, &mut branch[..]) {
            (
                C::If(..),
                [
                    Stmt {
                        kind: StmtKind::If(_, then, _),
                        ..
                    },
                ],
            ) => then,
            _ => &mut branch,
        };
        opened.splice(0..0, comments);
        branch
    }

    /// `({ …; value; })`
    pub(super) fn statement_expression(&mut self, block: &ast::Stmt, ty: &CType) -> Lowered<Expr> {
        let span = block.span;
        let (C::Block(statements), false) = (&block.kind, *ty == CType::Void) else {
            self.sequenced(|this| this.statement(block));
            return Ok(nothing(span));
        };
        let [
            before @ ..,
            ast::Stmt {
                kind: C::Expr(last),
                ..
            },
        ] = &statements[..]
        else {
            return unsupported(
                span,
                "a statement expression that ends in a label or an empty statement",
            );
        };
        self.sequenced(|this| {
            this.scoped(span, |this| {
                this.statements(before);
                let value = this.unsettled_for(last, ty)?;
                Ok(this.code.snapshot("value", value))
            })
        })
    }

    fn declare(
        &mut self,
        variable: VariableRef,
        initialiser: Option<&ast::Expr>,
        span: Span,
    ) -> Lowered<()> {
        let source = &self.code.locals.variables()[variable];
        if let CType::VariableArray(..) = source.ty {
            let pointer = self.code.variable(variable, span)?;
            let memory = variable_arrays::allocate(&mut self.code, source, span)?;
            self.scopes.add_array(pointer.clone());
            return self.store(Object::Place(pointer), memory);
        }
        let Some(initialiser) = initialiser else {
            return Ok(());
        };
        self.full_expression(|this| {
            let place = this.code.variable(variable, span)?;
            let start = this.code.position();
            let value = this.initial_value(initialiser, &source.ty)?;
            if matches!(initialiser.kind, ast::ExprKind::List(_))
                && may_read(&place, &this.code.statements()[start..], &value)
            {
                return unsupported(span, "an initialiser list that reads its own variable");
            }
            this.store(Object::Place(place.clone()), value)?;
            if source.is_volatile {
                observe_store(&mut this.code, place, span);
            }
            Ok(())
        })
    }

    fn barrier(&mut self, operands: &[ast::Expr]) -> Lowered<()> {
        if operands.is_empty() {
            keep_last_fill(&mut self.code);
        }
        for operand in operands {
            let value = self.sequenced(|this| this.value(operand))?;
            observe_operand(&mut self.code, value, operand.span);
        }
        Ok(())
    }

    fn leave(&mut self, keyword: Keyword, span: Span) -> Lowered<()> {
        let Some(jump) = self.scopes.leave(keyword, span) else {
            return unsupported(span, "a jump out of a loop's own header");
        };
        self.code.append(jump);
        Ok(())
    }

    fn return_statement(&mut self, source: Option<&ast::Expr>, span: Span) -> Lowered<()> {
        let result = self.result.clone();
        let mut value = match source {
            Some(source) if result == Type::Void => self.effect(source).map(|()| None)?,
            Some(source) => Some(self.sequenced(|this| this.value_as(source, &result))?),
            None => (result != Type::Void).then(|| Expr::zero(result, span)),
        };
        let frees = self.scopes.frees_on_return(span);
        if !frees.is_empty() {
            value = value.map(|value| self.code.stable("result", value));
            self.code.append(frees);
        }
        self.code.emit(StmtKind::Return(value), span);
        Ok(())
    }
}

/// Compilers store the items of a list one by one, so `{1, a[0]}` sees the first. We store them
/// together. Only taking the variable's address means the same both ways.
fn may_read(variable: &Place, statements: &[Stmt], value: &Expr) -> bool {
    let mut found = false;
    let mut search = |user: &Expr| {
        if matches!(
            user.kind,
            ExprKind::Read(_) | ExprKind::Call(..) | ExprKind::Memory(..)
        ) {
            user.walk(&mut |part| {
                found |= matches!(&part.kind, ExprKind::Read(place) | ExprKind::AddressOf(place)
                    if place.base().kind == variable.kind)
            });
        }
    };
    walk_expressions(statements, &mut search);
    value.walk(&mut search);
    found
}
