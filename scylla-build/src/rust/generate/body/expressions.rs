//! Expressions other than pointers, and the arguments of calls.

use super::Body;
use super::runtime::runtime_call;
use crate::analysis::FieldId;
use crate::minic::{self as c, ExprKind, LogicalOp, MemoryOp, Overflow, Primitive, Type};
use crate::plan::{Form, Value};
use crate::rust::generate::code::Emit;
use crate::rust::generate::frame::{Plain, Pointer, Position};
use crate::rust::generate::generator::Generator;
use crate::rust::generate::literals::{literal, number_name};
use crate::rust::generate::operators::{arithmetic, comparison};
use crate::rust::generate::types::{DEFAULT_CONTENT, pair_ty};
use crate::rust::syntax::*;

impl<'a> Body<'_, 'a> {
    pub fn value(&mut self, expr: &'a c::Expr) -> Expr {
        self.value_in(expr, DEFAULT_CONTENT)
    }

    pub fn values(&mut self, operands: &'a [c::Expr]) -> Vec<Expr> {
        operands.iter().map(|it| self.value(it)).collect()
    }

    /// `content` is the form that its pointers take, if it is one or an array of them.
    pub fn value_in(&mut self, expr: &'a c::Expr, content: &Form) -> Expr {
        if let Some(outcome) = self.planned.outcome(expr) {
            self.effects(expr);
            return Expr::Bool(outcome);
        }
        if let Some(variant) = self.enum_value(expr) {
            return variant;
        }
        match &expr.kind {
            _ if expr.ty.is_pointer() && *content == Form::Choice => self.chosen(expr),
            _ if expr.ty.is_pointer() => {
                let pointer = self.pointer(expr);
                self.frame.held(pointer, &expr.ty, content)
            }
            ExprKind::Zero => self.frame.generator.zero_in(&expr.ty, content),
            ExprKind::Aggregate(parts) => {
                let mut values = Vec::new();
                for (index, part) in parts.iter().enumerate() {
                    values.push(match expr.ty {
                        Type::Record(record) => {
                            self.value_in(part, &self.types.forms.field(FieldId { record, index }))
                        }
                        _ => self.value_in(part, content),
                    });
                }
                self.frame
                    .generator
                    .aggregate(&expr.ty, content, values, Generator::zero_in)
            }
            _ => self.evaluated(expr),
        }
    }

    /// The expression as it is written, even if its outcome is known.
    pub fn evaluated(&mut self, expr: &'a c::Expr) -> Expr {
        match &expr.kind {
            ExprKind::Literal(it) => literal(*it, &expr.ty),
            ExprKind::Constant(constant) => path(&self.types.names.constants[constant.index()]),
            ExprKind::Read(place) => self.read(place),
            ExprKind::Unary(op, operand) => {
                let operand = self.value(operand);
                match (op, &expr.ty) {
                    (c::UnaryOp::Not, _) => unary(UnaryOp::Not, operand),
                    (c::UnaryOp::Negate(overflow), Type::Int(int))
                        if *overflow == Overflow::Wraps || !int.is_signed() =>
                    {
                        method(operand, "wrapping_neg", Vec::new())
                    }
                    _ => unary(UnaryOp::Negate, operand),
                }
            }
            ExprKind::Binary(op, left, right) => {
                arithmetic(*op, self.value(left), self.value(right))
            }
            ExprKind::Compare(op, left, right) if left.ty.is_pointer() => {
                self.value_by_cases(&[left, right], |this| {
                    let (left, right) = (this.pointer(left), this.pointer(right));
                    this.frame.compare(*op, left, right)
                })
            }
            ExprKind::Compare(op, left, right) => {
                binary(comparison(*op), self.value(left), self.value(right))
            }
            ExprKind::Logical(op, left, right) => self.logical(*op, left, right),
            ExprKind::Conditional(condition, then, otherwise) => match self.value(condition) {
                Expr::Bool(holds) if self.planned.outcome(condition).is_some() => {
                    self.value(if holds { then } else { otherwise })
                }
                condition => {
                    let [then, otherwise] = [then, otherwise].map(|arm| {
                        let (before, value) = self.apart(|this| this.value(arm));
                        valued(before, value)
                    });
                    Expr::If(Box::new(condition), then, Some(otherwise))
                }
            },
            ExprKind::Cast(operand) => cast(self.value(operand), number_name(&expr.ty)),
            ExprKind::Difference(left, right) => self.value_by_cases(&[left, right], |this| {
                let pointee = left.ty.pointee().unwrap_or(&Type::Void);
                let (left, right) = (this.pointer(left), this.pointer(right));
                this.frame.difference(left, right, pointee)
            }),
            ExprKind::Address(pointer) => self.value_by_cases(&[pointer], |this| {
                let pointer = this.pointer(pointer);
                this.frame.address(pointer)
            }),
            ExprKind::Call(..) => self.call(expr),
            ExprKind::Memory(MemoryOp::Compare, arguments) => self
                .value_by_cases(&[&arguments[0], &arguments[1]], |this| {
                    this.compare_memory(arguments)
                }),
            ExprKind::Memory(MemoryOp::Runtime(op), arguments) => {
                runtime_call(self.program, *op, self.values(arguments))
            }
            ExprKind::Memory(MemoryOp::External(index), operands) => {
                self.external(*index, operands)
            }
            ExprKind::Primitive(primitive, operands) => self.primitive(*primitive, operands),
            ExprKind::Zero
            | ExprKind::FromAddress(_)
            | ExprKind::Aggregate(_)
            | ExprKind::AddressOf(_)
            | ExprKind::Offset(..)
            | ExprKind::Memory(..) => self.value(expr),
        }
    }

    pub fn call(&mut self, expr: &'a c::Expr) -> Expr {
        let (ExprKind::Call(_, operands), Some(plan)) = (&expr.kind, self.planned.call(expr))
        else {
            unreachable!("every call that is reached has a plan");
        };
        let callee = self.types.plan.variant(plan.variant);
        let (positions, plain) = (operands.iter().zip(&callee.key.arguments))
            .map(|(operand, inside)| self.argument(operand, inside.as_ref()))
            .unzip();
        self.frame.call(plan, positions, plain)
    }

    /// Where a pointer argument points, and what is passed beside any root.
    fn argument(
        &mut self,
        operand: &'a c::Expr,
        inside: Option<&Value>,
    ) -> (Option<Position>, Option<Plain>) {
        let (position, value, ty) = match inside {
            None => (None, self.value(operand), self.types.ty(&operand.ty)),
            Some(Value::Either(_)) => (None, self.chosen(operand), pair_ty()),
            Some(inside) => match self.pointer(operand) {
                Pointer::At(_, position)
                    if inside.target().is_none_or(|it| it.fixed().is_some()) =>
                {
                    return (Some(position), None);
                }
                Pointer::At(_, position) => (
                    Some(position.clone()),
                    position.flat().value(),
                    named("usize"),
                ),
                Pointer::InHeap(pointer) => {
                    (None, pointer.into_value(), self.types.ty(&operand.ty))
                }
                Pointer::Null | Pointer::Lost => return (None, None),
            },
        };
        (position, Some(Plain { value, ty }))
    }

    fn logical(&mut self, op: LogicalOp, left: &'a c::Expr, right: &'a c::Expr) -> Expr {
        let first = self.value(left);
        match self.planned.outcome(left) {
            Some(holds) if holds == (op == LogicalOp::Or) => first,
            Some(_) => self.value(right),
            None => {
                let op = if op == LogicalOp::Or {
                    BinaryOp::Or
                } else {
                    BinaryOp::And
                };
                binary(op, first, self.self_contained(|this| this.value(right)))
            }
        }
    }

    fn primitive(&mut self, primitive: Primitive, operands: &'a [c::Expr]) -> Expr {
        let mut operands = self.values(operands);
        self.frame.generator.output.needs.std |= matches!(primitive, Primitive::Std(_));
        match primitive {
            Primitive::Math(name) => call(&format!("math::{name}"), operands),
            Primitive::Core(name) | Primitive::Std(name) => {
                method(operands.remove(0), name, operands)
            }
        }
    }
}
