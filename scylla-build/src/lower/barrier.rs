//! Keeps the stores that C hides from the optimiser, with `volatile` or with empty inline assembly.

use super::body::Builder;
use super::refusal::Lowered;
use crate::clang::ast;
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

impl Builder<'_, '_> {
    /// Follows a store to a volatile object.
    pub fn observe_store(&mut self, place: Place, span: Span) {
        if !self.cx.program.holds_pointer(&place.ty) {
            self.memory(MemoryOp::Observe, vec![address_of(place)], span);
        }
    }

    pub fn barrier(&mut self, operands: &[ast::Expr]) -> Lowered<()> {
        if operands.is_empty() {
            self.keep_last_fill();
        }
        for operand in operands {
            self.observe_operand(operand)?;
        }
        Ok(())
    }

    /// A barrier that names nothing is there for the `memset` before it.
    fn keep_last_fill(&mut self) {
        if let Some(at) = self.out.iter().rposition(is_code)
            && let StmtKind::Eval(fill) = &self.out[at].kind
            && let ExprKind::Memory(MemoryOp::Fill, operands) = &fill.kind
            && let Ok(operands) = operands.clone().try_into()
        {
            let comments = self.out.split_off(at + 1);
            self.out.pop();
            self.write_memory(MemoryOp::Fill, operands, false, true);
            self.out.extend(comments);
        }
    }

    fn observe_operand(&mut self, operand: &ast::Expr) -> Lowered<()> {
        let value = self.sequenced(|this| this.value(operand))?;
        match value.kind {
            _ if value.ty.is_pointer() => {
                self.memory(MemoryOp::Observe, vec![typed_pointer(value)], operand.span)
            }
            ExprKind::Read(place) if value.ty.is_number() => {
                self.memory(MemoryOp::Observe, vec![address_of(*place)], operand.span)
            }
            _ => self.discard(value),
        }
        Ok(())
    }
}
