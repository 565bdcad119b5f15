//! C's conversions, as explicit casts.

use super::Emitter;
use super::objects::viewed_as;
use super::variadic::HIDDEN_LIST;
use crate::clang::ast::CType;
use crate::lower::context::is_argument_list;
use crate::lower::indirect::numbers::{number_of_tag, tag_of_number};
use crate::lower::refusal::{Lowered, unsupported};
use crate::minic::build::*;
use crate::minic::*;

/// Where plain `char` is signed, its `U8` must become an `I8` before it grows.
pub fn extend_char(code: &Emitter, value: Expr, from: &CType, to: &Type) -> Expr {
    let grows = to.is_pointer() || to.is_number() && code.size_of(to) > 1;
    match *from == (CType::Char { signed: true }) && grows {
        true => code.cast(value, &Type::Int(IntType::I8)),
        false => value,
    }
}

pub fn convert_c(code: &mut Emitter, mut value: Expr, from: &CType, to: &CType) -> Lowered<Expr> {
    let span = value.span;
    let ty = code.ty(to, span)?;
    if value.ty.is_pointer()
        && is_argument_list(from)
        && !is_argument_list(to)
        && *to != CType::Bool
    {
        return unsupported(span, HIDDEN_LIST);
    }
    let is_null =
        value.kind == ExprKind::Zero || from.is_integer() && code.known_value(&value) == Some(0);
    match (from.signature().is_some(), to.signature().is_some()) {
        (false, true) if is_null => return Ok(Expr::zero(TAG, span)),
        (false, true) => {
            let number = extend_char(code, value, from, &Type::USIZE);
            let number = convert(code, number, &Type::USIZE)?;
            return tag_of_number(code, number);
        }
        (true, false) if !matches!(to, CType::Bool | CType::Void) => {
            value = number_of_tag(code, value)?;
        }
        _ => {}
    }
    if *to == (CType::Char { signed: true }) && matches!(from, CType::Float(_)) {
        value = code.cast(value, &Type::Int(IntType::I8));
    }
    let value = extend_char(code, value, from, &ty);
    convert(code, value, &ty)
}

pub fn convert(code: &mut Emitter, value: Expr, ty: &Type) -> Lowered<Expr> {
    let span = value.span;
    Ok(match (&value.ty, ty) {
        (from, to) if from == to => value,
        (Type::Pointer(_), Type::Pointer(_)) => cast_pointer(value, ty.clone()),
        (Type::Pointer(_), Type::Bool) => truth(code.settle(value)),
        (Type::Pointer(_), Type::Int(_)) => {
            let address = match offset_from_null(code.program(), &value) {
                Some(offset) => match code.known_value(&offset) {
                    Some(known) => size(known as u64, span),
                    None => offset,
                },
                None => address(code.settle(value)),
            };
            code.cast(address, ty)
        }
        (Type::Int(_) | Type::Bool, Type::Pointer(_)) => match addressed(code.program(), &value) {
            // A way to cast `const` off without a warning.
            Some(pointer) => cast_pointer(pointer.clone(), ty.clone()),
            None if code.known_value(&value) == Some(0) => Expr::zero(ty.clone(), span),
            None => {
                let mut number = code.without_calls(code.cast(value, &Type::USIZE));
                number.span = span;
                code.cx.note_made_pointer(span);
                from_address(number, ty.clone())
            }
        },
        (
            Type::Int(_) | Type::Float(_) | Type::Bool,
            Type::Int(_) | Type::Float(_) | Type::Bool,
        ) => code.cast(value, ty),
        // Files that each define a struct may disagree on what its members point at.
        (Type::Record(_), Type::Record(_)) if code.size_of(&value.ty) == code.size_of(ty) => {
            let copy = code.materialise("value", value);
            Expr::read(viewed_as(copy, ty.clone()))
        }
        _ => {
            return unsupported(
                span,
                "a conversion between a struct or union and another type",
            );
        }
    })
}

/// Files may define one tag differently, and share what points at it. Each sees its own struct.
pub fn as_seen_here(code: &mut Emitter, value: Expr, ty: &CType) -> Lowered<Expr> {
    if !value.ty.is_pointer() || !matches!(ty.leaf(), CType::Record(_)) {
        return Ok(value);
    }
    let ty = code.ty(&ty.decayed(), value.span)?;
    Ok(cast_pointer(value, ty))
}

