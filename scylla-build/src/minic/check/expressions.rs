//! Checks the types of expressions and places.

use super::{Checked, Checker, is_integer, require};
use crate::minic::*;

impl Checker<'_> {
    pub(super) fn literal(&self, literal: Literal, ty: &Type) -> Checked {
        let fits = match (literal, ty) {
            (Literal::Bool(_), Type::Bool) | (Literal::Float(_), Type::Float(FloatType::F64)) => {
                true
            }
            (Literal::Int(value, _), Type::Int(int)) => {
                int.wrap(value, self.program.machine) == value
            }
            (Literal::Float(value), Type::Float(FloatType::F32)) => {
                value.is_nan() || f64::from(value as f32) == value
            }
            (Literal::Int(..), Type::Pointer(_)) => self.function.is_none(),
            _ => false,
        };
        require(fits, "a literal does not fit its type")
    }

    pub(super) fn expr(&self, value: &Expr) -> Checked {
        require(value.ty != Type::Void, "a void expression is used")?;
        let is_call = matches!(value.kind, ExprKind::Call(..) | ExprKind::Memory(..));
        require(
            !is_call || !self.program.holds_pointer(&value.ty),
            "a call that gives a pointer does not stand alone",
        )?;
        self.alone(value)
    }

    /// Checks an expression in a position where any call may be.
    pub(super) fn alone(&self, value: &Expr) -> Checked {
        match &value.kind {
            ExprKind::Literal(literal) => self.literal(*literal, &value.ty)?,
            ExprKind::Read(place) => {
                self.place(place)?;
                return require(
                    place.ty == value.ty,
                    "a read has another type than its place",
                );
            }
            ExprKind::AddressOf(place) => {
                self.place(place)?;
                self.not_a_counter(place)?;
                require(
                    !matches!(place.kind, PlaceKind::Deref(_)),
                    "the address of a `Deref`",
                )?;
                return require(
                    value.ty.pointee() == Some(&place.ty),
                    "an address has the wrong type",
                );
            }
            _ if self.is_well_typed(value) => {}
            _ => {
                return Err(format!(
                    "ill-typed: {}",
                    self.program.show(self.function, value)
                ));
            }
        }
        let mut checked = Ok(());
        value.children(&mut |child| {
            if checked.is_ok() {
                checked = self.expr(child);
            }
        });
        checked
    }

    fn is_well_typed(&self, value: &Expr) -> bool {
        let (program, ty) = (self.program, &value.ty);
        let is_float = matches!(ty, Type::Float(_));
        let may_overflow =
            |overflow: &Overflow| ty.is_number() && (!is_float || *overflow == Overflow::Never);
        match &value.kind {
            ExprKind::Literal(_) | ExprKind::Read(_) | ExprKind::AddressOf(_) => true,
            ExprKind::Constant(id) => program
                .constants
                .get(id.index())
                .is_some_and(|constant| constant.ty == *ty),
            ExprKind::Zero => matches!(ty, Type::Pointer(_) | Type::Array(..) | Type::Record(_)),
            ExprKind::Aggregate(parts) => match ty {
                Type::Array(element, length) => {
                    parts.len() as u64 <= *length && parts.iter().all(|part| part.ty == **element)
                }
                Type::Record(id) => {
                    let fields = &program.record(*id).fields;
                    have_types(parts, fields.len(), &|index| &fields[index].ty)
                }
                _ => false,
            },
            ExprKind::Unary(UnaryOp::Negate(overflow), operand) => {
                operand.ty == *ty && may_overflow(overflow)
            }
            ExprKind::Unary(UnaryOp::Not, operand) => {
                operand.ty == *ty && matches!(ty, Type::Int(_) | Type::Bool)
            }
            ExprKind::Binary(BinaryOp::ShiftLeft | BinaryOp::ShiftRight, left, right) => {
                left.ty == *ty && is_integer(left) && is_integer(right)
            }
            ExprKind::Binary(op, left, right) => {
                let is_allowed = match op {
                    _ if let Some(overflow) = op.overflow() => may_overflow(&overflow),
                    BinaryOp::Divide | BinaryOp::Remainder => ty.is_number(),
                    _ => matches!(ty, Type::Int(_) | Type::Bool),
                };
                is_allowed && left.ty == *ty && right.ty == *ty
            }
            ExprKind::Compare(_, left, right) => {
                let is_scalar =
                    left.ty.is_number() || matches!(left.ty, Type::Bool | Type::Pointer(_));
                *ty == Type::Bool && left.ty == right.ty && is_scalar && left.kind != ExprKind::Zero
            }
            ExprKind::Logical(_, left, right) => [ty, &left.ty, &right.ty] == [&Type::Bool; 3],
            ExprKind::Conditional(condition, then, otherwise) => {
                condition.ty == Type::Bool
                    && then.ty == *ty
                    && otherwise.ty == *ty
                    && !program.holds_pointer(ty)
            }
            ExprKind::Cast(operand) => match &operand.ty {
                Type::Bool => is_integer(value),
                Type::Pointer(_) => ty.is_pointer(),
                from => from.is_number() && ty.is_number(),
            },
            ExprKind::Offset(pointer, _, count) => {
                ty.is_pointer()
                    && pointer.ty == *ty
                    && [Type::USIZE, Type::ISIZE].contains(&count.ty)
            }
            ExprKind::Difference(left, right) => {
                *ty == Type::ISIZE && left.ty.is_pointer() && left.ty == right.ty
            }
            ExprKind::Address(pointer) => *ty == Type::USIZE && pointer.ty.is_pointer(),
            ExprKind::FromAddress(number) => {
                ty.pointee() == Some(&Type::Void) && number.ty == Type::USIZE
            }
            ExprKind::Call(id, arguments) => {
                program.functions.get(id.index()).is_some_and(|callee| {
                    callee.result == *ty
                        && have_types(arguments, callee.parameter_count, &|index| {
                            &callee.locals[index].ty
                        })
                })
            }
            ExprKind::Memory(op, operands) => is_well_typed_memory(*op, operands, ty),
            ExprKind::Primitive(_, operands) => {
                !operands.is_empty() && operands.iter().all(|operand| operand.ty.is_number())
            }
        }
    }

    pub(super) fn place(&self, place: &Place) -> Checked {
        let program = self.program;
        let ty = match &place.kind {
            PlaceKind::Local(id) => {
                require(
                    !self.all_counters.contains(id) || self.counters.contains(id),
                    "a counter is used outside its loop",
                )?;
                self.function
                    .and_then(|function| function.locals.get(id.index()))
                    .map(|local| local.ty.clone())
            }
            PlaceKind::Global(id) => program
                .globals
                .get(id.index())
                .map(|global| global.ty.clone()),
            PlaceKind::String(id) => program
                .strings
                .get(id.index())
                .map(|bytes| Type::Array(Type::U8.into(), bytes.len() as u64)),
            PlaceKind::Deref(pointer) => {
                self.expr(pointer)?;
                pointer.ty.pointee().cloned()
            }
            PlaceKind::Field(base, index) => {
                self.place(base)?;
                match base.ty {
                    Type::Record(id) => program
                        .record(id)
                        .fields
                        .get(*index)
                        .map(|field| field.ty.clone()),
                    _ => None,
                }
            }
            PlaceKind::Index(base, index) => {
                self.place(base)?;
                self.expr(index)?;
                match &base.ty {
                    Type::Array(element, _) if index.ty == Type::USIZE => Some((**element).clone()),
                    _ => None,
                }
            }
        };
        require(
            ty.as_ref() == Some(&place.ty) && place.ty != Type::Void,
            "a place has the wrong type",
        )
    }
}

