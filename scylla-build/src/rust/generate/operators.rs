//! Rust's operators for C's, and conditions that fold as they are built.

use crate::minic::{self as c, Overflow};
use crate::rust::syntax::*;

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

pub fn arithmetic(op: c::BinaryOp, left: Expr, right: Expr) -> Expr {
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

pub fn either(left: Option<Expr>, right: Option<Expr>) -> Expr {
    match (left, right) {
        (Some(left), Some(right)) => binary(BinaryOp::Or, left, right),
        (left, right) => left.or(right).unwrap_or(Expr::Bool(false)),
    }
}

pub fn both(left: Expr, right: Expr) -> Expr {
    match (left, right) {
        (Expr::Bool(false), _) | (_, Expr::Bool(false)) => Expr::Bool(false),
        (Expr::Bool(true), other) | (other, Expr::Bool(true)) => other,
        (left, right) => binary(BinaryOp::And, left, right),
    }
}

pub fn negated(condition: Expr) -> Expr {
    match condition {
        Expr::Bool(holds) => Expr::Bool(!holds),
        Expr::Binary(BinaryOp::Equal, left, right) => Expr::Binary(BinaryOp::NotEqual, left, right),
        Expr::Method(option, _, call) if call.name == "is_none" => {
            method(*option, "is_some", Vec::new())
        }
        other => unary(UnaryOp::Not, other),
    }
}
