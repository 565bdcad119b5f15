//! Moves declarations outwards until each variable outlives whatever may hold a borrow of it.

use std::collections::BTreeMap;

use super::flow::{Action, Event, FlowGraph, Position};
use super::types::Types;
use super::webs::{FirstValue, Web};
use crate::rust::tree::Ty;

/// The webs of one statement between which a borrow may pass.
#[derive(Default)]
struct Exchange {
    /// They may hold a new borrow afterwards.
    takers: Vec<usize>,
    /// They may hand on a borrow that they hold.
    passers: Vec<usize>,
    /// Their own storage is borrowed.
    lenders: Vec<usize>,
}

pub fn extend_scopes(webs: &mut [Web], flow: &FlowGraph, types: &Types) {
    let mut exchanges: BTreeMap<Position, Exchange> = BTreeMap::new();
    for (index, web) in webs.iter().enumerate() {
        let ty = types.declared(web.variable);
        let holds_borrow = types.declarations.holds_borrow(ty);
        for event in web.events.iter().map(|&event| &flow.events[event]) {
            let lends = matches!(event.action, Action::Use { lends: true, .. });
            if event.action == Action::Entry || !(lends || holds_borrow) {
                continue;
            }
            let exchange = exchanges.entry(consumer(event, flow)).or_default();
            if lends {
                exchange.lenders.push(index);
            }
            if holds_borrow {
                exchange.passers.push(index);
                if !matches!(event.action, Action::Use { .. }) || can_store_borrow(ty, types) {
                    exchange.takers.push(index);
                }
            }
        }
    }

    // For each web, a position in the scope for which the borrows that it holds have to last.
    let mut lasts: Vec<Position> = webs.iter().map(|web| web.position).collect();
    let mut changed = true;
    while changed {
        changed = false;
        for (&statement, exchange) in exchanges.iter().rev() {
            let widest = (exchange.takers.iter()).fold(statement, |widest, &taker| {
                flow.widen(widest, lasts[taker].scope)
            });
            for &index in exchange.passers.iter().chain(&exchange.lenders) {
                let wider = flow.widen(lasts[index], widest.scope);
                changed |= wider != lasts[index];
                lasts[index] = wider;
            }
            for &lender in &exchange.lenders {
                let web = &mut webs[lender];
                if web.first_value != FirstValue::Pattern {
                    web.position = flow.widen(web.position, widest.scope);
                }
            }
        }
    }
}

/// The statement that uses the value which an event is part of: a tail hands its value outwards.
fn consumer(event: &Event, flow: &FlowGraph) -> Position {
    let mut position = event.position;
    while let scope = &flow.scopes[position.scope]
        && position.statement + 1 == scope.starts.len()
        && let Some(parent) = scope.parent
    {
        position = parent;
    }
    position
}

/// Whether a borrow can get into a variable other than by assigning the whole of it.
fn can_store_borrow(ty: &Ty, types: &Types) -> bool {
    match ty {
        Ty::Reference { to, .. } => types.declarations.holds_borrow(to),
        Ty::Named(name, content) if name == "Option" => {
            content.iter().any(|inner| can_store_borrow(inner, types))
        }
        _ => true,
    }
}
