//! Decides which variables are `mut`.

use super::declarations::Declarations;
use super::flow::{Action, FlowGraph};
use super::types::Types;
use crate::rust::tree::Function;

pub fn decide(function: &mut Function, declarations: &Declarations) {
    let types = Types::new(declarations, &function.variables);
    let flow = FlowGraph::of(&mut function.body, &types);
    // For each basic block, the last variable whose assignments were followed back through it.
    let mut searcher = vec![usize::MAX; flow.basic_block_count()];
    for (index, events) in flow.by_variable.iter().enumerate() {
        let mut enters = |it: usize| std::mem::replace(&mut searcher[it], index) != index;
        let mut is_reassigned = |event: usize| {
            let mut before = Vec::new();
            flow.preceding(event, &mut enters, &mut before);
            (before.iter()).any(|&earlier| flow.events[earlier].action != Action::Declare)
        };
        function.variables[index].mutable =
            events.iter().any(|&event| match flow.events[event].action {
                Action::Use { mutates, .. } => mutates,
                Action::Assign => is_reassigned(event),
                Action::Entry | Action::Declare | Action::Bind => false,
            });
    }
}
