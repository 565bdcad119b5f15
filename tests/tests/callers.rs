//! Every caller, as a test of its own: in debug and in release.

use std::process::ExitCode;
use std::sync::Arc;

use libtest_mimic::{Arguments, Trial};
use scylla_tests::callers::{Caller, Runner};
use scylla_tests::rust_side::Profile;
use scylla_tests::{Result, target_folder};

fn main() -> Result<ExitCode> {
    let harness = env!("CARGO_BIN_EXE_harness").into();
    let runner = Arc::new(Runner::new(harness, target_folder().join("callers"))?);
    let trial = |caller: Caller| {
        let runner = Arc::clone(&runner);
        Trial::test(caller.full_name(), move || {
            runner.check(&caller, Profile::Debug)?;
            Ok(runner.check(&caller, Profile::Release)?)
        })
    };
    let trials = Caller::suite()?.into_iter().map(trial).collect();
    Ok(libtest_mimic::run(&Arguments::from_args(), trials).exit_code())
}
