//! Calls: borrowing each root, and evaluating first whatever those borrows would forbid.

use std::collections::BTreeMap;

use super::Frame;
use super::positions::Position;
use crate::plan::{CallPlan, Loan, Location, Root};
use crate::rust::generate::code::Emit;
use crate::rust::generate::signature::{Passed, passed};
use crate::rust::syntax::*;

/// An argument that is no borrow.
pub struct Plain {
    pub value: Expr,
    pub ty: Ty,
}

impl Frame<'_, '_> {
    /// For each C argument, `positions` says where it points and `plain` what is passed beside any root.
    pub fn call(
        &mut self,
        plan: &CallPlan,
        mut positions: Vec<Option<Position>>,
        mut plain: Vec<Option<Plain>>,
    ) -> Expr {
        let callee = self.types.plan.variant(plan.variant);
        let is_mutable = |root| {
            callee.summary.written.contains(&root) || matches!(plan.loans[root], Loan::Given(_))
        };
        let memory = |loan: &Loan| match loan {
            Loan::Whole(memory) | Loan::Given(memory) => Some(memory.clone()),
            Loan::One(index) | Loan::Alone(index) | Loan::Rest(index) => positions[*index]
                .as_ref()
                .map(|position| position.location.run().clone()),
        };
        let memories: Vec<Location> = plan.loans.iter().filter_map(memory).collect();
        let borrowed: Vec<_> = memories
            .iter()
            .enumerate()
            .map(|(root, it)| (it, is_mutable(root)))
            .collect();
        self.evaluate_first(&borrowed, &mut positions, &mut plain);
        self.open_shared_options(&borrowed);
        let mut chunks = BTreeMap::new();
        for split in &plan.splits {
            chunks.extend(self.split(split, &plan.loans, &callee.summary.written, &positions));
        }
        let mut arguments = Vec::new();
        for passed in passed(&callee.key) {
            arguments.extend(match passed {
                Passed::Root(root) if let Some(chunk) = chunks.remove(&root) => {
                    Some(self.lend(chunk, is_mutable(root)))
                }
                Passed::Root(root) => self.loan(
                    &plan.loans[root],
                    &callee.key.roots[root],
                    is_mutable(root),
                    &positions,
                ),
                Passed::Argument(index) => plain[index].take().map(|plain| plain.value),
            });
        }
        self.close_options();
        call(&self.types.names.variants[&plan.variant], arguments).impure()
    }

    fn evaluate_first(
        &mut self,
        borrowed: &[(&Location, bool)],
        positions: &mut [Option<Position>],
        plain: &mut [Option<Plain>],
    ) {
        let mut written = Vec::new();
        for (memory, _) in borrowed.iter().filter(|(_, mutable)| *mutable) {
            written.push(self.whole(memory, true));
        }
        let clashes = |value: &Expr| written.iter().any(|place| value.conflicts_with(place));
        for Plain { value, ty } in plain.iter_mut().flatten() {
            if clashes(value) || !borrowed.is_empty() && value.has_effects() {
                self.hoist_operand("argument", ty.clone(), value);
            }
        }
        for position in positions.iter_mut().flatten() {
            for term in position.terms_mut() {
                if clashes(term) {
                    self.hoist_index(term);
                }
            }
        }
    }

    fn loan(
        &mut self,
        loan: &Loan,
        root: &Root,
        mutable: bool,
        positions: &[Option<Position>],
    ) -> Option<Expr> {
        let place = match loan {
            Loan::Given(memory) => return Some(self.move_out(memory, root.shape.optional)),
            Loan::Whole(memory) if root.shape.optional => {
                return Some(self.lent_option(memory, mutable));
            }
            Loan::Whole(memory) => self.whole(memory, mutable),
            Loan::One(index) => self.place(positions[*index].clone()?, mutable),
            Loan::Alone(index) | Loan::Rest(index) => {
                self.slice(positions[*index].clone()?, None, mutable)
            }
        };
        Some(self.lend(place, mutable))
    }
}
