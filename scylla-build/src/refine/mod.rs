//! Mini-C to Mini-C: turns what lowering wrote into what a person would have written.
//!
//! Every pass keeps Mini-C's invariants and the meaning of each run that is free of undefined
//! behaviour. Build scripts run them unoptimised, so each takes close to linear time.

mod casts;
mod comparisons;
mod constant;
mod control;
mod equality;
mod interval;
mod prune;
mod rotations;
mod simplify;
mod syntax;

pub use constant::constant_value;

use crate::minic::{Function, Program};
use constant::Folder;

pub fn refine(program: &mut Program) {
    each_function(program, simplify::simplify);
    each_function(program, control::tidy);
    prune::remove_unused_items(program);
    each_function(program, |_, function| prune::remove_unused_locals(function));
}

fn each_function(program: &mut Program, pass: fn(Folder, &mut Function)) {
    let (folder, functions) = Folder::split(program);
    for function in functions {
        pass(folder, function);
    }
}
