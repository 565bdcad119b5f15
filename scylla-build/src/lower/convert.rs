//! C's conversions, as explicit casts.

use super::body::Builder;
use super::place::viewed_as;
use super::refusal::{Lowered, Reason, refuse, unsupported};
use super::variadic::{HIDDEN_LIST, is_argument_list};
use crate::clang::ast::{self, CType, ExprKind as C};
use crate::minic::build::*;
use crate::minic::*;

impl Builder<'_, '_> {
    /// Where plain `char` is signed, its `U8` must become an `I8` before it grows.
    pub fn extend_char(&self, value: Expr, from: &CType, to: &Type) -> Expr {
        match *from == (CType::Char { signed: true }) && to.is_number() && self.size_of(to) > 1 {
            true => self.cast(value, &Type::Int(IntType::I8)),
            false => value,
        }
    }

    pub fn convert_c(&mut self, mut value: Expr, from: &CType, to: &CType) -> Lowered<Expr> {
        let span = value.span;
        let ty = self.ty(to, span)?;
        if value.ty.is_pointer()
            && is_argument_list(from)
            && !is_argument_list(to)
            && *to != CType::Bool
        {
            return unsupported(span, HIDDEN_LIST);
        }
        let is_null = value.kind == ExprKind::Zero
            || from.is_integer() && self.known_value(&value) == Some(0);
        match (from.signature().is_some(), to.signature().is_some()) {
            (false, true) if is_null => return Ok(Expr::zero(TAG, span)),
            (false, true) if from.is_integer() => return refuse(span, Reason::IntegerToPointer),
            (true, false) if ty.is_pointer() && self.cx.ast.roles.is_all_translated() => {
                return Ok(self.address_of_tag(value, ty));
            }
            (false, true) if value.ty.is_pointer() && self.cx.ast.roles.is_all_translated() => {
                return Ok(self.tag_of_address(value));
            }
            (true, false) if *to == CType::Bool => {}
            (true, false) | (false, true) => {
                return unsupported(span, "a function pointer as data");
            }
            _ => {}
        }
        if *to == (CType::Char { signed: true }) && matches!(from, CType::Float(_)) {
            value = self.cast(value, &Type::Int(IntType::I8));
        }
        let value = self.extend_char(value, from, &ty);
        self.convert(value, &ty)
    }

    pub fn convert(&mut self, value: Expr, ty: &Type) -> Lowered<Expr> {
        let span = value.span;
        Ok(match (&value.ty, ty) {
            (from, to) if from == to => value,
            (Type::Pointer(_), Type::Pointer(_)) => cast_pointer(value, ty.clone()),
            (Type::Pointer(_), Type::Bool) => truth(self.settle(value)),
            (Type::Pointer(_), Type::Int(_)) => {
                let address = match self.offset_from_null(&value) {
                    Some(offset) => match self.known_value(&offset) {
                        Some(known) => size(known as u64, span),
                        None => offset,
                    },
                    None => expr(
                        ExprKind::Address(Box::new(typed_pointer(self.settle(value)))),
                        Type::USIZE,
                        span,
                    ),
                };
                self.cast(address, ty)
            }
            (Type::Int(_) | Type::Bool, Type::Pointer(_)) => match self.addressed(&value) {
                // A way to cast `const` off without a warning.
                Some(pointer) => cast_pointer(pointer.clone(), ty.clone()),
                None if self.known_value(&value) == Some(0) => Expr::zero(ty.clone(), span),
                None => return refuse(span, Reason::IntegerToPointer),
            },
            (
                Type::Int(_) | Type::Float(_) | Type::Bool,
                Type::Int(_) | Type::Float(_) | Type::Bool,
            ) => self.cast(value, ty),
            // Files that each define a struct may disagree on what its members point at.
            (Type::Record(_), Type::Record(_)) if self.size_of(&value.ty) == self.size_of(ty) => {
                let copy = self.materialise("value", value);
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

    pub fn holds_address(&self, ty: &Type) -> bool {
        matches!(ty, Type::Int(_)) && self.size_of(ty) == self.machine().pointer_bytes
    }

    /// The pointer whose address, in full, an integer is.
    pub fn addressed<'e>(&self, value: &'e Expr) -> Option<&'e Expr> {
        match &value.kind {
            ExprKind::Cast(operand) if self.holds_address(&value.ty) => self.addressed(operand),
            ExprKind::Address(pointer) => Some(pointer),
            _ => None,
        }
    }

    /// The traditional `offsetof`, which takes a member's address in an object at null.
    fn offset_from_null(&self, pointer: &Expr) -> Option<Expr> {
        match &pointer.kind {
            ExprKind::Zero => Some(size(0, pointer.span)),
            ExprKind::Cast(operand) => self.offset_from_null(operand),
            ExprKind::AddressOf(place) => self.offset_of_place(place),
            ExprKind::Offset(start, direction, count) => {
                let op = if *direction == Direction::Forward {
                    ADD
                } else {
                    SUBTRACT
                };
                let offset = self.offset_from_null(start)?;
                Some(binary(
                    op,
                    offset,
                    self.bytes_of(count, start.ty.pointee()?),
                ))
            }
            _ => None,
        }
    }

    fn offset_of_place(&self, place: &Place) -> Option<Expr> {
        let (start, step) = match &place.kind {
            PlaceKind::Deref(pointer) => return self.offset_from_null(pointer),
            PlaceKind::Index(base, index) => {
                (self.offset_of_place(base)?, self.bytes_of(index, &place.ty))
            }
            PlaceKind::Field(base, index) if let Type::Record(id) = base.ty => {
                let offset = self.cx.program.record(id).fields[*index].offset;
                (self.offset_of_place(base)?, size(offset, place.span))
            }
            _ => return None,
        };
        Some(binary(ADD, start, step))
    }

    fn bytes_of(&self, count: &Expr, element: &Type) -> Expr {
        let each = size(self.size_of(element), count.span);
        binary(MULTIPLY, self.cast(count.clone(), &Type::USIZE), each)
    }

    /// An operand as it is before C's usual conversions.
    pub fn operand(&mut self, mut source: &ast::Expr) -> Lowered<Expr> {
        if let C::Cast {
            operand,
            implicit: true,
        } = &source.kind
            && operand.ty.is_integer()
            && source.ty.is_number()
        {
            let narrow = self.ty(&operand.ty, source.span)?;
            let wide = self.ty(&source.ty, source.span)?;
            if self.size_of(&wide) >= self.size_of(&narrow).max(4) {
                source = operand;
            }
        }
        let value = self.value(source)?;
        Ok(self.extend_char(value, &source.ty, &I32))
    }

    /// The Mini-C type for arithmetic that C does in `ty`. C cannot tell `size_t` from the integer
    /// that it is a name for, so the operands decide.
    pub fn common_type(&mut self, ty: &CType, operands: &[&Expr]) -> Lowered<Type> {
        let ty = self.ty(ty, operands[0].span)?;
        let bytes = self.machine().pointer_bytes;
        let Type::Int(int) = ty else {
            return Ok(ty);
        };
        if int.bytes(self.machine()) != bytes {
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
}
