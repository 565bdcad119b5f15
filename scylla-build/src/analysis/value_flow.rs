//! Where values are copied to, as a flow-insensitive and field-based graph: it ignores the order of
//! statements, and treats a field as one variable for all objects of its type.
//!
//! That is too coarse to prove anything of memory. It serves passes for which a miss is a panic.

use std::collections::{BTreeMap, BTreeSet};

use crate::fixpoint::{Edge, propagate};
use crate::minic::*;

/// Where a value is kept.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Slot {
    Local(FunctionId, LocalId),
    Global(GlobalId),
    Field(RecordId, usize),
    Result(FunctionId),
    /// Behind any pointer.
    Memory,
}

impl Slot {
    pub fn of(function: FunctionId, place: &Place) -> Slot {
        match &place.kind {
            &PlaceKind::Local(local) => Slot::Local(function, local),
            &PlaceKind::Global(global) => Slot::Global(global),
            PlaceKind::Field(base, index) if let Type::Record(record) = base.ty => {
                Slot::Field(record, *index)
            }
            _ => Slot::Memory,
        }
    }
}

pub struct FlowGraph<Node> {
    numbers: BTreeMap<Node, usize>,
    edges: Vec<Edge<()>>,
}

impl<Node: Copy + Ord> FlowGraph<Node> {
    pub fn new() -> Self {
        Self {
            numbers: BTreeMap::new(),
            edges: Vec::new(),
        }
    }

    fn number(&mut self, node: Node) -> usize {
        let next = self.numbers.len();
        *self.numbers.entry(node).or_insert(next)
    }

    pub fn add_edge(&mut self, from: Node, to: Node) {
        let edge = Edge::unlabelled(self.number(from), self.number(to));
        self.edges.push(edge);
    }

    /// Gives each node that any of `starts` leads to, with the positions of those that do.
    pub fn reached_from(mut self, starts: &[Node]) -> BTreeMap<Node, BTreeSet<usize>> {
        let starts: Vec<_> = starts.iter().map(|&it| self.number(it)).collect();
        let mut marks = vec![BTreeSet::new(); self.numbers.len()];
        for (position, start) in starts.into_iter().enumerate() {
            marks[start].insert(position);
        }
        propagate(&mut marks, &self.edges, &|_, from, to| {
            let before = to.len();
            to.extend(from);
            to.len() > before
        });
        let marked = self
            .numbers
            .into_iter()
            .map(|(node, number)| (node, std::mem::take(&mut marks[number])));
        marked.filter(|(_, marks)| !marks.is_empty()).collect()
    }
}
