//! Reads and writes objects, and finds the members of a struct or union in its storage.

use super::Emitter;
use super::bit_fields::BitField;
use super::convert::convert;
use crate::clang::ast::{CType, RecordRef};
use crate::lower::context::{Storage, is_open_ended};
use crate::lower::refusal::{Lowered, unsupported};
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

#[derive(Clone)]
pub enum Object {
    Place(Place),
    Bits(BitField),
}

impl Object {
    pub fn storage_mut(&mut self) -> &mut Place {
        match self {
            Object::Place(place) => place,
            Object::Bits(bits) => &mut bits.storage,
        }
    }

    pub fn read(self, machine: Machine) -> Expr {
        match self {
            Object::Place(place) => Expr::read(place),
            Object::Bits(bits) => bits.read(machine),
        }
    }
}

/// The same memory, at a type that it may not have.
pub fn viewed_as(place: Place, ty: Type) -> Place {
    let span = place.span;
    match place.ty == ty {
        true => place,
        false => deref(cast_pointer(address_of(place), Type::pointer_to(ty)), span),
    }
}

pub fn member_of(
    code: &mut Emitter,
    base: Place,
    record: RecordRef,
    index: usize,
    span: Span,
) -> Lowered<Object> {
    let source = &code.cx.ast.records[record].fields[index];
    let ty = code.ty(&source.ty, span)?;
    let layout = code.cx.layout(record);
    let storage = match layout.open_end {
        Some(field)
            if is_open_ended(code.cx.ast, &source.ty) && ends_pointee(code.program(), &base) =>
        {
            Storage::View(field)
        }
        _ => layout.members[index],
    };
    code.cx.layouts.note_used(record, index);
    let field = |base: Place, index: usize| {
        let ty = match base.ty {
            Type::Record(id) => code.program().record(id).fields[index].ty.clone(),
            _ => Type::Void,
        };
        Place::new(PlaceKind::Field(Box::new(base), index), ty, span)
    };
    Ok(match storage {
        Storage::Whole => Object::Place(base),
        Storage::Field(index) => Object::Place(field(base, index)),
        Storage::View(index) => Object::Place(match field(base, index) {
            storage if storage.ty == ty => storage,
            storage => deref(cast_pointer(decay(storage), Type::pointer_to(ty)), span),
        }),
        Storage::Bits(index, start) => {
            let mut cells = field(base, index);
            if cells.ty.innermost().is_pointer() {
                let bytes = Type::Array(Type::U8.into(), code.size_of(&cells.ty));
                cells = deref(cast_pointer(decay(cells), Type::pointer_to(bytes)), span);
            }
            Object::Bits(BitField::new(cells, start, source, ty))
        }
        Storage::Missing => {
            return unsupported(span, "a member that is a `va_list`");
        }
    })
}

/// Whether it is the last part of what a pointer leads to, so that more memory may follow it.
fn ends_pointee(program: &Program, place: &Place) -> bool {
    match &place.kind {
        PlaceKind::Field(base, index) if let Type::Record(id) = base.ty => {
            index + 1 == program.record(id).fields.len() && ends_pointee(program, base)
        }
        kind => matches!(kind, PlaceKind::Deref(_)),
    }
}

/// The target has no call in it. The value need not be settled.
pub fn assign(code: &mut Emitter, target: Object, value: Expr) -> Lowered<()> {
    match target {
        Object::Place(place) => {
            let mut value = convert(code, value, &place.ty)?;
            if !matches!(place.kind, PlaceKind::Local(_)) {
                value = code.settle(value);
            }
            code.store(place, value);
        }
        Object::Bits(mut bits) => {
            let mut value = convert(code, value, &bits.ty)?;
            value = code.without_calls(value);
            // One store must not change what the next one computes.
            if matches!(bits.storage.ty, Type::Array(..)) {
                value = code.stable("value", value);
                bits.storage.operands_mut(&mut |operand| {
                    *operand = code.stable("position", operand.clone())
                });
            }
            for (cell, value) in bits.stores(&value, code.machine()) {
                code.store(cell, value);
            }
        }
    }
    Ok(())
}

/// A literal of the C type `ty`. A wide one is a global.
pub fn string(code: &mut Emitter, units: &[u32], ty: &CType, span: Span) -> Lowered<Place> {
    let ty = code.ty(ty, span)?;
    if *ty.innermost() == Type::U8 {
        let bytes = units.iter().map(|&unit| unit as u8).collect();
        return Ok(code.cx.items.string(bytes, span));
    }
    let units = units
        .iter()
        .map(|&unit| code.cast(integer(unit, U32, span), ty.innermost()));
    let value = expr(ExprKind::Aggregate(units.collect()), ty, span);
    let item = code.cx.items.made_up_item("wide_text".into(), span);
    let id = code.cx.items.add_global(item, value, true);
    Ok(code.global(id, span))
}

/// Emits a copy or fill, and gives its destination if that `is_used`.
pub fn write_memory(
    code: &mut Emitter,
    op: MemoryOp,
    [mut to, from, bytes]: [Expr; 3],
    is_used: bool,
    is_wipe: bool,
) -> Expr {
    let span = to.span;
    if is_used || is_wipe {
        to = code.stable("destination", to);
    }
    code.memory(op, vec![to.clone(), from, bytes], span);
    if is_wipe {
        code.memory(MemoryOp::Observe, vec![to.clone()], span);
    }
    if is_used { to } else { nothing(span) }
}

/// The statements of an assignment, for code that runs only sometimes.
pub fn assignment_block(code: &mut Emitter, target: Place, value: Expr) -> Lowered<Block> {
    let outer = code.open_block();
    let assigned = assign(code, Object::Place(target), value);
    let block = code.close_block(outer);
    assigned.map(|()| block)
}