/// The Mini-C type for arithmetic that C does in `ty`. C cannot tell `size_t` from the integer
/// that it is a name for, so the operands decide.
pub fn common_type(code: &mut Emitter, ty: &CType, operands: &[&Expr]) -> Lowered<Type> {
    let ty = code.ty(ty, operands[0].span)?;
    let bytes = code.machine().pointer_bytes;
    let Type::Int(int) = ty else {
        return Ok(ty);
    };
    if int.bytes(code.machine()) != bytes {
        return Ok(ty);
    }
    let is_size = |operand: &&Expr| operand.ty == Type::USIZE || operand.ty == Type::ISIZE;
    let is_wide = |operand: &&Expr| {
        matches!(operand.ty, Type::Int(IntType::U64 | IntType::I64)) && !is_fixed(operand)
    };
    Ok(
        match (
            operands.iter().any(is_size) && !operands.iter().any(is_wide),
            int.is_signed(),
        ) {
            (true, true) => Type::ISIZE,
            (true, false) => Type::USIZE,
            (false, true) => signed(bytes),
            (false, false) => unsigned(bytes),
        },
    )
}

pub fn holds_address(program: &Program, ty: &Type) -> bool {
    matches!(ty, Type::Int(_)) && program.size_of(ty) == program.machine.pointer_bytes
}

/// The pointer whose address, in full, an integer is.
pub fn addressed<'e>(program: &Program, value: &'e Expr) -> Option<&'e Expr> {
    match &value.kind {
        ExprKind::Cast(operand) if holds_address(program, &value.ty) => addressed(program, operand),
        ExprKind::Address(pointer) => Some(pointer),
        _ => None,
    }
}

/// Makes one number of each constant pointer that is moved from a number.
pub fn fold_made_pointers(program: &Program, value: &mut Expr) {
    value.rewrite(&mut |pointer| {
        let mut made_at = None;
        if matches!(pointer.kind, ExprKind::Offset(..) | ExprKind::AddressOf(_)) {
            pointer.walk(&mut |part| {
                if let ExprKind::FromAddress(number) = &part.kind {
                    made_at = Some(number.span);
                }
            });
        }
        if let Some(span) = made_at
            && let Some(number) = offset_from_null(program, pointer)
            && let Some(known) = constant_value(program, &number)
        {
            *pointer = from_address(size(known as u64, span), pointer.ty.clone());
        }
    });
}

/// The traditional `offsetof`, which takes a member's address in an object at null or at a number.
fn offset_from_null(program: &Program, pointer: &Expr) -> Option<Expr> {
    match &pointer.kind {
        ExprKind::Zero => Some(size(0, pointer.span)),
        ExprKind::FromAddress(number) => Some(Expr::clone(number)),
        ExprKind::Cast(operand) => offset_from_null(program, operand),
        ExprKind::AddressOf(place) => offset_of_place(program, place),
        ExprKind::Offset(start, direction, count) => {
            let op = if *direction == Direction::Forward {
                ADD
            } else {
                SUBTRACT
            };
            let offset = offset_from_null(program, start)?;
            Some(binary(
                op,
                offset,
                bytes_of(program, count, start.ty.pointee()?),
            ))
        }
        _ => None,
    }
}

fn offset_of_place(program: &Program, place: &Place) -> Option<Expr> {
    let (start, step) = match &place.kind {
        PlaceKind::Deref(pointer) => return offset_from_null(program, pointer),
        PlaceKind::Index(base, index) => (
            offset_of_place(program, base)?,
            bytes_of(program, index, &place.ty),
        ),
        PlaceKind::Field(base, index) if let Type::Record(id) = base.ty => {
            let offset = program.record(id).fields[*index].offset;
            (offset_of_place(program, base)?, size(offset, place.span))
        }
        _ => return None,
    };
    Some(binary(ADD, start, step))
}

fn bytes_of(program: &Program, count: &Expr, element: &Type) -> Expr {
    let each = size(program.size_of(element), count.span);
    let count = cast_number(count.clone(), &Type::USIZE, program.machine);
    binary(MULTIPLY, count, each)
}