/// Whether there are `count` values, each of the type that is expected at its position.
fn have_types<'t>(values: &[Expr], count: usize, expected: &dyn Fn(usize) -> &'t Type) -> bool {
    values.len() == count && (0..count).all(|index| values[index].ty == *expected(index))
}

fn is_well_typed_memory(op: MemoryOp, operands: &[Expr], ty: &Type) -> bool {
    let untyped = Type::pointer_to(Type::Void);
    let (pointer, size) = (&untyped, &Type::USIZE);
    let (expected, result): (&[&Type], _) = match op {
        MemoryOp::Copy => (&[pointer, pointer, size], &Type::Void),
        MemoryOp::Fill => (&[pointer, &Type::U8, size], &Type::Void),
        MemoryOp::Compare => (&[pointer, pointer, size], &Type::Int(IntType::I32)),
        MemoryOp::Allocate(_) => (&[size], pointer),
        MemoryOp::Reallocate(_) => (&[pointer, size], pointer),
        MemoryOp::External(_) => return !ty.is_pointer(),
        MemoryOp::Free | MemoryOp::Observe => (&[pointer], &Type::Void),
        MemoryOp::Runtime(op) => {
            let (expected, result) = op.signature();
            return *ty == result && have_types(operands, expected.len(), &|at| &expected[at]);
        }
    };
    let fits = |index: usize| match &operands[index].ty {
        Type::Pointer(_) => expected[index] == pointer,
        found => expected[index] == found,
    };
    ty == result && operands.len() == expected.len() && (0..operands.len()).all(fits)
}
