//! Reads and writes bit-fields with shifts and masks.

use crate::clang::ast::{self, CType};
use crate::minic::build::*;
use crate::minic::*;

#[derive(Clone)]
pub struct BitField {
    /// An unsigned integer, or an array of them.
    pub storage: Place,
    /// Counted from the least significant bit of the first cell, or on a big-endian target from the
    /// most significant.
    start: u64,
    width: u64,
    is_signed: bool,
    pub ty: Type,
}

/// The part of a bit-field that is in one cell of its storage.
struct Part {
    cell: Place,
    width: u64,
    /// The position of its least significant bit, in the cell and in the value.
    in_cell: u64,
    in_value: u64,
}

impl BitField {
    pub fn new(storage: Place, start: u64, field: &ast::Field, ty: Type) -> Self {
        let is_signed = match field.ty {
            CType::Int(int) => int.is_signed(),
            CType::Char { signed } => signed,
            _ => false,
        };
        Self {
            storage,
            start,
            width: field.bit_width.unwrap_or(0).into(),
            is_signed,
            ty,
        }
    }

    fn pieces(&self, machine: Machine) -> Vec<Part> {
        let span = self.storage.span;
        let cell_bits = bytes(self.storage.ty.innermost(), machine) * 8;
        let end = self.start + self.width;
        let piece = |index: u64| {
            let (cell_start, cell_end) = (index * cell_bits, (index + 1) * cell_bits);
            let (from, to) = (self.start.max(cell_start), end.min(cell_end));
            Part {
                cell: match self.storage.ty {
                    Type::Array(..) => element(self.storage.clone(), size(index, span), span),
                    _ => self.storage.clone(),
                },
                width: to - from,
                in_cell: if machine.big_endian {
                    cell_end - to
                } else {
                    from - cell_start
                },
                in_value: if machine.big_endian {
                    end - to
                } else {
                    from - self.start
                },
            }
        };
        (self.start / cell_bits..end.div_ceil(cell_bits))
            .map(piece)
            .collect()
    }

    pub fn read(&self, machine: Machine) -> Expr {
        let raw = unsigned(bytes(&self.ty, machine));
        let parts = self.pieces(machine).into_iter().map(|piece| {
            let cell_bits = bytes(&piece.cell.ty, machine) * 8;
            let mut part = shifted(BinaryOp::ShiftRight, Expr::read(piece.cell), piece.in_cell);
            if piece.in_cell + piece.width < cell_bits {
                part = masked(part, ones(piece.width), machine);
            }
            shifted(
                BinaryOp::ShiftLeft,
                cast_number(part, &raw, machine),
                piece.in_value,
            )
        });
        let joined = parts.reduce(|joined, part| binary(BinaryOp::Or, joined, part));
        self.extended(
            joined.unwrap_or_else(|| Expr::zero(raw, self.storage.span)),
            machine,
        )
    }

    /// What the bit-field holds once `value` is stored in it.
    pub fn truncated(&self, value: Expr, machine: Machine) -> Expr {
        let raw = cast_number(value, &unsigned(bytes(&self.ty, machine)), machine);
        self.extended(masked(raw, ones(self.width), machine), machine)
    }

    fn extended(&self, mut raw: Expr, machine: Machine) -> Expr {
        if self.is_signed {
            let bytes = bytes(&self.ty, machine);
            let spare = bytes * 8 - self.width;
            let top = cast_number(
                shifted(BinaryOp::ShiftLeft, raw, spare),
                &signed(bytes),
                machine,
            );
            raw = shifted(BinaryOp::ShiftRight, top, spare);
        }
        cast_number(raw, &self.ty, machine)
    }

    /// `value` is evaluated once for each store.
    pub fn stores(&self, value: &Expr, machine: Machine) -> Vec<(Place, Expr)> {
        let raw = cast_number(value.clone(), &unsigned(bytes(&self.ty, machine)), machine);
        let store = |piece: Part| {
            let part = shifted(BinaryOp::ShiftRight, raw.clone(), piece.in_value);
            let part = cast_number(part, &piece.cell.ty, machine);
            if piece.width == bytes(&piece.cell.ty, machine) * 8 {
                return (piece.cell, part);
            }
            let part = shifted(
                BinaryOp::ShiftLeft,
                masked(part, ones(piece.width), machine),
                piece.in_cell,
            );
            let others = masked(
                Expr::read(piece.cell.clone()),
                !(ones(piece.width) << piece.in_cell),
                machine,
            );
            (piece.cell, binary(BinaryOp::Or, others, part))
        };
        self.pieces(machine).into_iter().map(store).collect()
    }
}

fn bytes(ty: &Type, machine: Machine) -> u64 {
    match ty {
        Type::Int(int) => int.bytes(machine),
        _ => 1,
    }
}

fn ones(width: u64) -> u128 {
    u128::MAX.checked_shr(128 - width as u32).unwrap_or(0)
}

fn shifted(op: BinaryOp, value: Expr, count: u64) -> Expr {
    let span = value.span;
    if count == 0 {
        value
    } else {
        binary(op, value, integer(count, U32, span))
    }
}

fn masked(value: Expr, mask: u128, machine: Machine) -> Expr {
    let mask = hexadecimal(mask as i128, Type::Int(IntType::U128), value.span);
    let mask = cast_number(mask, &value.ty, machine);
    binary(BinaryOp::And, value, mask)
}
