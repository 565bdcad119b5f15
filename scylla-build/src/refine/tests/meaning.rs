//! Random programs give the same answers after every pass as before.

use super::expressions::{Random, TABLE_LENGTH};
use super::generator::{self, PARAMETERS};
use super::interpreter::{Interpreter, Outcome, Trap};
use crate::minic::{Program, check};
use crate::refine::{refine, run_passes};

const FUEL: u32 = 600;

/// A run that C defines, but perhaps for signed overflow.
struct Sample {
    arguments: [i128; PARAMETERS],
    table: Vec<i128>,
    outcome: Outcome,
    signed_overflowed: bool,
}

fn samples(program: &Program, seed: u64) -> Vec<Sample> {
    let mut random = Random(!seed);
    let mut sample = || {
        let arguments = [(); PARAMETERS].map(|()| random.number());
        let table: Vec<_> = (0..TABLE_LENGTH)
            .map(|_| (random.number() as u32).into())
            .collect();
        let mut interpreter = Interpreter::new(program, &table, FUEL);
        interpreter.strict_steps = true;
        Some(Sample {
            outcome: interpreter.run(&arguments).ok()?,
            signed_overflowed: interpreter.signed_overflowed,
            arguments,
            table,
        })
    };
    (0..8).filter_map(|_| sample()).collect()
}

fn disagreement(program: &Program, samples: &[Sample]) -> Option<String> {
    samples.iter().enumerate().find_map(|(index, sample)| {
        let mut interpreter = Interpreter::new(program, &sample.table, 4 * FUEL);
        interpreter.backwards = index % 2 == 1;
        match interpreter.run(&sample.arguments) {
            Ok(outcome) if outcome == sample.outcome => None,
            Ok(_) => Some(format!("a wrong answer for {:?}", sample.arguments)),
            Err(Trap::OutOfBounds) if sample.signed_overflowed => None,
            Err(trap) => Some(format!("{trap:?} for {:?}", sample.arguments)),
        }
    })
}

#[test]
#[allow(
    clippy::disallowed_methods,
    reason = "a longer search is asked for from outside"
)]
fn random_programs_keep_their_meaning() {
    let programs = std::env::var("SCYLLA_REFINE_PROGRAMS")
        .map_or(1000, |count| count.parse().expect("a number of programs"));
    let mut compared = 0;
    for seed in 0..programs {
        let mut program = generator::program(seed, super::nowhere());
        let samples = samples(&program, seed);
        compared += samples.len() as u64;
        refine(&mut program);
        if check(&program).is_err() || disagreement(&program, &samples).is_some() {
            blame_a_pass(seed, &samples);
        }
    }
    assert!(compared > programs, "too few runs were defined: {compared}");
}

fn blame_a_pass(seed: u64, samples: &[Sample]) {
    let mut program = generator::program(seed, super::nowhere());
    run_passes(&mut program, &mut |pass, program| {
        if let Some(problem) = check(program)
            .err()
            .or_else(|| disagreement(program, samples))
        {
            panic!("seed {seed}: after `{pass}`, {problem}\n{program}");
        }
    });
}
