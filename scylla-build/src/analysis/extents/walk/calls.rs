//! How far a call reaches through each argument, and how its arguments lie to each other.

use super::{Pointer, Walk};
use crate::analysis::extents::Extent;
use crate::analysis::extents::linear::Linear;
use crate::analysis::extents::{Reach, Relation, Relations};
use crate::minic::{Expr, FunctionId, Type};

impl Walk<'_> {
    pub(super) fn call(&mut self, call: &Expr, callee: FunctionId, arguments: &[Expr]) {
        let extents = self.all.of_function(self.program, callee);
        let (mut integers, mut pointers) = (vec![None; arguments.len()], Vec::new());
        for (index, argument) in arguments.iter().enumerate() {
            match argument.ty {
                Type::Pointer(_) => pointers.push((index, self.pointer(argument))),
                Type::Int(_) => integers[index] = Some(self.integer(argument)),
                _ => self.evaluate(argument),
            }
        }
        let mut relations = Relations::new();
        for (index, pointer) in &pointers {
            let counts = extent_in_call(&extents[*index], &integers);
            if let Some(reach) = counts.as_ref().and_then(|counts| self.furthest(counts)) {
                self.all.reaches.set(&arguments[*index], reach);
            }
            for (other, next) in &pointers {
                if other != index
                    && let Some(relation) = self.relation(pointer, &counts, next)
                {
                    relations.insert((*index, *other), relation);
                }
            }
            match counts {
                Some(counts) => {
                    for count in counts {
                        self.reach(pointer, Some(count));
                    }
                }
                None => self.reach(pointer, None),
            }
        }
        if !relations.is_empty() {
            self.all.calls.set(call, relations);
        }
    }

    fn furthest(&self, counts: &[Linear]) -> Option<Reach> {
        let mut most = 0;
        for count in counts {
            match self
                .solver
                .highest(count, 0)
                .and_then(|it| it.as_constant())
            {
                Some(count) => most = most.max(count),
                None => return Some(Reach::Variable),
            }
        }
        (most > 1).then_some(Reach::Pointees(most))
    }

    /// `counts` is how far the callee reaches through `first`.
    fn relation(&self, first: &Pointer, counts: &Extent, second: &Pointer) -> Option<Relation> {
        if first == second {
            return Some(Relation::Same);
        }
        let ends_before = |count| {
            (first.offset.add(1, count)).is_some_and(|end| {
                self.solver
                    .proves_despite(&end, &second.offset, &self.wrapping)
            })
        };
        (first.base == second.base && counts.as_ref()?.iter().all(ends_before))
            .then_some(Relation::Before)
    }
}

/// The extent of a callee's parameter, in terms of the call's integer arguments.
fn extent_in_call(extent: &Extent, integers: &[Option<Linear>]) -> Extent {
    let (mut counts, mut may_be_single) = (Vec::new(), true);
    for count in extent.as_ref()? {
        may_be_single &= count.as_constant().is_some();
        counts.push(count.substitute(|symbol| integers[symbol.0].clone())?);
    }
    // Even if nothing is reached, a slice that is lent starts at the pointer, and a single element,
    // whose extent is never symbolic, has to be there.
    counts.push(Linear::constant(may_be_single.into()));
    Some(counts)
}
