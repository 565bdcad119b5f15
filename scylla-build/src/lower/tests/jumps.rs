//! Random functions full of `goto` and `switch` must keep their meaning, and their size.

use super::*;
use crate::minic::{StmtKind, walk_statements};

const LABELS: u64 = 6;

struct Generator {
    state: u64,
    unplaced_labels: u64,
    cases: u64,
}

impl Generator {
    fn below(&mut self, bound: u64) -> u64 {
        self.state = self
            .state
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        (self.state >> 33) % bound
    }

    fn block(&mut self, depth: u32, in_loop: bool, in_switch: bool) -> String {
        let statements: String = (0..=self.below(3))
            .map(|_| self.statement(depth, in_loop, in_switch))
            .collect();
        format!("{{ {statements} }}\n")
    }

    fn statement(&mut self, depth: u32, in_loop: bool, in_switch: bool) -> String {
        let mut labels = String::new();
        if self.unplaced_labels > 0 && self.below(4) == 0 {
            self.unplaced_labels -= 1;
            labels += &format!("l{}: STEP(0); ", self.unplaced_labels);
        }
        if in_switch && self.below(3) == 0 {
            self.cases += 1;
            labels += &format!("case {}: ", self.cases - 1);
        }
        let statement = match self.below(if depth == 0 { 6 } else { 12 }) {
            0 | 1 => format!("if (COIN) goto l{};", self.below(LABELS)),
            2 if in_loop || in_switch => "if (COIN) break;".into(),
            3 if in_loop => "if (COIN) continue;".into(),
            4 if self.below(3) == 0 => format!("goto l{};", self.below(LABELS)),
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
            _ => format!("STEP({});", self.below(1000)),
        };
        format!("{labels}{statement}\n")
    }

    fn function(&mut self, name: &str) -> String {
        self.unplaced_labels = LABELS;
        let mut body: String = (0..3).map(|_| self.block(3, false, false)).collect();
        body.extend((0..self.unplaced_labels).map(|label| format!("l{label}: STEP(1);\n")));
        format!("static u64 {name}(u64 h) {{ int fuel = 200; {body} return h; }}\n")
    }
}

#[test]
fn random_jumps_keep_their_meaning() {
    let mut generator = Generator {
        state: 1,
        unplaced_labels: 0,
        cases: 0,
    };
    let mut source = String::from(
        "typedef unsigned long long u64;
         static int coin(u64 *h) { *h = *h * 6364136223846793005u + 1; return *h >> 63; }
         #define COIN coin(&h)
         #define STEP(n) if (h = h * 31 + n, --fuel < 0) return h\n",
    );
    let names: Vec<_> = (0..200).map(|index| format!("f{index}")).collect();
    source.extend(names.iter().map(|name| generator.function(name)));
    let calls: String = names.iter().map(|name| format!("h = {name}(h);")).collect();
    source += &format!("u64 run(unsigned seed) {{ u64 h = seed; {calls} return h; }}");
    let folder = Folder::with(&[("jumps.c", &source)]);
    assert!(
        behaviour::agrees(&folder.sources(), &[]).is_ok(),
        "the meaning changed"
    );

    let mut tests = 0;
    for function in lower(&folder.sources(), &[], &["run"]).unwrap().functions {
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
