//! Mini-C to Mini-C: turns what lowering wrote into what a person would have written.
//!
//! Every pass keeps Mini-C's invariants and the meaning of each run that is free of undefined
//! behaviour. Build scripts run them unoptimised, so each takes close to linear time.

mod bounds;
mod calls;
mod casts;
mod comparisons;
mod control;
mod counting;
mod fact;
mod flags;
mod flow;
mod indices;
mod interval;
mod invariance;
mod ladders;
mod named_constants;
mod nesting;
mod offset_of;
mod predicates;
mod prune;
mod ranges;
mod reroll;
mod rotations;
mod simplify;
mod steps;
mod syntax;
mod temporaries;
#[cfg(test)]
mod tests;
mod webs;

use crate::minic::Folder;
use crate::minic::{Function, Program, remove_unused_items};
use calls::{CallGraph, Effects};

pub fn refine(program: &mut Program) {
    run_passes(program, &mut |_, _| {});
}

/// `after` is told of each pass when it is done.
fn run_passes(program: &mut Program, after: &mut dyn FnMut(&str, &Program)) {
    let mut stage = Stage { program, after };
    stage.whole("offsetof", &mut offset_of::measure_from_null);
    stage.each("simplify", simplify::simplify);
    stage.each("tidy", control::tidy);
    stage.whole("prune", &mut remove_unused_items);
    stage.whole("reroll", &mut reroll::reroll);
    stage.each("temporaries", temporaries::inline_temporaries);
    stage.each("webs", webs::split_webs);
    stage.each("tidy", control::tidy);
    stage.whole("predicates", &mut predicates::retype_predicates);
    stage.each("flags", flags::retype_flags);

    let graph = CallGraph::of(stage.program);
    let effects = Effects::of(stage.program, &graph);
    // Ranges sharpen the analysis, and its proofs and the new types then allow more of them.
    stage.whole("counting", &mut |program| {
        counting::recognise_ranges(program, &effects)
    });
    let mut extremes = Vec::new();
    stage.whole("ranges", &mut |program| {
        extremes = ranges::analyse(program, &graph)
    });
    stage.whole("indices", &mut |program| {
        indices::retype_indices(program, &extremes)
    });
    stage.whole("counting", &mut |program| {
        counting::recognise_ranges(program, &effects)
    });
    stage.whole("constants", &mut named_constants::retype_constants);

    stage.each("simplify", simplify::simplify);
    stage.each("tidy", control::tidy);
    stage.each("ladders", ladders::flatten_ladders);
    stage.each("nesting", nesting::nest_early_exits);
    stage.whole("prune", &mut remove_unused_items);
    stage.each("locals", |_, function| {
        prune::remove_unused_locals(function)
    });
}

struct Stage<'a> {
    program: &'a mut Program,
    after: &'a mut dyn FnMut(&str, &Program),
}

impl Stage<'_> {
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
