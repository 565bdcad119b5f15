//! Lowers `=`, compound assignments, `++` and `--`.

use super::Walker;
use crate::clang::ast::Assignment;
use crate::lower::emit::convert::as_seen_here;
use crate::lower::emit::objects::{Object, assign};
use crate::lower::emit::operators::{Operands, combined};
use crate::lower::evaluator::Evaluator;
use crate::lower::refusal::Lowered;
use crate::lower::wipes::barriers::observe_store;
use crate::minic::build::*;
use crate::minic::*;

impl Walker<'_, '_> {
    /// Gives the assignment's value if it `is_used`.
    pub(super) fn assignment(&mut self, source: &Assignment, is_used: bool) -> Lowered<Expr> {
        let span = source.target.span;
        let mut value = match source.operator {
            None => self.unsettled_for(&source.value, &source.target.ty)?,
            Some(_) => self.operand(&source.value)?,
        };
        let start = self.code.position();
        let mut target = self.object(&source.target)?;
        self.code.remove_calls(target.storage_mut());
        self.code
            .run_calls_before(start, std::slice::from_mut(&mut value));
        let is_private = self.code.locals.is_private(target.storage_mut());

        let mut result = None;
        if let Some(op) = source.operator {
            // Compilers read the target after any call on the right has changed it.
            if !is_private {
                value = self.code.without_calls(value);
            }
            let operands = |old, value| Operands {
                values: (old, value),
                types: (&source.target.ty, &source.value.ty),
            };
            let old = target.clone().read(self.code.machine());
            let mut old = as_seen_here(&mut self.code, old, &source.target.ty)?;
            if is_used && source.gives_old_value {
                if let Object::Place(place) = &target
                    && is_private
                    && self.postponed.is_some()
                {
                    let new = combined(&mut self.code, op, operands(old.clone(), value))?;
                    self.postponed.get_or_insert_default().push(assignment(
                        place.clone(),
                        new,
                        span,
                    ));
                    return Ok(old);
                }
                old = self.code.snapshot("old", old);
                result = Some(old.clone());
            }
            value = combined(&mut self.code, op, operands(old, value))?;
        }

        if is_used && result.is_none() {
            if let Object::Bits(bits) = &target {
                value = bits.truncated(value, self.code.machine());
            }
            if is_private {
                result = Some(target.clone().read(self.code.machine()));
            } else {
                value = self.code.snapshot("value", value);
                result = Some(value.clone());
            }
        }
        let observed = source.is_volatile.then(|| target.storage_mut().clone());
        self.store(target, value)?;
        if let Some(place) = observed {
            observe_store(&mut self.code, place, span);
        }
        Ok(result.unwrap_or(nothing(span)))
    }

    /// In `i = f(i++)` the increment comes first, so the assignment overwrites it.
    pub(super) fn store(&mut self, target: Object, value: Expr) -> Lowered<()> {
        if let (Object::Place(place), Some(postponed)) = (&target, &mut self.postponed) {
            postponed.retain(|earlier| match &earlier.kind {
                StmtKind::Assign(stepped, _) => stepped.kind != place.kind,
                _ => true,
            });
        }
        assign(&mut self.code, target, value)
    }
}
