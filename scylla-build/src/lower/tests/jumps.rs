//! Random functions full of `goto` and `switch` must keep their meaning, and their size.

use std::collections::BTreeSet;

use super::*;
use crate::minic::{StmtKind, walk_statements};
use crate::rust::testing::dice::Dice;

const LABELS: usize = 6;

struct Generator {
    dice: Dice,
    unplaced_labels: usize,
    cases: u64,
}

impl Generator {
    fn block(&mut self, depth: u32, in_loop: bool, in_switch: bool) -> String {
        let statements: String = (0..=self.dice.below(3))
            .map(|_| self.statement(depth, in_loop, in_switch))
            .collect();
        format!("{{ {statements} }}\n")
    }

    fn statement(&mut self, depth: u32, in_loop: bool, in_switch: bool) -> String {
        let mut labels = String::new();
        if self.unplaced_labels > 0 && self.dice.below(4) == 0 {
            self.unplaced_labels -= 1;
            labels += &format!("l{}: STEP(0); ", self.unplaced_labels);
        }
        if in_switch && self.dice.below(3) == 0 {
            self.cases += 1;
            labels += &format!("case {}: ", self.cases - 1);
        }
        let statement = match self.dice.below(if depth == 0 { 6 } else { 12 }) {
            0 | 1 => format!("if (COIN) goto l{};", self.dice.below(LABELS)),
            2 if in_loop || in_switch => "if (COIN) break;".into(),
            3 if in_loop => "if (COIN) continue;".into(),
            4 if self.dice.below(3) == 0 => format!("goto l{};", self.dice.below(LABELS)),
            6 => format!(
                "if (COIN) {} else {}",
                self.block(depth - 1, in_loop, in_switch),
                self.block(depth - 1, in_loop, in_switch)
            ),
            7 => format!("while (COIN) {}", self.block(depth - 1, true, in_switch)),
            8 => format!(
                "do {} while (COIN);",
                self.block(depth - 1, true, in_switch)
            ),
            9 => format!(
                "for (h++; h++, COIN; h += 3) {}",
                self.block(depth - 1, true, in_switch)
            ),
            10 => {
                let outer = std::mem::take(&mut self.cases);
                let body = self.block(depth - 1, in_loop, true);
                self.cases = outer;
                format!("switch (h >> 9 & 3) {body}")
            }
            11 => format!("do {} while (0);", self.block(depth - 1, true, in_switch)),
            _ => format!("STEP({});", self.dice.below(1000)),
        };
        format!("{labels}{statement}\n")
    }

    fn body(&mut self) -> String {
        self.unplaced_labels = LABELS;
        let mut body: String = (0..3).map(|_| self.block(3, false, false)).collect();
        body.extend((0..self.unplaced_labels).map(|label| format!("l{label}: STEP(1);\n")));
        body
    }
}

/// Each body becomes a function, called `f0` and so on.
fn program(bodies: &[String]) -> String {
    let mut source = String::from(
        "typedef unsigned long long u64;
         static int coin(u64 *h) { *h = *h * 6364136223846793005u + 1; return *h >> 63; }
         #define COIN coin(&h)
         #define STEP(n) if (h = h * 31 + n, --fuel < 0) return h\n",
    );
    let mut calls = String::new();
    for (index, body) in bodies.iter().enumerate() {
        source += &format!("u64 f{index}(u64 h) {{ int fuel = 200; {body} return h; }}\n");
        calls += &format!("h = f{index}(h);");
    }
    source + &format!("u64 run(unsigned seed) {{ u64 h = seed; {calls} return h; }}")
}

#[test]
fn random_jumps_keep_their_meaning() {
    let mut generator = Generator {
        dice: Dice::new(1),
        unplaced_labels: 0,
        cases: 0,
    };
    let bodies: Vec<_> = (0..200).map(|_| generator.body()).collect();
    let source = program(&bodies);
    assert_keeps_its_meaning(&source);

    let mut tests = 0;
    for function in lowered(&source).functions {
        walk_statements(&function.body, &mut |stmt| {
            tests += usize::from(matches!(stmt.kind, StmtKind::If(..)))
        });
    }
    assert!(
        tests <= source.matches("COIN").count() + source.matches("STEP").count(),
        "code was duplicated"
    );
}

#[test]
fn only_a_loop_with_two_entries_needs_a_state() {
    let has_state = |body: &str| shown(&format!("int f(int n) {{ {body} }}")).contains("resume_at");
    assert!(!has_state(
        "again: if (n & 1) goto out; n /= 2; if (n) goto again; out: return n;"
    ));
    assert!(!has_state(
        "goto in; while (n < 9) { n += 2; in: n++; } return n;"
    ));
    assert!(has_state(
        "if (n) goto in; while (n < 9) { n += 2; in: n++; } return n;"
    ));
}

/// Whether every loop has one entry: then merging each node into its only predecessor leaves none
/// but the first.
fn is_reducible(successors: &[[usize; 2]]) -> bool {
    let mut edges = BTreeSet::new();
    let mut reached = vec![0];
    while let Some(from) = reached.pop() {
        let is_new = |to: &usize| edges.insert((from, *to));
        reached.extend(successors[from].into_iter().filter(is_new));
    }
    loop {
        edges.retain(|&(from, to)| from != to && to != 0);
        let is_alone = |node| edges.iter().filter(|(_, to)| *to == node).count() == 1;
        let Some(&(parent, child)) = edges.iter().find(|(_, to)| is_alone(*to)) else {
            return edges.is_empty();
        };
        let merged = |node| if node == child { parent } else { node };
        edges = (edges.iter().map(|&(from, to)| (merged(from), merged(to)))).collect();
    }
}

#[test]
fn a_random_graph_keeps_its_meaning_and_has_a_state_only_if_irreducible() {
    let mut dice = Dice::new(1);
    let mut graph = |nodes| -> Vec<_> {
        let successors = |_| [dice.below(nodes), dice.below(nodes)];
        (0..nodes).map(successors).collect()
    };
    let graphs: Vec<_> = (0..200).map(|index| graph(3 + index % 6)).collect();
    let node = |(at, [one, other]): (usize, &[usize; 2])| {
        format!("l{at}: STEP({at}); if (COIN) goto l{one}; goto l{other};\n")
    };
    let body = |graph: &Vec<_>| graph.iter().enumerate().map(node).collect();
    let bodies: Vec<String> = graphs.iter().map(body).collect();
    let source = program(&bodies);
    assert_keeps_its_meaning(&source);

    let functions = lowered(&source).functions;
    for (index, graph) in graphs.iter().enumerate() {
        let function = functions
            .iter()
            .find(|it| it.item.name == format!("f{index}"));
        let has_state = (function.unwrap().locals.iter()).any(|it| it.name.contains("resume_at"));
        assert_eq!(has_state, !is_reducible(graph), "{}", bodies[index]);
    }
    let reducible = graphs.iter().filter(|it| is_reducible(it)).count();
    assert!((40..160).contains(&reducible), "{reducible} of 200");
}
