//! Splits each variable into webs, by union-find: groups of assignments and uses that share no
//! value with others.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::unionfind::UnionFind;

use super::flow::{Action, FlowGraph, Position};
use crate::rust::tree::{Block, Expr, Start, VarId, Variable};

pub struct Web {
    pub variable: VarId,
    /// In order.
    pub events: Vec<usize>,
    pub first_value: FirstValue,
    /// The statement before which it can be declared at the latest.
    pub position: Position,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FirstValue {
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

/// The variables whose last value must not be optimised away.
pub fn wiped_variables(body: &Block) -> BTreeSet<VarId> {
    let mut wiped = BTreeSet::new();
    body.walk(&mut |expr| {
        if matches!(expr, Expr::Call(call) if call.name.ends_with("::black_box")) {
            expr.walk(&mut |part| {
                if let Expr::Variable(variable) = part {
                    wiped.insert(*variable);
                }
            });
        }
    });
    wiped
}

pub struct Splitter<'a> {
    flow: &'a FlowGraph,
    variables: &'a [Variable],
    parameters: &'a [VarId],
    /// The events that have to share a variable.
    groups: UnionFind<usize>,
}

impl<'a> Splitter<'a> {
    pub fn new(flow: &'a FlowGraph, variables: &'a [Variable], parameters: &'a [VarId]) -> Self {
        Splitter {
            flow,
            variables,
            parameters,
            groups: UnionFind::new(flow.events.len()),
        }
    }

    pub fn webs(mut self, wiped: &BTreeSet<VarId>) -> Vec<Web> {
        self.join_uses();
        self.join_updates();
        self.join_wipes(wiped);
        let mut webs = Vec::new();
        for (events, variable) in self.flow.by_variable.iter().zip(self.variables) {
            if let Start::Guard(_) = variable.start {
                // It stays one variable, which its first assignment declares at the top.
                webs.push(self.web(events[1..].to_vec()));
                continue;
            }
            let mut split = self.separate(events);
            while self.join_overlapping(&split) {
                split = self.separate(events);
            }
            webs.append(&mut split);
        }
        webs
    }

    /// `x = f(x)` reads better as an update than as a new variable.
    fn join_updates(&mut self) {
        let flow = self.flow;
        for store in &flow.stores {
            let target = store.operands.end;
            let variable = flow.events[target].variable;
            let is_own_read = |&event: &usize| {
                let event = &flow.events[event];
                event.variable == variable && event.position == flow.events[target].position
            };
            if let Some(read) = store.operands.clone().find(is_own_read) {
                self.groups.union(read, target);
            }
        }
    }

    /// A wipe has to overwrite the memory that held the secret, so it must not start a new
    /// variable.
    fn join_wipes(&mut self, wiped: &BTreeSet<VarId>) {
        let flow = self.flow;
        for &event in wiped.iter().flat_map(|it| &flow.by_variable[it.0 as usize]) {
            if flow.events[event].action == Action::Assign {
                let (mut entered, mut earlier) = (BTreeSet::new(), Vec::new());
                flow.preceding(event, &mut |it| entered.insert(it), &mut earlier);
                for other in earlier {
                    if matches!(flow.events[other].action, Action::Use { .. }) {
                        self.groups.union(event, other);
                    }
                }
            }
        }
    }

    fn join_uses(&mut self) {
        let flow = self.flow;
        // For each basic block, the use that last searched back through it.
        let mut searcher: Vec<Option<usize>> = vec![None; flow.basic_block_count()];
        let (mut found, mut met) = (Vec::new(), Vec::new());
        for &event in flow.by_variable.iter().flatten() {
            let variable = flow.events[event].variable;
            if let Action::Use { .. } = flow.events[event].action {
                let mut enters = |basic_block: usize| match searcher[basic_block] {
                    Some(other) if flow.events[other].variable == variable => {
                        met.push(other);
                        false
                    }
                    _ => {
                        searcher[basic_block] = Some(event);
                        true
                    }
                };
                flow.preceding(event, &mut enters, &mut found);
                for other in found.drain(..).chain(met.drain(..)) {
                    self.groups.union(event, other);
                }
            }
        }
    }

    /// The webs of one variable, in the order in which they are declared.
    fn separate(&self, events: &[usize]) -> Vec<Web> {
        let mut members: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for &event in events {
            members
                .entry(self.groups.find(event))
                .or_default()
                .push(event);
        }
        let mut webs: Vec<Web> = (members.into_values())
            .map(|events| self.web(events))
            .filter(|web| web.first_value != FirstValue::Start || web.events.len() > 1)
            .collect();
        webs.sort_by_key(|web| (self.flow.extent(web.position).start, web.events[0]));
        webs
    }

    fn web(&self, events: Vec<usize>) -> Web {
        let flow = self.flow;
        let variable = flow.events[events[0]].variable;
        let has_entry = flow.events[events[0]].action == Action::Entry;
        let first_value = if has_entry && self.parameters.contains(&variable) {
            FirstValue::Parameter
        } else if (events.iter()).any(|&event| flow.events[event].action == Action::Bind) {
            FirstValue::Pattern
        } else if has_entry {
            FirstValue::Start
        } else {
            FirstValue::Assigned
        };
        let mut position = match &events[usize::from(has_entry)..] {
            [] => TOP,
            _ if first_value == FirstValue::Parameter => TOP,
            all @ [first, ..] => {
                let last = flow.events[all[all.len() - 1]].position;
                flow.widen(flow.events[*first].position, last.scope)
            }
        };
        // What one round of a loop leaves in the variable may be what the next one starts with.
        while first_value == FirstValue::Start
            && flow.scopes[position.scope].in_loop
            && let Some(parent) = flow.scopes[position.scope].parent
        {
            position = parent;
        }
        Web {
            variable,
            events,
            first_value,
            position,
        }
    }

    /// Joins each web to an earlier one that it would hide. Returns whether there was any.
    fn join_overlapping(&mut self, webs: &[Web]) -> bool {
        let mut joined = false;
        let mut open: Vec<&Web> = Vec::new();
        for web in webs
            .iter()
            .filter(|web| web.first_value != FirstValue::Pattern)
        {
            let extent = self.flow.extent(web.position);
            open.retain(|earlier| earlier.events.last() >= Some(&extent.start));
            for earlier in &open {
                let next = earlier.events.partition_point(|&e| e < extent.start);
                if earlier.events[next] < extent.end {
                    self.groups.union(earlier.events[0], web.events[0]);
                    joined = true;
                }
            }
            open.push(web);
        }
        joined
    }
}
