//! Statements that move an integer local by a constant.

use crate::minic::*;

/// `counter = counter + amount` or `counter = counter - amount`.
#[derive(Clone, Copy, PartialEq)]
pub struct Step {
    pub counter: LocalId,
    pub ty: IntType,
    pub is_down: bool,
    /// Positive, and small enough for `step_by` on any target.
    pub amount: i128,
    pub overflow: Overflow,
}

impl Step {
    pub fn of(folder: Folder, stmt: &Stmt) -> Option<Step> {
        let (local, value) = local_assignment(stmt)?;
        Step::of_value(folder, local, value)
    }

    pub fn of_value(folder: Folder, counter: LocalId, value: &Expr) -> Option<Step> {
        let (is_down, overflow, left, right) = match &value.kind {
            ExprKind::Binary(BinaryOp::Add(overflow), left, right) => {
                (false, *overflow, left, right)
            }
            ExprKind::Binary(BinaryOp::Subtract(overflow), left, right) => {
                (true, *overflow, left, right)
            }
            _ => return None,
        };
        if local_read(left) != Some(counter) {
            return None;
        }
        Some(Step {
            counter,
            ty: int_type(&value.ty)?,
            is_down,
            amount: (folder.value(right)).filter(|amount| (1..=0xffff).contains(amount))?,
            overflow,
        })
    }
}
