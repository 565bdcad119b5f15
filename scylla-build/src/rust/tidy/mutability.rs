//! Decides which variables are `mut`.

use super::declarations::Declarations;
use super::flow::{Access, Flow};
use super::types::Types;
use crate::rust::tree::Function;

pub fn decide(function: &mut Function, declarations: &Declarations) {
    let flow = Flow::of(function, &Types::new(declarations, &function.variables));
    // For each run, the last variable whose assignments were followed back through it.
    let mut searcher = vec![usize::MAX; flow.run_count()];
    for (index, events) in flow.by_variable.iter().enumerate() {
        let mut enters = |run: usize| std::mem::replace(&mut searcher[run], index) != index;
        let mut is_reassigned = |event: usize| {
            let mut before = Vec::new();
            flow.preceding(event, &mut enters, &mut before);
            (before.iter()).any(|&earlier| flow.events[earlier].access != Access::Declare)
        };
        function.variables[index].mutable =
            events.iter().any(|&event| match flow.events[event].access {
                Access::Use { mutates, .. } => mutates,
                Access::Assign => is_reassigned(event),
                Access::Entry | Access::Declare | Access::Bind => false,
            });
    }
}
