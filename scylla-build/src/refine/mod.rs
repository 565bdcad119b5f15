//! Mini-C to Mini-C: turns what lowering wrote into what a person would have written.
//!
//! Every pass keeps Mini-C's invariants and the meaning of each run that is free of undefined
//! behaviour. Build scripts run them unoptimised, so each takes close to linear time.

mod bounds;
mod casts;
mod comparisons;
mod control;
mod counting;
mod dataflow;
mod flags;
mod indices;
mod integers;
mod interval;
mod invariance;
mod ladders;
mod locals;
mod named_constants;
mod offset_of;
mod predicates;
mod ranges;
mod reroll;
mod rotations;
mod short_circuits;
mod side_effects;
mod simplify;
mod statements;
mod steps;
mod temporaries;
#[cfg(test)]
mod tests;
mod webs;

use crate::analysis::CallGraph;
use crate::minic::{Folder, Function, Program, remove_unused_items};
use side_effects::SideEffects;

pub fn refine(program: &mut Program) {
    run_passes(program, &mut |_, _| {});
}

/// `after` is told of each pass when it is done.
fn run_passes(program: &mut Program, after: &mut dyn FnMut(&str, &Program)) {
    let mut run = Runner { program, after };
    run.whole("offsetof", &mut offset_of::measure_from_null);
    run.each("simplify", simplify::simplify);
    run.each("control", control::simplify);
    run.whole("prune", &mut remove_unused_items);
    run.whole("reroll", &mut reroll::reroll);
    run.each("short circuits", short_circuits::jump_at_once);
    run.each("temporaries", temporaries::inline_temporaries);
    run.each("webs", webs::split_webs);
    run.each("control", control::simplify);
    run.whole("predicates", &mut predicates::retype_predicates);
    run.each("flags", flags::retype_flags);

    let graph = CallGraph::of(run.program);
    let effects = SideEffects::of(run.program, &graph);
    // Ranges sharpen the analysis, and its proofs and the new types then allow more of them.
    run.whole("counting", &mut |program| {
        counting::recognise_ranges(program, &effects)
    });
    let mut extremes = Vec::new();
    run.whole("ranges", &mut |program| {
        extremes = ranges::analyse(program, &graph)
    });
    run.whole("indices", &mut |program| {
        indices::retype_indices(program, &extremes)
    });
    run.whole("counting", &mut |program| {
        counting::recognise_ranges(program, &effects)
    });
    run.whole("constants", &mut named_constants::retype_constants);

    run.each("simplify", simplify::simplify);
    run.each("control", control::simplify);
    run.each("ladders", ladders::flatten_ladders);
    run.whole("prune", &mut remove_unused_items);
    run.each("locals", |_, function| {
        locals::remove_unused_locals(function)
    });
}

struct Runner<'a> {
    program: &'a mut Program,
    after: &'a mut dyn FnMut(&str, &Program),
}

impl Runner<'_> {
    fn whole(&mut self, name: &str, pass: &mut dyn FnMut(&mut Program)) {
        pass(self.program);
        (self.after)(name, self.program);
    }

    fn each(&mut self, name: &str, pass: fn(Folder, &mut Function)) {
        self.whole(name, &mut |program| {
            let (folder, functions) = Folder::split(program);
            for function in functions {
                pass(folder, function);
            }
        });
    }
}
