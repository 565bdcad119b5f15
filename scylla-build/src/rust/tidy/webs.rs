//! Splits each variable into webs: groups of assignments and uses that share no value with others.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::unionfind::UnionFind;

use super::flow::{Access, Flow, Position};
use crate::rust::tree::{Expr, Function, Start, VarId};

pub struct Web {
    pub variable: VarId,
    /// In order.
    pub events: Vec<usize>,
    pub origin: Origin,
    /// The statement before which it can be declared at the latest.
    pub position: Position,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Parameter,
    /// A pattern or a loop declares it.
    Pattern,
    /// Some use may see the value that the variable starts with.
    Start,
    /// It is assigned on every path to a use.
    Assigned,
}

const TOP: Position = Position {
    scope: 0,
    statement: 0,
};

pub fn find(flow: &Flow, function: &Function) -> Vec<Web> {
    let mut groups = UnionFind::new(flow.events.len());
    join_uses(flow, &mut groups);
    // `x = f(x)` reads better as an update than as a new variable.
    for store in &flow.stores {
        let target = store.operands.end;
        let variable = flow.events[target].variable;
        let is_own_read = |&event: &usize| {
            let event = &flow.events[event];
            event.variable == variable && event.position == flow.events[target].position
        };
        if let Some(read) = store.operands.clone().find(is_own_read) {
            groups.union(read, target);
        }
    }
    join_wipes(flow, function, &mut groups);
    let mut webs = Vec::new();
    for (events, variable) in flow.by_variable.iter().zip(&function.variables) {
        if let Start::Guard(_) = variable.start {
            // It stays one variable, which its first assignment declares at the top.
            webs.push(web(events[1..].to_vec(), flow, function));
            continue;
        }
        let mut split = separate(events, &groups, flow, function);
        while join_overlapping(&split, &mut groups, flow) {
            split = separate(events, &groups, flow, function);
        }
        webs.append(&mut split);
    }
    webs
}

/// A wipe has to overwrite the memory that held the secret, so it must not start a new variable.
fn join_wipes(flow: &Flow, function: &Function, groups: &mut UnionFind<usize>) {
    let mut observed = BTreeSet::new();
    function.body.operands(&mut |operand| {
        operand.walk(&mut |expr| {
            if matches!(expr, Expr::Call(call) if call.name.ends_with("::black_box")) {
                expr.walk(&mut |part| {
                    if let Expr::Variable(variable) = part {
                        observed.insert(variable.0 as usize);
                    }
                });
            }
        });
    });
    for &event in observed.iter().flat_map(|&index| &flow.by_variable[index]) {
        if flow.events[event].access == Access::Assign {
            let (mut entered, mut earlier) = (BTreeSet::new(), Vec::new());
            flow.preceding(event, &mut |run| entered.insert(run), &mut earlier);
            for other in earlier {
                if matches!(flow.events[other].access, Access::Use { .. }) {
                    groups.union(event, other);
                }
            }
        }
    }
}

fn join_uses(flow: &Flow, groups: &mut UnionFind<usize>) {
    // For each run, the use that last searched back through it.
    let mut searcher: Vec<Option<usize>> = vec![None; flow.run_count()];
    let (mut found, mut met) = (Vec::new(), Vec::new());
    for &event in flow.by_variable.iter().flatten() {
        let variable = flow.events[event].variable;
        if let Access::Use { .. } = flow.events[event].access {
            let mut enters = |run: usize| match searcher[run] {
                Some(other) if flow.events[other].variable == variable => {
                    met.push(other);
                    false
                }
                _ => {
                    searcher[run] = Some(event);
                    true
                }
            };
            flow.preceding(event, &mut enters, &mut found);
            for other in found.drain(..).chain(met.drain(..)) {
                groups.union(event, other);
            }
        }
    }
}

/// The webs of one variable, in the order in which they are declared.
fn separate(
    events: &[usize],
    groups: &UnionFind<usize>,
    flow: &Flow,
    function: &Function,
) -> Vec<Web> {
    let mut members: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for &event in events {
        members.entry(groups.find(event)).or_default().push(event);
    }
    let mut webs: Vec<Web> = (members.into_values())
        .map(|events| web(events, flow, function))
        .filter(|web| web.origin != Origin::Start || web.events.len() > 1)
        .collect();
    webs.sort_by_key(|web| (flow.extent(web.position).start, web.events[0]));
    webs
}

fn web(events: Vec<usize>, flow: &Flow, function: &Function) -> Web {
    let variable = flow.events[events[0]].variable;
    let has_entry = flow.events[events[0]].access == Access::Entry;
    let origin = if has_entry && function.parameters.contains(&variable) {
        Origin::Parameter
    } else if (events.iter()).any(|&event| flow.events[event].access == Access::Bind) {
        Origin::Pattern
    } else if has_entry {
        Origin::Start
    } else {
        Origin::Assigned
    };
    let mut position = match &events[usize::from(has_entry)..] {
        [] => TOP,
        _ if origin == Origin::Parameter => TOP,
        all @ [first, ..] => {
            let last = flow.events[all[all.len() - 1]].position;
            flow.widen(flow.events[*first].position, last.scope)
        }
    };
    // What one round of a loop leaves in the variable may be what the next one starts with.
    while origin == Origin::Start
        && flow.scopes[position.scope].in_loop
        && let Some(parent) = flow.scopes[position.scope].parent
    {
        position = parent;
    }
    Web {
        variable,
        events,
        origin,
        position,
    }
}

/// Joins each web to an earlier one that it would hide. Returns whether there was any.
fn join_overlapping(webs: &[Web], groups: &mut UnionFind<usize>, flow: &Flow) -> bool {
    let mut joined = false;
    let mut open: Vec<&Web> = Vec::new();
    for web in webs.iter().filter(|web| web.origin != Origin::Pattern) {
        let extent = flow.extent(web.position);
        open.retain(|earlier| earlier.events.last() >= Some(&extent.start));
        for earlier in &open {
            let next = earlier.events.partition_point(|&e| e < extent.start);
            if earlier.events[next] < extent.end {
                groups.union(earlier.events[0], web.events[0]);
                joined = true;
            }
        }
        open.push(web);
    }
    joined
}
