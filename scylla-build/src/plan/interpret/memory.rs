//! `memcpy`, `memset` and `memcmp`. Numbers can always be seen as bytes; anything else only as
//! whole elements of one type.

use super::*;
use crate::analysis::{FieldId, Uses};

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

impl<'a> Interpreter<'_, 'a> {
    pub(super) fn memory(&mut self, op: MemoryOp, arguments: &'a [Expr]) {
        if let MemoryOp::External(index) = op {
            return self.external(&self.program.externals.operations[index], arguments);
        }
        let mut pointers = Vec::new();
        for argument in arguments {
            match argument.ty.is_pointer() {
                true => pointers.push(self.pointer(argument.without_void_casts())),
                false => self.evaluate(argument),
            }
        }
        if !matches!(op, MemoryOp::Copy | MemoryOp::Fill | MemoryOp::Compare) {
            if op != MemoryOp::Observe {
                for pointer in &pointers {
                    self.free(pointer);
                }
            }
            return;
        }
        for (_, first) in pointers[0].cases() {
            match pointers.get(1) {
                Some(other) => {
                    for (_, second) in other.cases() {
                        self.bulk(op, &[first, second], arguments);
                    }
                }
                None => self.bulk(op, &[first], arguments),
            }
        }
    }

    fn bulk(&mut self, op: MemoryOp, pointers: &[&Value], arguments: &[Expr]) {
        let memory: Vec<_> = pointers
            .iter()
            .map(|value| value.target().map(|target| target.location.innermost()))
            .collect();
        let whole_elements = match (op, &memory[..], arguments) {
            (MemoryOp::Copy, [Some(to), Some(from)], _) => to.ty() == from.ty(),
            (MemoryOp::Fill, _, [_, byte, _]) => self.constant(byte) == Some(0),
            _ => false,
        };
        if pointers.contains(&&Value::Null) {
            return;
        }
        if let (MemoryOp::Copy, [Some(to), Some(from)]) = (op, &memory[..])
            && to.shares_enum_with(from)
            && to.run() != from.run()
        {
            self.demote(to, "it is copied from one part of a union to another");
        }
        for location in memory.iter().flatten() {
            if !self.can_span(location, &arguments[2], whole_elements) {
                self.demote(location, "it is copied, filled or compared as bytes");
            }
        }
        // The end of the last element's field has no place, and only a plain size is tested for 0.
        if op != MemoryOp::Compare && arguments[2].contains_call() {
            for (location, argument) in memory.iter().zip(arguments) {
                if let Some(location) = location
                    && location.level().is_some()
                    && location.run().is_in_element()
                    && !loans::is_address_of_place(argument)
                {
                    self.demote(
                        location,
                        "a field of its elements is copied from where a pointer has got to",
                    );
                }
            }
        }
        if let (MemoryOp::Copy | MemoryOp::Fill, Some(to)) = (op, &memory[0]) {
            self.write(to);
            if pointers.get(1) == Some(&&Value::Counted) && self.may_show_pointers(&arguments[1]) {
                self.demote(to, "the bytes of pointers are copied into it");
            }
        }
    }

    fn can_span(&self, start: &Location, size: &Expr, whole_elements: bool) -> bool {
        let constant = self.constant(size).map(|size| size as u64);
        let run = start.run();
        let is_field = matches!(run.step(), Step::Field(_));
        // C often runs on from one field into the next.
        if is_field
            && constant.map_or(start.level().is_none(), |size| {
                size > self.program.size_of(run.ty())
            })
        {
            return false;
        }
        let unit = self.program.size_of(start.ty());
        start.ty().is_number()
            || whole_elements
                && unit > 0
                && !self.program.holds_pointer(start.ty())
                && match start.level() {
                    Some(_) => is_multiple(self.program, size, unit),
                    None => constant == Some(unit),
                }
    }

    fn may_show_pointers(&self, pointer: &Expr) -> bool {
        if pointer
            .ty
            .pointee()
            .is_some_and(|ty| self.program.holds_pointer(ty))
        {
            return true;
        }
        let holder = match &pointer.kind {
            ExprKind::Cast(inner) | ExprKind::Offset(inner, ..) => {
                return self.may_show_pointers(inner);
            }
            ExprKind::Read(place) => match (whole_local(place), FieldId::at(place)) {
                (Some(local), _) => Holder::Local(self.key.function, local),
                (_, Some(field)) => Holder::Field(field),
                _ => return true,
            },
            _ => return false,
        };
        self.analysis.uses(&holder).any(Uses::SHOWS_POINTERS)
    }
}
