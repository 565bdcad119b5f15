//! Every program of every tier, as a test of its own: in debug and release, on all its seeds.

use std::process::ExitCode;
use std::time::Duration;

use libtest_mimic::{Arguments, Trial};
use scylla_tests::compare::Comparison;
use scylla_tests::program::{Program, SEEDS};
use scylla_tests::rust_side::Profile;
use scylla_tests::{Result, target_folder, tier};

fn main() -> Result<ExitCode> {
    let arguments = Arguments::from_args();
    let trial = |program: &Program, verdict: std::result::Result<(), String>| {
        Trial::test(program.full_name(), || Ok(verdict?))
    };
    let not_run = |program: &Program| trial(program, Err("it was not compared".to_owned()));
    let (skipped, selected): (Vec<_>, Vec<_>) = tier::all_programs()?
        .into_iter()
        .partition(|program| arguments.list || arguments.is_filtered_out(&not_run(program)));

    // Programs are compiled in batches, so all are compared before any is reported.
    let comparison = Comparison {
        harness: env!("CARGO_BIN_EXE_harness").into(),
        folder: target_folder().join("differential"),
        profiles: vec![Profile::Debug, Profile::Release],
        seeds: SEEDS,
        // Only a guard against hangs: a busy machine must not fail a slow workload.
        time_limit: Duration::from_secs(600),
    };
    let outcomes = comparison.run(&selected)?;
    let compared = selected.iter().zip(outcomes);
    let compared = compared.map(|(program, outcome)| trial(program, outcome.check(program)));
    let trials = compared.chain(skipped.iter().map(not_run)).collect();
    Ok(libtest_mimic::run(&arguments, trials).exit_code())
}
