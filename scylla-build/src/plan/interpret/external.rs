//! Calls of code that is not translated. Whatever cannot be handed over as it is becomes counted:
//! such memory has C's layout and never moves, and a supplied function gets a copy of it.

use super::layout::Measure;
use super::*;
use crate::analysis::FieldId;

impl<'a> Interpreter<'_, 'a> {
    pub(super) fn external(&mut self, external: &External, operands: &'a [Expr]) {
        let mut pointers = Vec::new();
        for (index, operand) in operands.iter().enumerate() {
            let Some(access) = external.access(index) else {
                self.evaluate(operand);
                continue;
            };
            match self.pointer(operand) {
                Value::At(target) => pointers.push((operand, access, target)),
                other => {
                    self.demote_value(&other, "untranslated code is given one of several objects")
                }
            }
        }
        let measured: Vec<_> = pointers.iter().filter(|it| it.1.measured).collect();
        for (index, first) in measured.iter().enumerate() {
            for second in &measured[..index] {
                let sides = [first, second].map(|it| Value::At(it.2.clone()));
                self.measure(&sides, Measure::Order);
            }
        }
        for (index, (operand, access, target)) in pointers.iter().enumerate() {
            let location = &target.location;
            let is_shared = (pointers.iter().enumerate())
                .any(|(other, it)| other != index && it.2.location.overlaps(location.run()));
            let is_numbers = location.innermost().ty().is_number();
            let obstacle = match &external.kind {
                ExternalKind::Lend(_) => Some("C has its address"),
                ExternalKind::Callback { .. } => Some("a callback in Rust is given its address"),
                ExternalKind::Opaque(..) if access.kept => Some("C may keep its address"),
                ExternalKind::Opaque(..) if !is_numbers || access.aligned => {
                    Some("C needs it in C's own layout")
                }
                ExternalKind::Opaque(..)
                    if access.alignment > self.program.size_of(location.innermost().ty()) =>
                {
                    Some("C may count on its alignment")
                }
                ExternalKind::Opaque(..) => (is_shared
                    && (target.absent || location.run().levels() > 0))
                    .then_some("C is given two pointers into it"),
                ExternalKind::Supplied(_) => {
                    let pointee = operand.ty.pointee();
                    let is_bytes = matches!(pointee, Some(&Type::Void | &Type::U8)) && is_numbers;
                    let is_plain = pointee == Some(location.ty()) || is_bytes;
                    (!is_plain || access.may_copy && target.may_be_null())
                        .then_some("a supplied function needs a copy of it")
                }
            };
            if let Some(why) = obstacle {
                self.demote(location, why);
            } else if access.written {
                self.write(location);
                for &owned in &access.owned {
                    self.refill(&location.field(FieldId::from(owned), self.program));
                }
            }
        }
    }

    /// The callee may put another `Box` in this slot.
    fn refill(&mut self, slot: &Location) {
        if let Form::Owner(shape) = self.usable_form(slot) {
            self.vacate(&slot.owned(shape));
            self.state.slots.set(slot.clone(), Value::Null);
        }
    }
}
