//! Lowers expressions for their values. Their side effects are emitted as statements first.

use super::body::Builder;
use super::fold;
use super::refusal::{Lowered, Refusal, unsupported};
use crate::clang::ast::{self, CType, ExprKind as C, NameRef};
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

/// A longer `a || b || …` goes on in another statement, or rustc's stack would overflow.
const LONGEST_CONDITION: usize = 200;

impl Builder<'_, '_> {
    pub fn value(&mut self, source: &ast::Expr) -> Lowered<Expr> {
        let value = self.unsettled(source)?;
        Ok(self.settle(value))
    }

    pub fn value_as(&mut self, source: &ast::Expr, ty: &Type) -> Lowered<Expr> {
        let value = self.unsettled_as(source, ty)?;
        Ok(self.settle(value))
    }

    pub fn condition(&mut self, source: &ast::Expr) -> Lowered<Expr> {
        Ok(truth(self.value(source)?))
    }

    /// Converts as an assignment to an object of the C type `ty` does.
    pub fn unsettled_for(&mut self, source: &ast::Expr, ty: &CType) -> Lowered<Expr> {
        let value = self.unsettled(source)?;
        self.convert_c(value, &source.ty, ty)
    }

    pub fn unsettled_as(&mut self, source: &ast::Expr, ty: &Type) -> Lowered<Expr> {
        let value = self.unsettled(source)?;
        let value = self.extend_char(value, &source.ty, ty);
        self.convert(value, ty)
    }

    /// Like `value`, but the result may be a call that has to be assigned to a local.
    pub fn unsettled(&mut self, source: &ast::Expr) -> Lowered<Expr> {
        let span = source.span;
        let mut value = match &source.kind {
            C::Int(number, notation) => match self.ty(&source.ty, span)? {
                ty @ Type::Pointer(_) => Expr::zero(ty, span),
                ty => self.cast(
                    integer_in(*number, *notation, Type::Int(IntType::I128), span),
                    &ty,
                ),
            },
            C::Float(number) => expr(
                ExprKind::Literal(Literal::Float(*number)),
                self.ty(&source.ty, span)?,
                span,
            ),
            C::Named(name, inner) => self.named(*name, inner)?,
            C::Function(function) => self.cx.tag(*function, span)?,
            C::Deref(pointer) if matches!(source.ty, CType::Function(_)) => self.value(pointer)?,
            C::AddressOf(function) if matches!(function.ty, CType::Function(_)) => {
                self.value(function)?
            }
            C::CompoundLiteral(list) if !source.ty.is_array() => {
                self.initial_value(list, &source.ty)?
            }
            C::String(_)
            | C::Variable(_)
            | C::Global(_)
            | C::Member(..)
            | C::Index(..)
            | C::Deref(_)
            | C::CompoundLiteral(_) => self.load(source)?,
            C::AddressOf(object) => {
                let address = address_of(self.place(object)?);
                self.as_seen_here(address, &source.ty)?
            }
            C::Unary(op, operand) => self.unary(*op, operand, &source.ty)?,
            C::LogicalNot(operand) => not(self.condition(operand)?),
            C::Binary(op, left, right) => self.arithmetic(*op, left, right, &source.ty)?,
            C::Compare(op, left, right) => self.comparison(*op, left, right)?,
            C::Logical(op, left, right) => self.logical(*op, left, right)?,
            C::Comma(left, right) => {
                self.effect(left)?;
                self.unsettled(right)?
            }
            C::Assign(assignment) => self.assignment(assignment, true)?,
            C::Conditional(..) | C::Cast { .. } if source.ty == CType::Void => {
                self.effect(source)?;
                nothing(span)
            }
            C::Conditional(condition, then, otherwise) => {
                self.conditional(condition, then.as_deref(), otherwise, &source.ty)?
            }
            C::Cast { operand, .. } => {
                let value = self.unsettled(operand)?;
                let converted = self.convert_c(value, &operand.ty, &source.ty);
                converted.map_err(|refusal| Refusal { span, ..*refusal })?
            }
            C::Call(callee, arguments) => self.call(source, callee, arguments, true)?,
            C::List(_) => self.initial_value(source, &source.ty)?,
            C::Statements(block) => self.statement_expression(block, &source.ty)?,
            C::SizeOf(ty) => self.variable_size(ty, span)?,
            C::VaArg(list) => self.next_argument(list, &source.ty, span)?,
            C::Unsupported(what) => return unsupported(span, what),
        };
        value.span = span;
        Ok(value)
    }

    fn named(&mut self, name: NameRef, source: &ast::Expr) -> Lowered<Expr> {
        let start = self.out.len();
        let mut value = self.unsettled(source)?;
        let Some(mut literal) =
            fold::evaluate(&self.cx.program, &value).filter(|_| self.out.len() == start)
        else {
            return Ok(value);
        };
        if let (Literal::Bool(truth), CType::Int(int)) = (literal, &source.ty) {
            (literal, value.ty) = (
                Literal::Int(truth.into(), Notation::Decimal),
                Type::Int(*int),
            );
        }
        value.kind = ExprKind::Constant(self.cx.constant(name, value.ty.clone(), literal));
        Ok(value)
    }

