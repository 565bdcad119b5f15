//! How tightly each expression binds, and so where parentheses go.

use crate::rust::tree::{BinaryOp, Expr};

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Precedence {
    /// Jumps and closures, and what ends in a block, which would end a statement that it began.
    Statement,
    Range,
    Or,
    And,
    Comparison,
    BitOr,
    BitXor,
    BitAnd,
    Shift,
    Sum,
    Product,
    Cast,
    Prefix,
    Postfix,
}

pub fn operator_precedence(operator: BinaryOp) -> Precedence {
    match operator {
        BinaryOp::Or => Precedence::Or,
        BinaryOp::And => Precedence::And,
        BinaryOp::Equal
        | BinaryOp::NotEqual
        | BinaryOp::Less
        | BinaryOp::LessOrEqual
        | BinaryOp::Greater
        | BinaryOp::GreaterOrEqual => Precedence::Comparison,
        BinaryOp::BitOr => Precedence::BitOr,
        BinaryOp::BitXor => Precedence::BitXor,
        BinaryOp::BitAnd => Precedence::BitAnd,
        BinaryOp::ShiftLeft | BinaryOp::ShiftRight => Precedence::Shift,
        BinaryOp::Add | BinaryOp::Subtract => Precedence::Sum,
        BinaryOp::Multiply | BinaryOp::Divide | BinaryOp::Remainder => Precedence::Product,
    }
}

pub fn precedence(expr: &Expr) -> Precedence {
    match expr {
        Expr::Binary(operator, ..) => operator_precedence(*operator),
        Expr::Cast(..) => Precedence::Cast,
        Expr::Unary(..) | Expr::Borrow { .. } | Expr::RawBorrow(_) => Precedence::Prefix,
        Expr::Range { .. } => Precedence::Range,
        Expr::Break(_) | Expr::Continue(_) | Expr::Return(_) | Expr::Closure(..) => {
            Precedence::Statement
        }
        _ if expr.is_block_like() => Precedence::Statement,
        _ => Precedence::Postfix,
    }
}

/// The loosest operand that needs no parentheses beside `operator`, itself on the left aside.
pub fn loosest_operand(operator: BinaryOp, on_left: bool) -> Precedence {
    match operator_precedence(operator) {
        Precedence::Or | Precedence::And => Precedence::Comparison,
        Precedence::Comparison => Precedence::BitOr,
        Precedence::Sum if on_left => Precedence::Sum,
        Precedence::Sum => Precedence::Product,
        Precedence::Product if on_left => Precedence::Product,
        // Few readers know how the bit operators rank, and clippy objects to relying on it.
        _ => Precedence::Cast,
    }
}
