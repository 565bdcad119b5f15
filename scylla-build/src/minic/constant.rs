//! Constant folding: the value of an integer or boolean expression that reads nothing.

use super::{
    BinaryOp, CompareOp, Constant, Expr, ExprKind, Function, IntType, Literal, LogicalOp, Machine,
    Program, Type, UnaryOp, int_type,
};

/// How far a question about one node looks below it, so that asking at every node stays linear.
const LOOKAHEAD: u32 = 8;

/// What it takes to compute with a program's expressions while its functions are being changed.
#[derive(Clone, Copy)]
pub struct Folder<'a> {
    pub machine: Machine,
    pub constants: &'a [Constant],
}

/// The value of an integer or boolean expression that reads nothing, wrapped to its type as
/// `IntType::wrap` does. An undefined operation, such as a division by zero, has none.
pub fn constant_value(program: &Program, expr: &Expr) -> Option<i128> {
    Folder::of(program).value_within(expr, u32::MAX)
}

impl<'a> Folder<'a> {
    pub fn of(program: &'a Program) -> Self {
        Folder {
            machine: program.machine,
            constants: &program.constants,
        }
    }

    /// A folder, and the functions that it can be used to change.
    pub fn split(program: &'a mut Program) -> (Self, &'a mut [Function]) {
        let folder = Folder {
            machine: program.machine,
            constants: &program.constants,
        };
        (folder, &mut program.functions)
    }

    pub fn bits(self, ty: IntType) -> u32 {
        ty.bits(self.machine)
    }

    pub fn value(self, expr: &Expr) -> Option<i128> {
        self.value_within(expr, LOOKAHEAD)
    }

    fn value_within(self, expr: &Expr, depth: u32) -> Option<i128> {
        if depth == 0 {
            return None;
        }
        let value = |operand| self.value_within(operand, depth - 1);
        match &expr.kind {
            ExprKind::Literal(literal) => number(*literal),
            ExprKind::Constant(id) => number(self.constants[id.index()].value),
            ExprKind::Cast(operand) => {
                Some(int_type(&expr.ty)?.wrap(value(operand)?, self.machine))
            }
            ExprKind::Unary(op, operand) => {
                let operand = value(operand)?;
                let Some(ty) = int_type(&expr.ty) else {
                    return Some(operand ^ 1);
                };
                let result = match op {
                    UnaryOp::Negate(_) => operand.wrapping_neg(),
                    UnaryOp::Not => !operand,
                };
                Some(ty.wrap(result, self.machine))
            }
            ExprKind::Binary(op, left, right) => {
                let right = value(right)?;
                let ty = int_type(&expr.ty).unwrap_or(IntType::U8);
                self.apply(*op, value(left)?, right, ty)
            }
            ExprKind::Compare(op, left, right) => {
                let (a, b) = (value(left)?, value(right)?);
                Some(holds(*op, a, b, &left.ty).into())
            }
            ExprKind::Logical(op, left, right) => match (op, value(left)?) {
                (LogicalOp::And, 0) => Some(0),
                (LogicalOp::Or, 1) => Some(1),
                _ => value(right),
            },
            ExprKind::Conditional(condition, then, otherwise) => match value(condition)? {
                0 => value(otherwise),
                _ => value(then),
            },
            _ => None,
        }
    }

    fn apply(self, op: BinaryOp, a: i128, b: i128, ty: IntType) -> Option<i128> {
        let count = || u32::try_from(b).ok().filter(|&count| count < self.bits(ty));
        let (unsigned_a, unsigned_b) = (a as u128, b as u128);
        let result = match op {
            BinaryOp::Add(_) => a.wrapping_add(b),
            BinaryOp::Subtract(_) => a.wrapping_sub(b),
            BinaryOp::Multiply(_) => a.wrapping_mul(b),
            BinaryOp::Divide if ty.is_signed() => a.checked_div(b)?,
            BinaryOp::Divide => unsigned_a.checked_div(unsigned_b)? as i128,
            BinaryOp::Remainder if ty.is_signed() => a.checked_rem(b)?,
            BinaryOp::Remainder => unsigned_a.checked_rem(unsigned_b)? as i128,
            BinaryOp::And => a & b,
            BinaryOp::Or => a | b,
            BinaryOp::Xor => a ^ b,
            BinaryOp::ShiftLeft => a << count()?,
            BinaryOp::ShiftRight if ty.is_signed() => a >> count()?,
            BinaryOp::ShiftRight => (unsigned_a >> count()?) as i128,
        };
        Some(ty.wrap(result, self.machine))
    }
}

fn number(literal: Literal) -> Option<i128> {
    match literal {
        Literal::Bool(value) => Some(value.into()),
        Literal::Int(value, _) => Some(value),
        Literal::Float(_) => None,
    }
}

/// Compares two values of type `ty`.
pub fn holds(op: CompareOp, left: i128, right: i128, ty: &Type) -> bool {
    let order = match ty {
        Type::Int(IntType::U128) => (left as u128).cmp(&(right as u128)),
        _ => left.cmp(&right),
    };
    op.holds(order)
}

/// Whether a constant expression mentions a named constant.
pub fn has_name(expr: &Expr) -> bool {
    let mut found = false;
    expr.walk(&mut |inner| found |= matches!(inner.kind, ExprKind::Constant(_)));
    found
}
