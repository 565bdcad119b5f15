//! The one engine that spreads facts along the edges of a graph until nothing changes.

use std::collections::VecDeque;

#[derive(Clone, Copy, Debug)]
pub struct Edge<Label> {
    pub from: usize,
    pub to: usize,
    pub label: Label,
}

impl<Label> Edge<Label> {
    pub fn reversed(self) -> Self {
        Self {
            from: self.to,
            to: self.from,
            label: self.label,
        }
    }
}

/// `transfer` adds to the fact at an edge's end what follows from the fact at its start, and says
/// whether that was news. Facts may only grow.
pub fn propagate<Fact: Clone, Label>(
    facts: &mut [Fact],
    edges: impl IntoIterator<Item = Edge<Label>>,
    transfer: impl Fn(&Edge<Label>, &Fact, &mut Fact) -> bool,
) {
    let mut leaving: Vec<Vec<Edge<Label>>> = facts.iter().map(|_| Vec::new()).collect();
    for edge in edges {
        leaving[edge.from].push(edge);
    }
    let mut queued: Vec<bool> = leaving.iter().map(|edges| !edges.is_empty()).collect();
    let mut queue: VecDeque<usize> = (0..facts.len()).filter(|&node| queued[node]).collect();
    while let Some(node) = queue.pop_front() {
        queued[node] = false;
        let fact = facts[node].clone();
        for edge in &leaving[node] {
            if transfer(edge, &fact, &mut facts[edge.to]) && !queued[edge.to] {
                queued[edge.to] = true;
                queue.push_back(edge.to);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fact_goes_round_a_cycle_and_not_against_an_edge() {
        let edges = [(2, 1), (1, 0), (0, 2), (3, 0)].map(|(from, to)| Edge {
            from,
            to,
            label: (),
        });
        let mut largest = [1, 2, 7, 3];
        propagate(&mut largest, edges, |_, &from, to| {
            let news = from > *to;
            *to = from.max(*to);
            news
        });
        assert_eq!(largest, [7, 7, 7, 3]);
    }
}
