//! Calls: borrowing each root, and evaluating first whatever those borrows would forbid.

use super::body::{Body, Passed, passed};
use super::pointers::Pointer;
use super::positions::Position;
use super::*;
use crate::minic::ExprKind;
use crate::plan::{Form, Loan, Location, Root, Value};

/// An argument that is no borrow.
struct Plain {
    value: Expr,
    ty: Ty,
}

impl<'a> Body<'_, 'a> {
    pub fn call(&mut self, expr: &'a c::Expr) -> Expr {
        let (ExprKind::Call(_, operands), Some(plan)) =
            (&expr.kind, self.variant.facts.calls.get(expr))
        else {
            unreachable!("every call that is reached has a plan");
        };
        let callee = self.plan.variant(plan.variant);
        let mut positions: Vec<Option<Position>> = Vec::new();
        let mut plain: Vec<Option<Plain>> = Vec::new();
        for (operand, inside) in operands.iter().zip(&callee.key.arguments) {
            let (position, value) = self.argument(operand, inside.as_ref());
            positions.push(position);
            plain.push(value);
        }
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
        self.pin_shared_options(&borrowed);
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
        self.pins.clear();
        call(&self.generator.names.variants[&plan.variant], arguments).impure()
    }

    /// Where a pointer argument points, and what is passed beside any root.
    fn argument(
        &mut self,
        operand: &'a c::Expr,
        inside: Option<&Value>,
    ) -> (Option<Position>, Option<Plain>) {
        if let Some(Value::Either(_)) = inside {
            let (value, ty) = (self.chosen(operand), choices::pair_ty());
            return (None, Some(Plain { value, ty }));
        }
        let (position, value, form) = match inside.map(|inside| (inside, self.pointer(operand))) {
            None => (None, Some(self.value(operand)), Form::Counted),
            Some((inside, Pointer::At(_, position))) => {
                let varies = inside
                    .target()
                    .is_some_and(|target| target.fixed().is_none());
                (
                    Some(position.clone()),
                    varies.then(|| position.flat().value()),
                    Form::Offset,
                )
            }
            Some((_, Pointer::Counted(pointer))) => {
                (None, Some(counted::owned(pointer)), Form::Counted)
            }
            Some(_) => (None, None, Form::Offset),
        };
        (
            position,
            value.map(|value| Plain {
                value,
                ty: self.generator.ty(&operand.ty, &form),
            }),
        )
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
