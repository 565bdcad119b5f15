//! Arithmetic and comparisons, on numbers and on pointers.

use std::cmp::Ordering;

use super::Emitter;
use super::convert::{addressed, common_type, convert, convert_c, extend_char, holds_address};
use super::variable_arrays::element_count;
use crate::clang::ast::CType;
use crate::lower::refusal::{Lowered, unsupported};
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

/// rustc's stack overflows on some thousands of method calls in a row.
const LONGEST_CHAIN: usize = 200;

/// The operands of a binary operator, with the types that they have in the C.
pub struct Operands<'c> {
    pub values: (Expr, Expr),
    pub types: (&'c CType, &'c CType),
}

pub fn unary(code: &mut Emitter, op: UnaryOp, value: Expr, ty: &CType) -> Lowered<Expr> {
    let ty = common_type(code, ty, &[&value])?;
    let value = code.cast(value, &ty);
    let span = value.span;
    let kind = match (op, &value.kind, &ty) {
        (
            UnaryOp::Negate(_),
            &ExprKind::Literal(Literal::Int(number, Notation::Decimal)),
            Type::Int(int),
        ) if int.is_signed() => ExprKind::Literal(Literal::Int(
            int.wrap(number.wrapping_neg(), code.machine()),
            Notation::Decimal,
        )),
        (_, _, Type::Float(_)) => {
            ExprKind::Unary(UnaryOp::Negate(Overflow::Never), Box::new(value))
        }
        _ => ExprKind::Unary(op, Box::new(value)),
    };
    Ok(expr(kind, ty, span))
}

/// Moves a long `a + b + …` into a variable, whose span keeps it from being inlined again.
pub fn shortened(code: &mut Emitter, value: Expr, span: Span) -> Expr {
    let mut chain = std::iter::successors(Some(&value), |link| match &link.kind {
        ExprKind::Binary(_, left, _) | ExprKind::Cast(left) => Some(left),
        _ => None,
    });
    if code.is_static() || chain.nth(LONGEST_CHAIN).is_none() || code.known_value(&value).is_some()
    {
        return value;
    }
    let partial = code.temporary("partial", value.ty.clone(), span);
    code.store(partial.clone(), value);
    Expr::read(partial)
}

pub fn arithmetic(
    code: &mut Emitter,
    op: BinaryOp,
    operands: Operands,
    ty: &CType,
) -> Lowered<Expr> {
    let ((first, second), (left, right)) = (operands.values, operands.types);
    match (first.ty.is_pointer(), second.ty.is_pointer()) {
        (true, true) => return distance(code, first, second, left),
        (true, false) => return moved(code, first, left, op, second),
        (false, true) => return moved(code, second, right, op, first),
        (false, false) => {}
    }
    if op.is_shift() {
        let ty = common_type(code, ty, &[&first])?;
        return Ok(shift(code.machine(), op, code.cast(first, &ty), second));
    }
    if matches!(op, BinaryOp::And | BinaryOp::Or | BinaryOp::Xor)
        && first.ty == Type::Bool
        && second.ty == Type::Bool
    {
        return Ok(binary(op, first, second));
    }
    let ty = common_type(code, ty, &[&first, &second])?;
    if op == SUBTRACT
        && let Some((first, second)) = addressed_pair(code.program(), &first, &second, &ty)
    {
        return Ok(code.cast(difference(first, second), &ty));
    }
    Ok(binary(op, code.cast(first, &ty), code.cast(second, &ty)))
}

fn shift(machine: Machine, op: BinaryOp, value: Expr, count: Expr) -> Expr {
    let count = if count.ty == Type::Bool {
        cast_number(count, &U32, machine)
    } else {
        count
    };
    binary(op, value, count)
}

/// Two pointers, as pointers to bytes, if the operands are their addresses in full.
fn addressed_pair(program: &Program, left: &Expr, right: &Expr, ty: &Type) -> Option<(Expr, Expr)> {
    let bytes = |value| {
        Some(cast_pointer(
            addressed(program, value)?.clone(),
            Type::pointer_to(Type::U8),
        ))
    };
    bytes(left)
        .zip(bytes(right))
        .filter(|_| holds_address(program, ty))
}

/// `pointer + count` or `pointer - count`, for a pointer of the C type `ty`.
pub fn moved(
    code: &mut Emitter,
    pointer: Expr,
    ty: &CType,
    op: BinaryOp,
    mut count: Expr,
) -> Lowered<Expr> {
    let span = count.span;
    let mut is_forward = op == ADD;
    if let ExprKind::Literal(Literal::Int(number @ ..0, _)) = count.kind {
        is_forward = !is_forward;
        count = code.cast(
            integer(number.wrapping_neg(), Type::Int(IntType::I128), span),
            &Type::USIZE,
        );
    }
    let count_type = if can_be_negative(code.program(), &count) {
        Type::ISIZE
    } else {
        Type::USIZE
    };
    count = code.cast(count, &count_type);
    if let Some(row @ CType::VariableArray(..)) = ty.element() {
        let stride = element_count(code, row, span)?;
        count = binary(MULTIPLY, count, code.cast(stride, &count_type));
    }
    let direction = if is_forward {
        Direction::Forward
    } else {
        Direction::Backward
    };
    Ok(offset(pointer, direction, count))
}

