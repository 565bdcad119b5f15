//! Small questions about the copied C.

use crate::clang::ast::*;
use crate::minic::{BinaryOp, UnaryOp};

/// Without casts and the names of macros.
pub fn bare(value: &Expr) -> &Expr {
    match &value.kind {
        ExprKind::Cast { operand, .. } | ExprKind::Named(_, operand) => bare(operand),
        _ => value,
    }
}

pub fn is_null(value: &Expr) -> bool {
    matches!(bare(value).kind, ExprKind::Int(0, _))
}

pub fn constant(ast: &Ast, value: &Expr) -> Option<i128> {
    let of = |operand| constant(ast, operand);
    let number = match &value.kind {
        ExprKind::Int(number, _) => *number,
        ExprKind::Named(_, operand) | ExprKind::Cast { operand, .. } => of(operand)?,
        ExprKind::Unary(UnaryOp::Not, operand) => !of(operand)?,
        ExprKind::Unary(UnaryOp::Negate(_), operand) => of(operand)?.checked_neg()?,
        ExprKind::Binary(op, left, right) => {
            let (right, left) = (of(right)?, of(left)?);
            match op {
                BinaryOp::Add(_) => left.checked_add(right)?,
                BinaryOp::Subtract(_) => left.checked_sub(right)?,
                BinaryOp::Multiply(_) => left.checked_mul(right)?,
                BinaryOp::Divide => left.checked_div(right)?,
                BinaryOp::Remainder => left.checked_rem(right)?,
                BinaryOp::And => left & right,
                BinaryOp::Or => left | right,
                BinaryOp::Xor => left ^ right,
                BinaryOp::ShiftLeft => left.checked_shl(right.try_into().ok()?)?,
                BinaryOp::ShiftRight => left.checked_shr(right.try_into().ok()?)?,
            }
        }
        _ => return None,
    };
    match value.ty {
        CType::Int(int) => Some(int.wrap(number, ast.machine)),
        CType::Char { .. } => (0..128).contains(&number).then_some(number),
        _ => None,
    }
}

/// The index of a field that is not inside an anonymous member.
pub fn field_of(ast: &Ast, base: &Expr, name: &str) -> Option<(RecordRef, usize)> {
    let &CType::Record(record) = base.ty.element().unwrap_or(&base.ty) else {
        return None;
    };
    let mut fields = ast.records[record].fields.iter();
    Some((record, fields.position(|it| it.declaration.name == name)?))
}

impl Stmt {
    /// Its own expressions, without those of the statements in it.
    pub(in crate::ffi) fn expressions<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        match &self.kind {
            StmtKind::Expr(value)
            | StmtKind::Declare(_, Some(value))
            | StmtKind::If(value, ..)
            | StmtKind::DoWhile(_, value)
            | StmtKind::Switch(value, _)
            | StmtKind::Return(Some(value)) => visit(value),
            StmtKind::For {
                condition, step, ..
            } => condition.iter().chain(step).for_each(visit),
            StmtKind::Barrier(operands) => operands.iter().for_each(visit),
            _ => {}
        }
    }

    /// The statements directly in it.
    pub(in crate::ffi) fn statements<'a>(&'a self, visit: &mut dyn FnMut(&'a Stmt)) {
        match &self.kind {
            StmtKind::Block(parts) | StmtKind::Sequence(parts) => parts.iter().for_each(visit),
            StmtKind::If(_, then, otherwise) => {
                [then].into_iter().chain(otherwise).for_each(|it| visit(it))
            }
            StmtKind::For { start, body, .. } => {
                start.iter().chain([body]).for_each(|it| visit(it))
            }
            StmtKind::DoWhile(body, _)
            | StmtKind::Switch(_, body)
            | StmtKind::Labelled(_, body) => visit(body),
            _ => {}
        }
    }
}

impl Expr {
    /// Those of a statement expression are not among them.
    pub(in crate::ffi) fn operands<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        match &self.kind {
            ExprKind::Named(_, operand)
            | ExprKind::Member(operand, _)
            | ExprKind::Deref(operand)
            | ExprKind::AddressOf(operand)
            | ExprKind::Unary(_, operand)
            | ExprKind::LogicalNot(operand)
            | ExprKind::Cast { operand, .. }
            | ExprKind::CompoundLiteral(operand)
            | ExprKind::VaArg(operand) => visit(operand),
            ExprKind::Index(left, right)
            | ExprKind::Binary(_, left, right)
            | ExprKind::Compare(_, left, right)
            | ExprKind::Logical(_, left, right)
            | ExprKind::Comma(left, right) => [left, right].into_iter().for_each(|it| visit(it)),
            ExprKind::Assign(it) => [&it.target, &it.value].into_iter().for_each(visit),
            ExprKind::Conditional(condition, then, otherwise) => {
                let all = [condition].into_iter().chain(then).chain([otherwise]);
                all.for_each(|it| visit(it))
            }
            ExprKind::Call(callee, arguments) => {
                [&**callee].into_iter().chain(arguments).for_each(visit)
            }
            ExprKind::List(items) => items.iter().for_each(|it| visit(&it.value)),
            _ => {}
        }
    }
}
