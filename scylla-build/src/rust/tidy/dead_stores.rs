//! Dead store elimination by mark and sweep: removes the assignments whose value nothing needs, not
//! even through other assignments.
//!
//! `refine` has removed the C's own. These are of offsets and tags that the generator keeps up to
//! date in case they are read, and of the parts of arrays and structs. rustc would warn of them.

use std::collections::BTreeSet;

use super::declarations::Declarations;
use super::edit::{keep, take};
use super::effects::keep_effects;
use super::flow::{Action, FlowGraph, Position};
use super::types::Types;
use crate::rust::tree::{Function, Start};

/// Returns whether anything changed.
pub fn remove(function: &mut Function, declarations: &Declarations) -> bool {
    let types = Types::new(declarations, &function.variables);
    let flow = FlowGraph::of(&mut function.body, &types);
    let needed = needed_events(&flow, function);
    let dead: BTreeSet<Position> = (flow.stores.iter())
        .filter(|store| !needed[store.operands.end])
        .map(|store| flow.events[store.operands.end].position)
        .collect();
    if dead.is_empty() {
        return false;
    }
    flow.edit_scopes(&mut function.body, &mut |scope, block| {
        let mut position = Position {
            scope,
            statement: 0,
        };
        block.replace_each(|statement, list| {
            if dead.contains(&position) {
                statement.operands_mut(&mut |operand| keep_effects(take(operand), list));
            } else {
                keep(statement, list);
            }
            position.statement += 1;
        });
    });
    true
}

fn needed_events(flow: &FlowGraph, function: &Function) -> Vec<bool> {
    let is_use = |event: usize| matches!(flow.events[event].action, Action::Use { .. });
    let is_root = |&event: &usize| {
        let event = &flow.events[event];
        let variable = &function.variables[event.variable.0 as usize];
        // A guard's destructor reads it.
        event.owner.is_none() && matches!(event.action, Action::Use { .. })
            || matches!(variable.start, Start::Guard(_))
    };
    let mut needed = vec![false; flow.events.len()];
    let mut searched = vec![Vec::<u64>::new(); function.variables.len()];
    let mut pending: Vec<usize> = (0..flow.events.len()).filter(is_root).collect();
    let mut earlier = Vec::new();
    let mut has_searched = vec![false; flow.events.len()];
    while let Some(event) = pending.pop() {
        if std::mem::replace(&mut needed[event], true) {
            continue;
        }
        let owner = flow.events[event].owner;
        if let Some(store) = owner.map(|store| &flow.stores[store])
            && store.operands.end == event
        {
            let is_owned = |&operand: &usize| flow.events[operand].owner == owner;
            pending.extend(store.operands.clone().filter(is_owned));
        }
        if is_use(event) {
            earlier.push(event);
        }
        // A value is needed back to its assignment, past the reads that are not.
        while let Some(from) = earlier.pop() {
            let changes = match flow.events[from].action {
                Action::Use { mutates, .. } => mutates,
                _ => true,
            };
            if changes {
                pending.push(from);
            }
            if is_use(from) && !std::mem::replace(&mut has_searched[from], true) {
                let entered = &mut searched[flow.events[from].variable.0 as usize];
                flow.preceding(from, &mut |it| insert(entered, it), &mut earlier);
            }
        }
    }
    needed
}

/// Adds to a set of bits, and returns whether the member is new.
fn insert(set: &mut Vec<u64>, member: usize) -> bool {
    let (word, bit) = (member / 64, 1 << (member % 64));
    if set.len() <= word {
        set.resize(word + 1, 0);
    }
    let is_new = set[word] & bit == 0;
    set[word] |= bit;
    is_new
}
