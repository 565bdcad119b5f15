//! Orders the nodes of a flow graph: Kosaraju's components, in Kahn's topological order.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use petgraph::visit::{Dfs, VisitMap};

/// The strongly connected components that node 0 reaches. Each lists its nodes in order and comes
/// before those that it leads to; apart from that, they keep the order of their first nodes.
pub fn components(successors: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut graph = DiGraph::<(), ()>::new();
    graph.add_node(());
    for (node, nexts) in (0..).zip(successors) {
        graph.extend_with_edges(nexts.iter().map(|&next| (node, next as u32)));
    }
    let mut search = Dfs::new(&graph, 0.into());
    while search.next(&graph).is_some() {}
    let mut components: Vec<Vec<usize>> = Vec::new();
    for members in kosaraju_scc(&graph) {
        if search.discovered.is_visited(&members[0]) {
            let sorted = BTreeSet::from_iter(members.iter().map(|it| it.index()));
            components.push(sorted.into_iter().collect());
        }
    }
    let component_of = component_of(successors.len(), &components);
    let mut waiting_for = vec![0; components.len()];
    for node in components.concat() {
        for &next in &successors[node] {
            waiting_for[component_of[next]] +=
                usize::from(component_of[next] != component_of[node]);
        }
    }

    let mut ordered = Vec::new();
    let mut ready = BinaryHeap::from([Reverse((0, component_of[0]))]);
    while let Some(Reverse((_, component))) = ready.pop() {
        let members = std::mem::take(&mut components[component]);
        for &node in &members {
            for &successor in &successors[node] {
                let next = component_of[successor];
                if next != component {
                    waiting_for[next] -= 1;
                    if waiting_for[next] == 0 {
                        ready.push(Reverse((components[next][0], next)));
                    }
                }
            }
        }
        ordered.push(members);
    }
    ordered
}

/// The nodes of one component that others lead to, each with those others.
pub type Entries = BTreeMap<usize, BTreeSet<usize>>;

pub fn entries(successors: &[Vec<usize>], components: &[Vec<usize>]) -> Vec<Entries> {
    let component_of = component_of(successors.len(), components);
    let mut entries = vec![Entries::new(); components.len()];
    for node in components.concat() {
        for &next in &successors[node] {
            if component_of[next] != component_of[node] {
                entries[component_of[next]]
                    .entry(next)
                    .or_default()
                    .insert(node);
            }
        }
    }
    entries
}

fn component_of(nodes: usize, components: &[Vec<usize>]) -> Vec<usize> {
    let mut component_of = vec![usize::MAX; nodes];
    for (component, members) in components.iter().enumerate() {
        for &node in members {
            component_of[node] = component;
        }
    }
    component_of
}

#[cfg(test)]
mod tests {
    use super::components;

    #[test]
    fn cycles_are_grouped_and_unreachable_nodes_dropped() {
        let successors = [vec![3], vec![5], vec![1], vec![4, 1], vec![3], vec![]];
        assert_eq!(
            components(&successors),
            [vec![0], vec![3, 4], vec![1], vec![5]]
        );
    }
}
