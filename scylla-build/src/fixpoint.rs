//! The one engine that spreads facts along the edges of a graph until nothing changes.

use std::collections::{BTreeSet, VecDeque};

#[derive(Clone, Copy)]
pub struct Edge<Label> {
    pub from: usize,
    pub to: usize,
    pub label: Label,
}

impl Edge<()> {
    pub fn unlabelled(from: usize, to: usize) -> Self {
        Edge {
            from,
            to,
            label: (),
        }
    }
}

/// `transfer` adds to the fact at an edge's end what follows from the fact at its start, and says
/// whether that was news. Facts may only grow, and an edge from a node to itself is ignored.
pub fn propagate<Fact, Label>(
    facts: &mut [Fact],
    edges: &[Edge<Label>],
    transfer: &dyn Fn(&Edge<Label>, &Fact, &mut Fact) -> bool,
) {
    let mut leaving = vec![Vec::new(); facts.len()];
    for (index, edge) in edges.iter().enumerate() {
        if edge.from != edge.to {
            leaving[edge.from].push(index);
        }
    }
    follow_edges(&leaving, &mut |index| {
        let edge = &edges[index];
        let (low, high) = facts.split_at_mut(edge.from.max(edge.to));
        let is_news = match edge.from < edge.to {
            true => transfer(edge, &low[edge.from], &mut high[0]),
            false => transfer(edge, &high[0], &mut low[edge.to]),
        };
        is_news.then_some(edge.to)
    });
}

/// Marks every node that a marked one leads to.
pub fn spread(marks: &mut [bool], edges: &[Edge<()>]) {
    propagate(marks, edges, &|_, from, to| {
        *from && !std::mem::replace(to, true)
    });
}

/// The `starts` and all that they lead to, in a graph whose edges are found on the way.
pub fn reachable<Node: Copy + Ord, Next: IntoIterator<Item = Node>>(
    starts: impl IntoIterator<Item = Node>,
    mut next: impl FnMut(Node) -> Next,
) -> BTreeSet<Node> {
    let (mut reached, mut pending) = (BTreeSet::new(), Vec::from_iter(starts));
    while let Some(node) = pending.pop() {
        if reached.insert(node) {
            pending.extend(next(node));
        }
    }
    reached
}

/// The worklist, which is compiled only once. `follow` gives the node that an edge has changed.
fn follow_edges(leaving: &[Vec<usize>], follow: &mut dyn FnMut(usize) -> Option<usize>) {
    let (mut queued, mut queue) = (vec![false; leaving.len()], VecDeque::new());
    for (node, edges) in leaving.iter().enumerate() {
        if !edges.is_empty() {
            queued[node] = true;
            queue.push_back(node);
        }
    }
    while let Some(node) = queue.pop_front() {
        queued[node] = false;
        for &edge in &leaving[node] {
            if let Some(changed) = follow(edge)
                && !queued[changed]
            {
                queued[changed] = true;
                queue.push_back(changed);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fact_goes_round_a_cycle_and_not_against_an_edge() {
        let edges = [(2, 1), (1, 0), (0, 2), (3, 0)].map(|(from, to)| Edge::unlabelled(from, to));
        let mut largest = [1, 2, 7, 3];
        propagate(&mut largest, &edges, &|_, &from, to| {
            let news = from > *to;
            *to = from.max(*to);
            news
        });
        assert_eq!(largest, [7, 7, 7, 3]);
    }
}
