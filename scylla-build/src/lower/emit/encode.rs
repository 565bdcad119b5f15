//! Computes the storage of a global's unions, bit-fields and packed members, bit by bit.

use std::collections::BTreeMap;

use super::aggregates::{NOT_STATIC, Shaped};
use crate::clang::ast::{self, CType, RecordRef};
use crate::lower::context::{Context, Storage};
use crate::lower::fold;
use crate::lower::refusal::{Lowered, unsupported};
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

/// Sets those of a record's `fields` that store the given members.
pub fn encode(
    cx: &mut Context,
    members: Vec<(usize, Shaped)>,
    record: RecordRef,
    fields: &mut [Expr],
    span: Span,
) -> Lowered<()> {
    let source = &cx.ast.records[record];
    let layout = cx.layout(record);
    let mut image = Image {
        bytes: vec![0; source.size as usize],
        pointers: BTreeMap::new(),
        machine: cx.ast.machine,
    };
    let mut written = Vec::new();
    for (index, shaped) in members {
        match layout.members[index] {
            Storage::View(field) | Storage::Bits(field, _) => written.push(field),
            _ => return unsupported(span, "an initialiser for a member of this type"),
        }
        image.write_member(cx, shaped, &source.fields[index], 0)?;
    }
    if let Type::Record(id) = layout.ty {
        let program = &cx.items.program;
        for index in written {
            let field = &program.record(id).fields[index];
            fields[index] = image.read(field.offset, &field.ty, program, span);
        }
    }
    match image.pointers.is_empty() {
        true => Ok(()),
        false => unsupported(span, "a misaligned pointer in a union"),
    }
}

/// The memory of one record.
struct Image {
    bytes: Vec<u8>,
    /// By their offsets.
    pointers: BTreeMap<u64, Expr>,
    machine: Machine,
}

impl Image {
    fn write_member(
        &mut self,
        cx: &mut Context,
        shaped: Shaped,
        field: &ast::Field,
        base: u64,
    ) -> Lowered<()> {
        let width = field.bit_width.map_or(field.size * 8, u64::from);
        self.write_part(cx, shaped, &field.ty, base + field.bit_offset, width)
    }

    fn write_part(
        &mut self,
        cx: &mut Context,
        shaped: Shaped,
        ty: &CType,
        start: u64,
        width: u64,
    ) -> Lowered<()> {
        match (shaped, ty) {
            (Shaped::Parts(parts), CType::Array(element, length)) => {
                for (part, index) in parts.into_iter().zip(0..) {
                    let each = width / length;
                    self.write_part(cx, part, element, start + index * each, each)?;
                }
            }
            (Shaped::Parts(parts), CType::Record(record)) => {
                for (part, field) in parts.into_iter().zip(&cx.ast.records[*record].fields) {
                    self.write_member(cx, part, field, start)?;
                }
            }
            (Shaped::Value(value), _) if value.ty.is_pointer() => {
                drop(self.pointers.insert(start / 8, value))
            }
            (Shaped::Value(value), _)
                if width == self.machine.pointer_bytes * 8
                    && start.is_multiple_of(8)
                    && let Some(pointer) = fold::pointer_in(&cx.items.program, &value) =>
            {
                self.pointers.insert(start / 8, pointer);
            }
            (Shaped::Value(value), _) => {
                if ty.signature().is_some() {
                    cx.indirect.lose_track_of_tags();
                }
                let bits = match fold::evaluate(&cx.items.program, &value) {
                    Some(Literal::Bool(truth)) => truth.into(),
                    Some(Literal::Int(number, _)) => number as u128,
                    Some(Literal::Float(number)) if width == 32 => {
                        FloatType::F32.bits_of(number).into()
                    }
                    Some(Literal::Float(number)) => number.to_bits().into(),
                    None => {
                        return unsupported(value.span, NOT_STATIC);
                    }
                };
                self.write(start, width, bits);
            }
            _ => {}
        }
        Ok(())
    }

    fn write(&mut self, start: u64, width: u64, value: u128) {
        for bit in (0..width).filter(|bit| value >> bit & 1 == 1) {
            let (position, mask) = match self.machine.big_endian {
                true => (
                    start + width - 1 - bit,
                    0x80 >> ((start + width - 1 - bit) % 8),
                ),
                false => (start + bit, 1 << ((start + bit) % 8)),
            };
            self.bytes[(position / 8) as usize] |= mask;
        }
    }

    fn read(&mut self, offset: u64, ty: &Type, program: &Program, span: Span) -> Expr {
        if let Type::Array(cell, length) = ty {
            let read =
                |index| self.read(offset + index * program.size_of(cell), cell, program, span);
            return expr(
                ExprKind::Aggregate((0..*length).map(read).collect()),
                ty.clone(),
                span,
            );
        }
        let end = self
            .bytes
            .len()
            .min((offset + program.size_of(ty)) as usize);
        let mut bytes = self.bytes[offset as usize..end].to_vec();
        if !self.machine.big_endian {
            bytes.reverse();
        }
        let mut number = 0;
        for byte in bytes {
            number = number << 8 | i128::from(byte);
        }
        let is_word = program.size_of(ty) == self.machine.pointer_bytes;
        match is_word.then(|| self.pointers.remove(&offset)).flatten() {
            Some(pointer) if ty.is_pointer() => cast_pointer(pointer, ty.clone()),
            Some(pointer) => plain_cast(address(pointer), ty.clone()),
            None if number == 0 && ty.is_pointer() => Expr::zero(ty.clone(), span),
            None => hexadecimal(number, ty.clone(), span),
        }
    }
}
