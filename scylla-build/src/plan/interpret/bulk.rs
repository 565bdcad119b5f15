//! `memcpy`, `memset` and `memcmp`. Numbers can always be seen as bytes; anything else only as
//! whole elements of one type.

use super::Premises;
use super::demoter::Demoter;
use super::loans::is_address_of_place;
use crate::analysis::{FieldId, Holder, Uses};
use crate::minic::*;
use crate::plan::{Location, Reason, Step, Value, flexible_array};

/// Whether `size` is certain to be a multiple of `unit`.
pub fn is_multiple(program: &Program, size: &Expr, unit: u64) -> bool {
    if let Some(size) = constant_value(program, size) {
        return (size as u64).is_multiple_of(unit);
    }
    match &size.kind {
        _ if unit == 1 => true,
        // Only a power of two still divides what has lost its top bits.
        _ if !unit.is_power_of_two() && may_truncate(program, size) => false,
        ExprKind::Binary(BinaryOp::Multiply(_), left, right) => {
            is_multiple(program, left, unit) || is_multiple(program, right, unit)
        }
        ExprKind::Cast(operand) if matches!(operand.ty, Type::Int(_)) => {
            is_multiple(program, operand, unit)
        }
        _ => false,
    }
}

/// Signed arithmetic may not overflow, and a product that overflows `size_t` is no object's size.
fn may_truncate(program: &Program, size: &Expr) -> bool {
    let bytes = program.size_of(&size.ty);
    match &size.kind {
        ExprKind::Cast(operand) => bytes < program.size_of(&operand.ty),
        ExprKind::Binary(BinaryOp::Multiply(Overflow::Wraps), ..) => {
            bytes < program.machine.pointer_bytes
                && matches!(size.ty, Type::Int(int) if !int.is_signed())
        }
        _ => false,
    }
}

/// Demotes what `op` cannot work on as it is, and gives the memory that it writes.
pub fn check(
    demoter: &mut Demoter,
    op: MemoryOp,
    pointers: &[Value],
    arguments: &[Expr],
) -> Vec<Location> {
    let mut written = Vec::new();
    for (_, first) in pointers[0].cases() {
        let combinations = match pointers.get(1) {
            Some(other) => other
                .cases()
                .map(|(_, second)| vec![first, second])
                .collect(),
            None => vec![vec![first]],
        };
        for case in combinations.iter().filter(|it| !it.contains(&&Value::Null)) {
            check_case(demoter, op, case, arguments);
            let to = first.target().filter(|_| op != MemoryOp::Compare);
            written.extend(to.map(|it| it.location.clone()));
        }
    }
    written
}

fn check_case(demoter: &mut Demoter, op: MemoryOp, pointers: &[&Value], arguments: &[Expr]) {
    let memory: Vec<_> = pointers
        .iter()
        .map(|value| value.target().map(|target| target.location.innermost()))
        .collect();
    let whole_elements = match (op, &memory[..], arguments) {
        (MemoryOp::Copy, [Some(to), Some(from)], _) => to.ty() == from.ty(),
        (MemoryOp::Fill, _, [_, byte, _]) => demoter.premises.constant(byte) == Some(0),
        _ => false,
    };
    if let (MemoryOp::Copy, [Some(to), Some(from)]) = (op, &memory[..])
        && to.shares_enum_with(from)
        && to.run() != from.run()
    {
        demoter.demote_memory(to, Reason::CopiedWithinUnion);
    }
    for location in memory.iter().flatten() {
        if !can_span(demoter, location, &arguments[2], whole_elements) {
            demoter.demote_memory(location, Reason::TreatedAsBytes);
        }
    }
    // The end of the last element's field has no place, and only a plain size is tested for 0.
    if op != MemoryOp::Compare && arguments[2].contains_call() {
        for (location, argument) in memory.iter().zip(arguments) {
            if let Some(location) = location
                && location.level().is_some()
                && location.run().is_in_element()
                && !is_address_of_place(argument)
            {
                demoter.demote_memory(location, Reason::ElementFieldCopied);
            }
        }
    }
    if let (MemoryOp::Copy, Some(to)) = (op, &memory[0])
        && pointers.get(1) == Some(&&Value::InHeap)
        && may_show_pointers(demoter.premises, &arguments[1])
    {
        demoter.demote_memory(to, Reason::GivenPointerBytes);
    }
}

fn can_span(demoter: &mut Demoter, start: &Location, size: &Expr, whole_elements: bool) -> bool {
    let premises = demoter.premises;
    let constant = premises.constant(size).map(|size| size as u64);
    let run = start.run();
    let is_field = matches!(run.step(), Step::Field(_)) && !demoter.is_tail(run);
    // C often runs on from one field into the next.
    if is_field
        && constant.map_or(start.level().is_none(), |size| {
            size > premises.program.size_of(run.ty())
        })
    {
        return false;
    }
    let unit = premises.program.size_of(start.ty());
    start.ty().is_number()
        || whole_elements
            && unit > 0
            && flexible_array(premises.program, start.ty()).is_none()
            && !premises.program.holds_pointer(start.ty())
            && match start.level() {
                Some(_) => is_multiple(premises.program, size, unit),
                None => constant == Some(unit),
            }
}

fn may_show_pointers(premises: Premises, pointer: &Expr) -> bool {
    if pointer
        .ty
        .pointee()
        .is_some_and(|ty| premises.program.holds_pointer(ty))
    {
        return true;
    }
    let holder = match &pointer.kind {
        ExprKind::Cast(inner) | ExprKind::Offset(inner, ..) => {
            return may_show_pointers(premises, inner);
        }
        ExprKind::Read(place) => match (whole_local(place), FieldId::at(place)) {
            (Some(local), _) => premises.holder(local),
            (_, Some(field)) => Holder::Field(field),
            _ => return true,
        },
        _ => return false,
    };
    premises.analysis.uses(&holder).any(Uses::SHOWS_POINTERS)
}
