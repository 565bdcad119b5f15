//! A `Box` that moves in the middle of a statement. An operand with effects may be evaluated ahead
//! of those before it, which would then find the `Box` gone.

use super::loans::{Group, Link};
use super::*;

impl Interpreter<'_, '_> {
    /// For a call, whose own arguments start at `own` among what the statement has pointed at.
    pub(super) fn forbid_moves_by_call(
        &mut self,
        summary: &Summary,
        groups: &[Group],
        links: &[Link],
        own: usize,
    ) {
        for (group, link) in groups.iter().zip(links) {
            if let Loan::Given(memory) = &group.loan {
                self.forbid_move(memory, own);
            }
            for replaced in &summary.replaced {
                if let Some(memory) = replaced.rebase(&link.callee, &link.caller) {
                    self.forbid_move(&memory, own);
                }
            }
        }
    }

    /// Demotes `memory` if one of the first `count` pointers of the statement leads into it.
    pub(super) fn forbid_move(&mut self, memory: &Location, count: usize) {
        if self.pointed_at[..count]
            .iter()
            .any(|it| it.is_within(memory))
        {
            self.demote(
                memory,
                "it changes owner in an expression that also uses it",
            );
        }
    }

    /// Runs what C evaluates only once the pointers from `first` on are done with.
    pub(super) fn sequenced_after<T>(
        &mut self,
        first: usize,
        run: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let mut done = self.pointed_at.split_off(first);
        let result = run(self);
        self.pointed_at.append(&mut done);
        result
    }
}