fn can_be_negative(program: &Program, count: &Expr) -> bool {
    match &count.kind {
        _ if !matches!(count.ty, Type::Int(int) if int.is_signed()) => false,
        ExprKind::Cast(operand)
            if !matches!(operand.ty, Type::Float(_))
                && program.size_of(&operand.ty) < program.size_of(&count.ty) =>
        {
            can_be_negative(program, operand)
        }
        _ => constant_value(program, count).is_none_or(|known| known < 0),
    }
}

fn distance(code: &mut Emitter, left: Expr, right: Expr, ty: &CType) -> Lowered<Expr> {
    let span = left.span;
    let right = cast_pointer(right, left.ty.clone());
    let distance = difference(left, right);
    Ok(match ty.element() {
        Some(row @ CType::VariableArray(..)) => {
            let stride = element_count(code, row, span)?;
            binary(BinaryOp::Divide, distance, code.cast(stride, &Type::ISIZE))
        }
        _ => distance,
    })
}

pub fn comparison(code: &mut Emitter, op: CompareOp, operands: Operands) -> Lowered<Expr> {
    let ((mut first, mut second), (left, right)) = (operands.values, operands.types);
    // Clang lets a `void *` be compared with a function.
    match (left.signature(), right.signature()) {
        (Some(_), None) if second.ty.is_pointer() && !is_zero(&second) => {
            first = convert_c(code, first, left, right)?
        }
        (None, Some(_)) if first.ty.is_pointer() && !is_zero(&first) => {
            second = convert_c(code, second, right, left)?
        }
        _ => {}
    }
    if first.ty.is_pointer() || second.ty.is_pointer() {
        return compare_pointers(code, op, first, second);
    }
    if first.ty != Type::Bool || second.ty != Type::Bool || !op.is_equality() {
        let ty = match left.signature() {
            Some(_) => TAG,
            None => common_type(code, left, &[&first, &second])?,
        };
        (first, second) = match addressed_pair(code.program(), &first, &second, &ty) {
            Some(pointers) => pointers,
            None => (code.cast(first, &ty), code.cast(second, &ty)),
        };
    }
    Ok(compare(op, first, second))
}

fn compare_pointers(code: &mut Emitter, op: CompareOp, left: Expr, right: Expr) -> Lowered<Expr> {
    let is_null = |value: &Expr| value.kind == ExprKind::Zero || !value.ty.is_pointer();
    let (left, right) = (typed_pointer(left), typed_pointer(right));
    if is_null(&left) && !is_null(&right) {
        return compare_pointers(code, op.mirrored(), right, left);
    }
    let is_untyped =
        !left.ty.is_pointer() || left.ty.pointee() == Some(&Type::Void) && !is_null(&right);
    let ty = if is_untyped {
        right.ty.clone()
    } else {
        left.ty.clone()
    };
    let (mut left, right) = (convert(code, left, &ty)?, convert(code, right, &ty)?);
    match (left.kind, &right.kind) {
        (ExprKind::Zero, ExprKind::Zero) => {
            let holds = op.holds(Ordering::Equal);
            Ok(boolean(holds, right.span))
        }
        (ExprKind::Cast(operand), ExprKind::Zero) => compare_pointers(code, op, *operand, right),
        (kind, _) => {
            left.kind = kind;
            Ok(compare(op, left, right))
        }
    }
}

/// `old op operand`, converted back to the type of `old`.
pub fn combined(code: &mut Emitter, op: BinaryOp, operands: Operands) -> Lowered<Expr> {
    let ((old, operand), (c_type, right)) = (operands.values, operands.types);
    let ty = old.ty.clone();
    if c_type.signature().is_some() {
        return unsupported(old.span, "arithmetic on a function pointer");
    }
    if ty.is_pointer() {
        return moved(code, old, c_type, op, operand);
    }
    let is_shift = op.is_shift();
    let keeps_low_bits = !is_shift && !matches!(op, BinaryOp::Divide | BinaryOp::Remainder);
    let machine = code.machine();
    // `refine` takes a signed local never to overflow, but `i += 2u` is defined to wrap.
    let is_defined_to_wrap = op.overflow().is_some()
        && matches!((&ty, right), (Type::Int(own), CType::Int(other))
                if own.is_signed() && own.bits(machine) >= 32
                    && other.bits(machine) + u32::from(!other.is_signed()) > own.bits(machine))
        && matches!(&old.kind, ExprKind::Read(place) if code.locals.is_private(place));
    // clang has converted the right operand to the type in which the operation is done.
    let mut working = match &ty {
        Type::Int(_) if keeps_low_bits && right.is_integer() && !is_defined_to_wrap => ty.clone(),
        Type::Float(_) if right.is_integer() => ty.clone(),
        _ if is_shift && code.size_of(&ty) < 4 => I32,
        _ if is_shift => ty.clone(),
        _ => code.ty(right, old.span)?,
    };
    if matches!((&ty, &working), (Type::Int(own), Type::Int(other)) if own.is_signed() == other.is_signed())
        && code.size_of(&ty) == code.size_of(&working)
    {
        working = ty.clone();
    }
    let old = code.cast(extend_char(code, old, c_type, &working), &working);
    let new = match is_shift {
        true => shift(machine, op, old, operand),
        false => binary(op, old, convert(code, operand, &working)?),
    };
    Ok(match (c_type, &working) {
        (CType::Char { signed: true }, Type::Float(_)) => {
            code.cast(code.cast(new, &Type::Int(IntType::I8)), &ty)
        }
        _ => code.cast(new, &ty),
    })
}
