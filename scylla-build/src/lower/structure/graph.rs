//! Orders the nodes of a flow graph.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

/// The strongly connected components that node 0 reaches. Each lists its nodes in order and comes
/// before those that it leads to; apart from that, they keep the order of their first nodes.
pub fn components(successors: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let finished = finishing_order(successors);
    let mut predecessors = vec![Vec::new(); successors.len()];
    for &node in &finished {
        for &next in &successors[node] {
            predecessors[next].push(node);
        }
    }

    let mut component_of = vec![None; successors.len()];
    let mut components = Vec::new();
    let mut waiting_for = Vec::new();
    for &root in finished.iter().rev() {
        if component_of[root].is_some() {
            continue;
        }
        let own = Some(components.len());
        component_of[root] = own;
        let (mut members, mut pending, mut incoming) = (Vec::new(), vec![root], 0);
        while let Some(node) = pending.pop() {
            members.push(node);
            for &previous in &predecessors[node] {
                if component_of[previous].is_none() {
                    component_of[previous] = own;
                    pending.push(previous);
                } else if component_of[previous] != own {
                    incoming += 1;
                }
            }
        }
        members.sort();
        components.push(members);
        waiting_for.push(incoming);
    }

    let mut ordered = Vec::new();
    let mut ready = BinaryHeap::from([Reverse((0, 0))]);
    while let Some(Reverse((_, component))) = ready.pop() {
        let members = std::mem::take(&mut components[component]);
        for &node in &members {
            for &successor in &successors[node] {
                if let Some(next) = component_of[successor]
                    && next != component
                {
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
    let mut component_of = vec![usize::MAX; successors.len()];
    for (component, members) in components.iter().enumerate() {
        for &node in members {
            component_of[node] = component;
        }
    }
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

fn finishing_order(successors: &[Vec<usize>]) -> Vec<usize> {
    let mut is_seen = vec![false; successors.len()];
    is_seen[0] = true;
    let mut finished = Vec::new();
    let mut path = vec![(0, successors[0].iter())];
    while let Some((node, rest)) = path.last_mut() {
        match rest.find(|&&next| !is_seen[next]) {
            Some(&next) => {
                is_seen[next] = true;
                path.push((next, successors[next].iter()));
            }
            None => {
                finished.push(*node);
                path.pop();
            }
        }
    }
    finished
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
