//! Lowers statements. Jumps to labels are left for `structure` to remove.

use super::body::{Builder, Exit};
use super::place::Object;
use super::refusal::{Lowered, unsupported};
use crate::clang::ast::{self, CType, StmtKind as C, Target, VariableRef};
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

impl Builder<'_, '_> {
    /// Reports a refusal and goes on, so that one build shows them all.
    pub fn statement(&mut self, source: &ast::Stmt) {
        if let Err(refusal) = self.try_statement(source) {
            self.cx.report(*refusal);
        }
    }

    fn try_statement(&mut self, source: &ast::Stmt) -> Lowered<()> {
        let span = source.span;
        match &source.kind {
            C::Empty => {}
            C::Expr(value) => self.effect(value)?,
            C::Block(statements) => self.scoped(span, |this| {
                this.statements(statements);
                this.closing_comments(span);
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
                self.comments_before(span);
                self.comments_between(span.file, span.start, inner.span.start);
                self.commented_statement(inner);
            }
            C::Goto(name) => {
                let label = self.named_label(name);
                self.emit(StmtKind::Break(label), span);
            }
            C::Break | C::Continue => {
                let exits = if matches!(source.kind, C::Break) {
                    &mut self.breaks
                } else {
                    &mut self.continues
                };
                let Some(exit) = exits.last_mut() else {
                    return unsupported(span, "a jump out of a loop's own header");
                };
                exit.is_used = true;
                let (jump, arrays) = (exit.jump.clone(), exit.arrays);
                self.free_arrays(arrays, span);
                self.emit(jump, span);
            }
            C::Return(value) => self.return_statement(value.as_ref(), span)?,
            C::Barrier(operands) => self.barrier(operands)?,
            C::Unsupported(what) => return unsupported(span, what),
        }
        Ok(())
    }

    pub fn scoped<T>(&mut self, span: Span, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.arrays.len();
        let result = lower(self);
        if !self.has_left() {
            self.free_arrays(outer, span);
        }
        self.arrays.truncate(outer);
        result
    }

    /// Whether the last statement was a jump.
    pub fn has_left(&self) -> bool {
        let last = self
            .out
            .iter()
            .rfind(|last| is_code(last))
            .map(|last| &last.kind);
        matches!(
            last,
            Some(
                StmtKind::Break(_)
                    | StmtKind::Continue(_)
                    | StmtKind::Return(_)
                    | StmtKind::Stop(_)
            )
        )
    }

    fn statements(&mut self, statements: &[ast::Stmt]) {
        let mut rest = statements;
        while let [first, tail @ ..] = rest {
            if self.has_left() && !first.has_label {
                rest = tail;
            } else if let Some(after) = self.last_words(rest) {
                rest = after;
            } else {
                self.commented_statement(first);
                rest = tail;
            }
        }
    }

    pub fn block(&mut self, source: &ast::Stmt) -> Block {
        let outer = std::mem::take(&mut self.out);
        self.sequenced(|this| match source.kind {
            C::Block(_) | C::If(..) => this.statement(source),
            _ => this.commented_statement(source),
        });
        std::mem::replace(&mut self.out, outer)
    }

    /// `({ …; value; })`
    pub fn statement_expression(&mut self, block: &ast::Stmt, ty: &CType) -> Lowered<Expr> {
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
                Ok(this.snapshot("value", value))
            })
        })
    }

    fn declare(
        &mut self,
        variable: VariableRef,
        initialiser: Option<&ast::Expr>,
        span: Span,
    ) -> Lowered<()> {
        let ty = &self.variables[variable].ty;
        if let CType::VariableArray(..) = ty {
            let id = self.variable(variable, span)?;
            let mut bytes = self.variable_size(ty, span)?;
            let source = &self.variables[variable];
            if let Some(asked) = self
                .cx
                .ast
                .alignments
                .get(&(source.span, source.name.clone()))
            {
                self.check_alignment(size(asked.bytes, span));
                // Memory that C may see is aligned by its size.
                if !self.cx.ast.roles.is_all_translated() {
                    bytes = method(
                        "next_multiple_of",
                        vec![bytes, size(asked.bytes, span)],
                        Type::USIZE,
                    );
                }
            }
            self.arrays.push(id);
            return self.assign(Object::Place(self.local(id, span)), allocation(bytes));
        }
        let Some(initialiser) = initialiser else {
            return Ok(());
        };
        self.full_expression(|this| {
            let id = this.variable(variable, span)?;
            let start = this.out.len();
            let value = this.initial_value(initialiser, ty)?;
            if matches!(initialiser.kind, ast::ExprKind::List(_))
                && may_read(id, &this.out[start..], &value)
            {
                return unsupported(span, "an initialiser list that reads its own variable");
            }
            let place = this.local(id, span);
            this.assign(Object::Place(place.clone()), value)?;
            if this.variables[variable].is_volatile {
                this.observe_store(place, span);
            }
            Ok(())
        })
    }

    /// A refused condition counts as unknown, so that the code under it is checked too.
    pub fn test(&mut self, source: &ast::Expr) -> Expr {
        self.sequenced(|this| this.condition(source))
            .unwrap_or_else(|refusal| {
                self.cx.report(*refusal);
                Expr::read(self.temporary("refused", Type::Bool, source.span))
            })
    }

    fn if_statement(
        &mut self,
        test: &ast::Expr,
        then: &ast::Stmt,
        otherwise: Option<&ast::Stmt>,
        span: Span,
    ) {
        let condition = self.test(test);
        if let Some(known) = self.known_value(&condition) {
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
        self.branch(condition, then, otherwise, span);
    }

    pub fn exit(&self, jump: StmtKind) -> Exit {
        Exit {
            jump,
            arrays: self.arrays.len(),
            is_used: false,
        }
    }

    fn named_label(&mut self, name: &str) -> Label {
        *self
            .named_labels
            .entry(name.to_owned())
            .or_insert_with(|| self.labels.target())
    }

    fn mark(&mut self, targets: &[Target], span: Span) -> Lowered<()> {
        let mut case_label = None;
        for target in targets {
            let label = match target {
                Target::Name(name) => self.named_label(name),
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
            self.out.push(super::structure::marker(label, span));
        }
        Ok(())
    }

    fn return_statement(&mut self, source: Option<&ast::Expr>, span: Span) -> Lowered<()> {
        let result = self.result.clone();
        let mut value = match source {
            Some(source) if result == Type::Void => self.effect(source).map(|()| None)?,
            Some(source) => Some(self.sequenced(|this| this.value_as(source, &result))?),
            None => (result != Type::Void).then(|| Expr::zero(result, span)),
        };
        if !self.arrays.is_empty() || !self.frame.is_empty() {
            value = value.map(|value| self.stable("result", value));
            self.free_arrays(0, span);
            self.free_frame(span);
        }
        self.emit(StmtKind::Return(value), span);
        Ok(())
    }
}

/// Compilers store the items of a list one by one, so `{1, a[0]}` sees the first. We store them
/// together. Only taking the variable's address means the same both ways.
fn may_read(variable: LocalId, statements: &[Stmt], value: &Expr) -> bool {
    let mut found = false;
    let mut search = |user: &Expr| {
        if matches!(
            user.kind,
            ExprKind::Read(_) | ExprKind::Call(..) | ExprKind::Memory(..)
        ) {
            user.walk(&mut |part| {
                found |= matches!(&part.kind, ExprKind::Read(place) | ExprKind::AddressOf(place)
                    if place.base().kind == PlaceKind::Local(variable))
            });
        }
    };
    walk_expressions(statements, &mut search);
    value.walk(&mut search);
    found
}
