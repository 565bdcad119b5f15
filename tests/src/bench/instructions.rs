//! Counts the instructions of `run` with callgrind.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::{Pair, stamp, timing};
use crate::{Result, process};

pub fn per_seed(executables: &Pair<PathBuf>, seeds: u32) -> Result<Pair<f64>> {
    timing::check_results(executables, seeds)?;
    let count = |executable| total(executable, seeds).map(|it| it as f64 / f64::from(seeds));
    Ok(Pair {
        c: count(&executables.c)?,
        rust: count(&executables.rust)?,
    })
}

/// Leaves the profile beside the executable, for `callgrind_annotate`.
fn total(executable: &Path, seeds: u32) -> Result<u64> {
    let profile = executable.with_extension("callgrind");
    let mut command = Command::new("valgrind");
    command.args(["--tool=callgrind", "--toggle-collect=run"]);
    command.arg(format!("--callgrind-out-file={}", profile.display()));
    command.arg(executable).arg(seeds.to_string());
    let inputs = (fs::read(executable)?, seeds);
    stamp::unless_done(&executable.with_extension("stamp"), inputs, || {
        process::output(&mut command).map(drop)
    })?;
    let profile = fs::read_to_string(profile)?;
    let total = profile.lines().find_map(|it| it.strip_prefix("totals: "));
    Ok(total.ok_or("callgrind gave no total")?.trim().parse()?)
}