    fn logical(&mut self, op: LogicalOp, left: &ast::Expr, right: &ast::Expr) -> Lowered<Expr> {
        let span = left.span;
        let decisive = op == LogicalOp::Or;
        let first = self.sequenced(|this| this.condition(left))?;
        match self.known_value(&first) {
            Some(known) if (known != 0) == decisive => return Ok(boolean(decisive, span)),
            Some(_) => return self.sequenced(|this| this.condition(right)),
            None => {}
        }
        let (mut block, second) = self.nested(|this| this.condition(right))?;
        let mut chain = std::iter::successors(Some(&first), |link| match &link.kind {
            ExprKind::Logical(_, left, _) => Some(left),
            _ => None,
        });
        if block.is_empty() && chain.nth(LONGEST_CONDITION).is_none() {
            if self.known_value(&second) == Some(decisive.into()) {
                self.discard(first);
                return Ok(boolean(decisive, span));
            }
            return Ok(expr(
                ExprKind::Logical(op, Box::new(first), Box::new(second)),
                Type::Bool,
                span,
            ));
        }
        let result = self.temporary("condition", Type::Bool, span);
        self.store(result.clone(), first);
        block.push(assignment(result.clone(), second, right.span));
        let goes_on = if decisive {
            not(Expr::read(result.clone()))
        } else {
            Expr::read(result.clone())
        };
        self.out.push(if_then(goes_on, block, span));
        Ok(Expr::read(result))
    }

    fn conditional(
        &mut self,
        test: &ast::Expr,
        then: Option<&ast::Expr>,
        otherwise: &ast::Expr,
        ty: &CType,
    ) -> Lowered<Expr> {
        let span = test.span;
        let mut tested = self.sequenced(|this| this.value(test))?;
        if then.is_none() {
            tested = self.snapshot("value", tested);
        }
        let kept = then.is_none().then(|| tested.clone());
        let condition = truth(tested);
        let arm = |this: &mut Self, source: &ast::Expr| match ty.is_number() {
            true => this.operand(source),
            false => this.unsettled_for(source, ty),
        };
        let first_arm = |this: &mut Self| match (then, kept) {
            (Some(then), _) => arm(this, then),
            (None, kept) => this.convert_c(kept.unwrap_or(nothing(span)), &test.ty, ty),
        };
        if let Some(known) = self.known_value(&condition) {
            let chosen = self.sequenced(|this| {
                if known != 0 {
                    first_arm(this)
                } else {
                    arm(this, otherwise)
                }
            })?;
            let ty = self.common_type(ty, &[&chosen])?;
            return self.convert(chosen, &ty);
        }

        let (mut then_block, then) = self.nested(first_arm)?;
        let (mut else_block, otherwise) = self.nested(|this| arm(this, otherwise))?;
        let ty = self.common_type(ty, &[&then, &otherwise])?;
        let (then, otherwise) = (self.convert(then, &ty)?, self.convert(otherwise, &ty)?);
        if then_block.is_empty() && else_block.is_empty() && !self.cx.program.holds_pointer(&ty) {
            return Ok(choice(condition, then, otherwise));
        }
        let result = self.temporary("chosen", ty, span);
        for (block, value) in [(&mut then_block, then), (&mut else_block, otherwise)] {
            let span = value.span;
            block.push(assignment(result.clone(), value, span));
        }
        self.emit(StmtKind::If(condition, then_block, else_block), span);
        Ok(Expr::read(result))
    }

    /// Lowers an expression whose value nothing uses.
    pub fn effect(&mut self, source: &ast::Expr) -> Lowered<()> {
        self.full_expression(|this| {
            match &source.kind {
                C::Variable(_) | C::Global(_) | C::Function(_) | C::Int(..) | C::String(_) => {}
                C::Cast { operand, .. }
                | C::Named(_, operand)
                | C::Deref(operand)
                | C::Member(operand, _) => this.effect(operand)?,
                C::Comma(left, right) => {
                    this.effect(left)?;
                    this.effect(right)?;
                }
                C::Assign(assignment) => drop(this.assignment(assignment, false)?),
                C::Statements(block) => this.sequenced(|this| this.statement(block)),
                C::Logical(LogicalOp::And, left, right) => {
                    this.branch_for_effect(left, Some(right), None)?
                }
                C::Logical(LogicalOp::Or, left, right) => {
                    this.branch_for_effect(left, None, Some(right))?
                }
                C::Conditional(test, then, otherwise) => {
                    this.branch_for_effect(test, then.as_deref(), Some(otherwise))?
                }
                C::Call(callee, arguments) => {
                    let result = this.call(source, callee, arguments, false)?;
                    this.discard(result);
                }
                _ => {
                    let value = this.unsettled(source)?;
                    this.discard(value);
                }
            }
            Ok(())
        })
    }

    fn branch_for_effect(
        &mut self,
        test: &ast::Expr,
        then: Option<&ast::Expr>,
        otherwise: Option<&ast::Expr>,
    ) -> Lowered<()> {
        let condition = self.sequenced(|this| this.condition(test))?;
        let arm =
            |this: &mut Self, arm: Option<&ast::Expr>| arm.map_or(Ok(()), |arm| this.effect(arm));
        if let Some(known) = self.known_value(&condition) {
            return arm(self, if known != 0 { then } else { otherwise });
        }
        let (then, ()) = self.nested(|this| arm(this, then))?;
        let (otherwise, ()) = self.nested(|this| arm(this, otherwise))?;
        self.branch(condition, then, otherwise, test.span);
        Ok(())
    }

    pub fn branch(&mut self, condition: Expr, then: Block, otherwise: Block, span: Span) {
        match (then.is_empty(), otherwise.is_empty()) {
            (true, true) => self.discard(condition),
            (true, false) => self.emit(StmtKind::If(not(condition), otherwise, then), span),
            (false, _) => self.emit(StmtKind::If(condition, then, otherwise), span),
        }
    }
}
