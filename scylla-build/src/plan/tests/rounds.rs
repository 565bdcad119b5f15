//! What a change of form leaves planned.

use crate::analysis::Analysis;
use crate::lower::tests::lowered;
use crate::plan::planner::Planner;
use crate::plan::{boundary, prepare};

/// For each round, the functions that it leaves to be planned again.
fn stale_after_each_round(c: &str) -> Vec<String> {
    let mut program = lowered(c);
    let usage = prepare::prepare(&mut program);
    let analysis = Analysis::of(&program, usage);
    let (mut planner, mut rounds) = (Planner::new(&program, &analysis), Vec::new());
    loop {
        planner.begin_round();
        assert!(boundary::enter_all(&mut planner).is_ok());
        let stale = planner.variants.stale_functions(&planner.forms).into_iter();
        let mut names: Vec<_> = stale
            .map(|id| program.function(id).item.name.as_str())
            .collect();
        names.sort();
        rounds.push(names.join(" "));
        if planner.forms.is_settled() {
            return rounds;
        }
    }
}

#[test]
fn a_demotion_outdates_only_those_who_read_the_form_and_their_callers() {
    let rounds = stale_after_each_round(
        "static int total;
         static int sum(const int *items) { return items[0] + items[1]; }
         static int get(void) { return total; }
         static void set(int n) { total = n; }
         static int middle(const int *items) { return get() + sum(items); }
         int f(const int *items) { int n = middle(items); set(n); return n; }
         int unrelated(const int *items) { return sum(items); }",
    );
    assert_eq!(rounds, ["f get middle set", ""]);
}

#[test]
fn a_program_without_demotions_takes_one_round() {
    assert_eq!(stale_after_each_round("int f(int *p) { return *p; }"), [""]);
}
