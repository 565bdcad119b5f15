//! Expressions other than pointers.

use super::body::Body;
use super::types::number_name;
use super::*;
use crate::minic::{ExprKind, LogicalOp, MemoryOp, Overflow, Primitive, Type};
use crate::plan::Form;

pub fn comparison(op: c::CompareOp) -> BinaryOp {
    match op {
        c::CompareOp::Equal => BinaryOp::Equal,
        c::CompareOp::NotEqual => BinaryOp::NotEqual,
        c::CompareOp::Less => BinaryOp::Less,
        c::CompareOp::LessOrEqual => BinaryOp::LessOrEqual,
        c::CompareOp::Greater => BinaryOp::Greater,
        c::CompareOp::GreaterOrEqual => BinaryOp::GreaterOrEqual,
    }
}

fn arithmetic(op: c::BinaryOp, left: Expr, right: Expr) -> Expr {
    let op = match op {
        c::BinaryOp::Add(Overflow::Wraps) => return method(left, "wrapping_add", vec![right]),
        c::BinaryOp::Subtract(Overflow::Wraps) => return method(left, "wrapping_sub", vec![right]),
        c::BinaryOp::Multiply(Overflow::Wraps) => return method(left, "wrapping_mul", vec![right]),
        c::BinaryOp::Add(Overflow::Never) => BinaryOp::Add,
        c::BinaryOp::Subtract(Overflow::Never) => BinaryOp::Subtract,
        c::BinaryOp::Multiply(Overflow::Never) => BinaryOp::Multiply,
        c::BinaryOp::Divide => BinaryOp::Divide,
        c::BinaryOp::Remainder => BinaryOp::Remainder,
        c::BinaryOp::And => BinaryOp::BitAnd,
        c::BinaryOp::Or => BinaryOp::BitOr,
        c::BinaryOp::Xor => BinaryOp::BitXor,
        c::BinaryOp::ShiftLeft => BinaryOp::ShiftLeft,
        c::BinaryOp::ShiftRight => BinaryOp::ShiftRight,
    };
    binary(op, left, right)
}

impl<'a> Body<'_, 'a> {
    pub fn value(&mut self, expr: &'a c::Expr) -> Expr {
        self.value_in(expr, &Form::Counted)
    }

    /// `content` is the form that its pointers take, if it is one or an array of them.
    pub fn value_in(&mut self, expr: &'a c::Expr, content: &Form) -> Expr {
        if let Some(&outcome) = self.variant.facts.outcomes.get(expr) {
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
                self.held(pointer, &expr.ty, content)
            }
            ExprKind::Zero => self.generator.zero(&expr.ty, content),
            ExprKind::Aggregate(parts) => {
                let mut values = Vec::new();
                for (index, part) in parts.iter().enumerate() {
                    values.push(match expr.ty {
                        Type::Record(record) => {
                            self.value_in(part, &self.plan.forms.field(FieldId { record, index }))
                        }
                        _ => self.value_in(part, content),
                    });
                }
                self.generator
                    .aggregate(&expr.ty, content, values, &|generator, ty| {
                        generator.zero(ty, content)
                    })
            }
            _ => self.evaluated(expr),
        }
    }

    /// The expression as it is written, even if its outcome is known.
    pub fn evaluated(&mut self, expr: &'a c::Expr) -> Expr {
        match &expr.kind {
            ExprKind::Literal(literal) => types::literal(*literal, &expr.ty),
            ExprKind::Constant(constant) => path(&self.generator.names.constants[constant.index()]),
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
                self.value_by_cases(&[left, right], |this| this.compare(*op, left, right))
            }
            ExprKind::Compare(op, left, right) => {
                binary(comparison(*op), self.value(left), self.value(right))
            }
            ExprKind::Logical(op, left, right) => self.logical(*op, left, right),
            ExprKind::Conditional(condition, then, otherwise) => match self.value(condition) {
                Expr::Bool(holds) if self.variant.facts.outcomes.get(condition).is_some() => {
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
            ExprKind::Difference(left, right) => {
                self.value_by_cases(&[left, right], |this| this.difference(left, right))
            }
            ExprKind::Address(pointer) => self.value_by_cases(&[pointer], |this| {
                let pointer = this.pointer(pointer);
                this.address(pointer)
            }),
            ExprKind::Call(..) => self.call(expr),
            ExprKind::Memory(MemoryOp::Compare, arguments) => self
                .value_by_cases(&[&arguments[0], &arguments[1]], |this| {
                    this.compare_memory(arguments)
                }),
            ExprKind::Memory(MemoryOp::Runtime(op), arguments) => self.runtime(*op, arguments),
            ExprKind::Memory(MemoryOp::External(index), operands) => {
                self.external(*index, operands)
            }
            ExprKind::Primitive(primitive, operands) => self.primitive(*primitive, operands),
            ExprKind::Zero
            | ExprKind::Aggregate(_)
            | ExprKind::AddressOf(_)
            | ExprKind::Offset(..)
            | ExprKind::Memory(..) => self.value(expr),
        }
    }

    fn logical(&mut self, op: LogicalOp, left: &'a c::Expr, right: &'a c::Expr) -> Expr {
        let first = self.value(left);
        match self.variant.facts.outcomes.get(left) {
            Some(&holds) if holds == (op == LogicalOp::Or) => first,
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
        let mut operands: Vec<_> = operands.iter().map(|operand| self.value(operand)).collect();
        self.generator.needs_std |= matches!(primitive, Primitive::Std(_));
        match primitive {
            Primitive::Math(name) => call(&format!("math::{name}"), operands),
            Primitive::Core(name) | Primitive::Std(name) => {
                method(operands.remove(0), name, operands)
            }
        }
    }
}
