//! Lowers expressions for their values. Their side effects are emitted as statements first.

use super::Walker;
use super::calls::call;
use super::initialisers::shaped;
use crate::clang::ast::{self, CType, ExprKind as C, NameRef};
use crate::lower::emit::Emitter;
use crate::lower::emit::aggregates::{NOT_STATIC, assemble};
use crate::lower::emit::convert::{
    as_seen_here, common_type, convert, convert_c, fold_made_pointers,
};
use crate::lower::emit::objects::Object;
use crate::lower::emit::operators::{arithmetic, comparison, unary};
use crate::lower::emit::variable_arrays::variable_size;
use crate::lower::emit::variadic::next_argument;
use crate::lower::evaluator::Evaluator;
use crate::lower::fold;
use crate::lower::indirect::tag_of;
use crate::lower::refusal::{Lowered, Refusal, unsupported};
use crate::minic::build::*;
use crate::minic::*;

/// A longer `a || b || …` goes on in another statement, or rustc's stack would overflow.
const LONGEST_CONDITION: usize = 200;

impl<'b, 'a> Evaluator<'b, 'a> for Walker<'b, 'a> {
    fn code(&mut self) -> &mut Emitter<'b, 'a> {
        &mut self.code
    }

    fn unsettled(&mut self, source: &ast::Expr) -> Lowered<Expr> {
        let span = source.span;
        let mut value = match &source.kind {
            C::Int(number, notation) => match self.code.ty(&source.ty, span)? {
                ty @ Type::Pointer(_) => Expr::zero(ty, span),
                ty => self.code.cast(
                    integer_in(*number, *notation, Type::Int(IntType::I128), span),
                    &ty,
                ),
            },
            C::Float(number) => expr(
                ExprKind::Literal(Literal::Float(*number)),
                self.code.ty(&source.ty, span)?,
                span,
            ),
            C::Named(name, inner) => self.named(*name, inner)?,
            C::Function(function) => tag_of(self.code.cx, *function, span)?,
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
                as_seen_here(&mut self.code, address, &source.ty)?
            }
            C::Unary(op, operand) => {
                let value = self.operand(operand)?;
                unary(&mut self.code, *op, value, &source.ty)?
            }
            C::LogicalNot(operand) => not(self.condition(operand)?),
            C::Binary(op, left, right) => {
                if left.ty.signature().is_some() || right.ty.signature().is_some() {
                    return unsupported(left.span, "arithmetic on a function pointer");
                }
                let operands = self.operands(left, right)?;
                arithmetic(&mut self.code, *op, operands, &source.ty)?
            }
            C::Compare(op, left, right) => {
                let operands = self.operands(left, right)?;
                comparison(&mut self.code, *op, operands)?
            }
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
                let mut value = self.unsettled(operand)?;
                // A pointer that is made of a number may be refused later, and at the cast.
                if source.ty.is_data_pointer() && !value.ty.is_pointer() {
                    value.span = span;
                }
                let converted = convert_c(&mut self.code, value, &operand.ty, &source.ty);
                converted.map_err(|refusal| Refusal { span, ..*refusal })?
            }
            C::Call(callee, arguments) => call(self, source, callee, arguments, true)?,
            C::List(_) => self.initial_value(source, &source.ty)?,
            C::Statements(block) => self.statement_expression(block, &source.ty)?,
            C::SizeOf(ty) => variable_size(&mut self.code, ty, span)?,
            C::VaArg(list) => {
                let list = self.argument_list(list)?;
                next_argument(&mut self.code, list, &source.ty, span)?
            }
            C::Unsupported(what) => return unsupported(span, what),
        };
        value.span = span;
        Ok(value)
    }

    fn effect(&mut self, source: &ast::Expr) -> Lowered<()> {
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
                    let result = call(this, source, callee, arguments, false)?;
                    this.code.discard(result);
                }
                _ => {
                    let value = this.unsettled(source)?;
                    this.code.discard(value);
                }
            }
            Ok(())
        })
    }

    fn place(&mut self, source: &ast::Expr) -> Lowered<Place> {
        match self.object(source)? {
            Object::Place(place) => Ok(place),
            Object::Bits(_) => unsupported(source.span, "the address of a bit-field"),
        }
    }

    fn free_on_return(&mut self, pointer: Place) {
        self.scopes.add_alloca(pointer);
    }
}

impl Walker<'_, '_> {
    pub(super) fn condition(&mut self, source: &ast::Expr) -> Lowered<Expr> {
        Ok(truth(self.value(source)?))
    }

