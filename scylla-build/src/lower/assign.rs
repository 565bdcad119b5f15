//! Lowers `=`, compound assignments, `++` and `--`.

use super::body::Builder;
use super::place::Object;
use super::refusal::{Lowered, unsupported};
use crate::clang::ast::{Assignment, CType};
use crate::minic::build::*;
use crate::minic::*;

impl Builder<'_, '_> {
    /// Gives the assignment's value if it `is_used`.
    pub fn assignment(&mut self, source: &Assignment, is_used: bool) -> Lowered<Expr> {
        let span = source.target.span;
        let value = match source.operator {
            None => self.unsettled_for(&source.value, &source.target.ty)?,
            Some(_) => self.operand(&source.value)?,
        };
        let mut value = [value];
        let mut target = self.after(&mut value, |this| {
            let mut target = this.object(&source.target)?;
            this.remove_calls(target.storage_mut());
            Ok(target)
        })?;
        let [mut value] = value;
        let is_private = self.is_private(target.storage_mut());

        let mut result = None;
        if let Some(op) = source.operator {
            // Compilers read the target after any call on the right has changed it.
            if !is_private {
                value = self.without_calls(value);
            }
            let mut old = self.as_seen_here(self.fetch(target.clone()), &source.target.ty)?;
            if is_used && source.gives_old_value {
                if let Object::Place(place) = &target
                    && is_private
                    && self.postponed.is_some()
                {
                    let new = self.combined(op, old.clone(), value, source)?;
                    self.postponed.get_or_insert_default().push(assignment(
                        place.clone(),
                        new,
                        span,
                    ));
                    return Ok(old);
                }
                old = self.snapshot("old", old);
                result = Some(old.clone());
            }
            value = self.combined(op, old, value, source)?;
        }

        if is_used && result.is_none() {
            if let Object::Bits(bits) = &target {
                value = bits.truncated(value, self.machine());
            }
            if is_private {
                result = Some(self.fetch(target.clone()));
            } else {
                value = self.snapshot("value", value);
                result = Some(value.clone());
            }
        }
        let observed = source.is_volatile.then(|| target.storage_mut().clone());
        self.assign(target, value)?;
        if let Some(place) = observed {
            self.observe_store(place, span);
        }
        Ok(result.unwrap_or(nothing(span)))
    }

    /// The target has no call in it. The value need not be settled.
    pub fn assign(&mut self, target: Object, value: Expr) -> Lowered<()> {
        match target {
            Object::Place(place) => {
                let mut value = self.convert(value, &place.ty)?;
                if !matches!(place.kind, PlaceKind::Local(_)) {
                    value = self.settle(value);
                }
                // In `i = f(i++)` the increment comes first, so the assignment overwrites it.
                if let Some(postponed) = &mut self.postponed {
                    postponed.retain(|earlier| match &earlier.kind {
                        StmtKind::Assign(target, _) => target.kind != place.kind,
                        _ => true,
                    });
                }
                self.store(place, value);
            }
            Object::Bits(mut bits) => {
                let mut value = self.convert(value, &bits.ty)?;
                value = self.without_calls(value);
                // One store must not change what the next one computes.
                if matches!(bits.storage.ty, Type::Array(..)) {
                    value = self.stable("value", value);
                    bits.storage.operands_mut(&mut |operand| {
                        *operand = self.stable("position", operand.clone())
                    });
                }
                for (cell, value) in bits.stores(&value, self.machine()) {
                    self.store(cell, value);
                }
            }
        }
        Ok(())
    }

    /// `old op operand`, converted back to the type of `old`.
    fn combined(
        &mut self,
        op: BinaryOp,
        old: Expr,
        operand: Expr,
        source: &Assignment,
    ) -> Lowered<Expr> {
        let (ty, c_type) = (old.ty.clone(), &source.target.ty);
        if c_type.signature().is_some() {
            return unsupported(old.span, "arithmetic on a function pointer");
        }
        if ty.is_pointer() {
            return self.moved(old, c_type, op, operand);
        }
        let is_shift = matches!(op, BinaryOp::ShiftLeft | BinaryOp::ShiftRight);
        let keeps_low_bits = !is_shift && !matches!(op, BinaryOp::Divide | BinaryOp::Remainder);
        let machine = self.machine();
        // `refine` takes a signed local never to overflow, but `i += 2u` is defined to wrap.
        let is_defined_to_wrap = matches!(
            op,
            BinaryOp::Add(_) | BinaryOp::Subtract(_) | BinaryOp::Multiply(_)
        ) && matches!((&ty, &source.value.ty), (Type::Int(own), CType::Int(other))
                if own.is_signed() && own.bits(machine) >= 32
                    && other.bits(machine) + u32::from(!other.is_signed()) > own.bits(machine))
            && matches!(&old.kind, ExprKind::Read(place) if self.is_private(place));
        // clang has converted the right operand to the type in which the operation is done.
        let mut working = match (&ty, &source.value.ty) {
            (Type::Int(_), right)
                if keeps_low_bits && right.is_integer() && !is_defined_to_wrap =>
            {
                ty.clone()
            }
            (Type::Float(_), right) if right.is_integer() => ty.clone(),
            _ if is_shift && self.size_of(&ty) < 4 => I32,
            _ if is_shift => ty.clone(),
            (_, right) => self.ty(right, old.span)?,
        };
        if matches!((&ty, &working), (Type::Int(own), Type::Int(other)) if own.is_signed() == other.is_signed())
            && self.size_of(&ty) == self.size_of(&working)
        {
            working = ty.clone();
        }
        let old = self.cast(self.extend_char(old, c_type, &working), &working);
        let new = match is_shift {
            true => self.shift(op, old, operand),
            false => binary(op, old, self.convert(operand, &working)?),
        };
        Ok(match (c_type, &working) {
            (CType::Char { signed: true }, Type::Float(_)) => {
                self.cast(self.cast(new, &Type::Int(IntType::I8)), &ty)
            }
            _ => self.cast(new, &ty),
        })
    }
}
