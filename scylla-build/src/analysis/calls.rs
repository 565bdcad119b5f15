//! The call graph, and its strongly connected components.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::DfsPostOrder;

use crate::fixpoint::Edge;
use crate::minic::*;

pub struct CallGraph(DiGraph<(), ()>);

impl CallGraph {
    pub fn of(program: &Program) -> CallGraph {
        let mut graph = DiGraph::new();
        for _ in &program.functions {
            graph.add_node(());
        }
        for caller in program.function_ids() {
            walk_expressions(&program.function(caller).body, &mut |expr| {
                if let ExprKind::Call(callee, _) = expr.kind {
                    graph.add_edge(caller.0.into(), callee.0.into(), ());
                }
            });
        }
        CallGraph(graph)
    }

    /// The functions in groups that call each other, with callees before their callers.
    pub fn components(&self) -> Vec<Vec<FunctionId>> {
        let functions = |nodes: Vec<NodeIndex>| nodes.into_iter().map(function).collect();
        kosaraju_scc(&self.0).into_iter().map(functions).collect()
    }

    /// Reverse postorder: each function before those that it calls, unless they call it back.
    pub fn callers_first(&self) -> Vec<FunctionId> {
        let (mut search, mut order) = (DfsPostOrder::empty(&self.0), Vec::new());
        for root in self.0.node_indices() {
            search.move_to(root);
            while let Some(node) = search.next(&self.0) {
                order.push(function(node));
            }
        }
        order.reverse();
        order
    }

    pub fn callers(&self, callee: FunctionId) -> impl Iterator<Item = FunctionId> {
        (self
            .0
            .neighbors_directed(callee.0.into(), petgraph::Incoming))
        .map(function)
    }

    /// One for each call, from the callee to the caller.
    pub fn edges_to_callers(&self) -> Vec<Edge<()>> {
        let calls = self.0.raw_edges().iter();
        calls
            .map(|it| Edge::unlabelled(it.target().index(), it.source().index()))
            .collect()
    }

    pub fn calls_itself(&self, id: FunctionId) -> bool {
        self.0.contains_edge(id.0.into(), id.0.into())
    }
}

fn function(node: NodeIndex) -> FunctionId {
    FunctionId(node.index() as u32)
}