    /// The result need not be settled.
    pub(super) fn initial_value(&mut self, source: &ast::Expr, ty: &CType) -> Lowered<Expr> {
        if !matches!(source.kind, C::List(_)) && !ty.is_array() {
            return self.unsettled_for(source, ty);
        }
        let parts = self.sequenced(|this| shaped(this, source, ty))?;
        assemble(&mut self.code, parts, ty, source.span)
    }

    pub(super) fn static_value(&mut self, source: &ast::Expr, ty: &CType) -> Lowered<Expr> {
        let mut value = self.initial_value(source, ty)?;
        fold::fold(self.code.program(), &mut value);
        fold_made_pointers(self.code.program(), &mut value);
        fold::fold_addresses(self.code.program(), &mut value);
        match self.code.statements().is_empty() && fold::is_static(self.code.program(), &value) {
            true => Ok(value),
            false => unsupported(source.span, NOT_STATIC),
        }
    }

    fn named(&mut self, name: NameRef, source: &ast::Expr) -> Lowered<Expr> {
        let start = self.code.position();
        let mut value = self.unsettled(source)?;
        let Some(mut literal) =
            fold::evaluate(self.code.program(), &value).filter(|_| self.code.position() == start)
        else {
            return Ok(value);
        };
        if let (Literal::Bool(truth), CType::Int(int)) = (literal, &source.ty) {
            (literal, value.ty) = (
                Literal::Int(truth.into(), Notation::Decimal),
                Type::Int(*int),
            );
        }
        value.kind =
            ExprKind::Constant(self.code.cx.items.constant(name, value.ty.clone(), literal));
        Ok(value)
    }

    fn logical(&mut self, op: LogicalOp, left: &ast::Expr, right: &ast::Expr) -> Lowered<Expr> {
        let span = left.span;
        let decisive = op == LogicalOp::Or;
        let first = self.sequenced(|this| this.condition(left))?;
        match self.code.known_value(&first) {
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
            if self.code.known_value(&second) == Some(decisive.into()) {
                self.code.discard(first);
                return Ok(boolean(decisive, span));
            }
            return Ok(expr(
                ExprKind::Logical(op, Box::new(first), Box::new(second)),
                Type::Bool,
                span,
            ));
        }
        let result = self.code.temporary("condition", Type::Bool, span);
        self.code.store(result.clone(), first);
        block.push(assignment(result.clone(), second, right.span));
        let goes_on = if decisive {
            not(Expr::read(result.clone()))
        } else {
            Expr::read(result.clone())
        };
        self.code.push(if_then(goes_on, block, span));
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
            tested = self.code.snapshot("value", tested);
        }
        let kept = then.is_none().then(|| tested.clone());
        let condition = truth(tested);
        let arm = |this: &mut Self, source: &ast::Expr| match ty.is_number() {
            true => this.operand(source),
            false => this.unsettled_for(source, ty),
        };
        let first_arm = |this: &mut Self| match (then, kept) {
            (Some(then), _) => arm(this, then),
            (None, kept) => convert_c(&mut this.code, kept.unwrap_or(nothing(span)), &test.ty, ty),
        };
        if let Some(known) = self.code.known_value(&condition) {
            let chosen = self.sequenced(|this| {
                if known != 0 {
                    first_arm(this)
                } else {
                    arm(this, otherwise)
                }
            })?;
            let ty = common_type(&mut self.code, ty, &[&chosen])?;
            return convert(&mut self.code, chosen, &ty);
        }

        let (mut then_block, then) = self.nested(first_arm)?;
        let (mut else_block, otherwise) = self.nested(|this| arm(this, otherwise))?;
        let ty = common_type(&mut self.code, ty, &[&then, &otherwise])?;
        let (then, otherwise) = (
            convert(&mut self.code, then, &ty)?,
            convert(&mut self.code, otherwise, &ty)?,
        );
        if then_block.is_empty() && else_block.is_empty() && !self.code.program().holds_pointer(&ty)
        {
            return Ok(choice(condition, then, otherwise));
        }
        let result = self.code.temporary("chosen", ty, span);
        for (block, value) in [(&mut then_block, then), (&mut else_block, otherwise)] {
            let span = value.span;
            block.push(assignment(result.clone(), value, span));
        }
        self.code
            .emit(StmtKind::If(condition, then_block, else_block), span);
        Ok(Expr::read(result))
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
        if let Some(known) = self.code.known_value(&condition) {
            return arm(self, if known != 0 { then } else { otherwise });
        }
        let (then, ()) = self.nested(|this| arm(this, then))?;
        let (otherwise, ()) = self.nested(|this| arm(this, otherwise))?;
        self.code.branch(condition, then, otherwise, test.span);
        Ok(())
    }
}
