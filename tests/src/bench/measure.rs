//! Runs a C program and its rival in turns, and takes their time, memory and instructions.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::Pair;
use crate::{Result, process};

/// Enough for every level and kind of input that a workload picks by its seed.
const FEWEST_RUNS: u32 = 12;

/// A shorter process is mostly noise.
const SHORTEST_SECONDS: f64 = 0.1;

/// Valgrind is slow, and its count needs no averaging.
const COUNTED_RUNS: u32 = 4;

pub struct Benchmark {
    /// How many times each side runs.
    pub rounds: u32,
    /// How many seeds each of those takes. `None` chooses by the C's speed.
    pub runs: Option<u32>,
    pub count_instructions: bool,
}

/// Medians over the rounds.
pub struct Figures {
    pub milliseconds_per_run: Pair<f64>,
    /// The quartiles of the rival's time over the C's.
    pub ratio: [f64; 3],
    pub peak_kibibytes: Pair<f64>,
    pub instructions_per_run: Option<Pair<f64>>,
}

struct Sample {
    digest: u64,
    seconds: f64,
    peak_kibibytes: u64,
}

impl Benchmark {
    pub fn measure(&self, executables: &Pair<PathBuf>) -> Result<Figures> {
        let runs = match self.runs {
            Some(runs) => runs,
            None => {
                let seconds = sample(&executables.c, FEWEST_RUNS)?.seconds;
                FEWEST_RUNS * (SHORTEST_SECONDS / seconds).ceil() as u32
            }
        };
        let mut rounds = Vec::new();
        for round in 0..self.rounds {
            // Taking turns to go first cancels any drift in the machine's speed.
            let (c, rust);
            if round % 2 == 0 {
                c = sample(&executables.c, runs)?;
                rust = sample(&executables.rust, runs)?;
            } else {
                rust = sample(&executables.rust, runs)?;
                c = sample(&executables.c, runs)?;
            }
            if c.digest != rust.digest {
                return Err("the results differ: see `cargo xtask compare --release`".into());
            }
            rounds.push(Pair { c, rust });
        }
        let medians = |value: &dyn Fn(&Sample) -> f64| Pair {
            c: quartiles(rounds.iter().map(|it| value(&it.c)).collect())[1],
            rust: quartiles(rounds.iter().map(|it| value(&it.rust)).collect())[1],
        };
        let count = |executable| -> Result<f64> {
            Ok(instructions(executable, COUNTED_RUNS)? as f64 / f64::from(COUNTED_RUNS))
        };
        Ok(Figures {
            milliseconds_per_run: medians(&|it| it.seconds * 1e3 / f64::from(runs)),
            ratio: quartiles(
                rounds
                    .iter()
                    .map(|it| it.rust.seconds / it.c.seconds)
                    .collect(),
            ),
            peak_kibibytes: medians(&|it| it.peak_kibibytes as f64),
            instructions_per_run: match self.count_instructions {
                true => Some(Pair {
                    c: count(&executables.c)?,
                    rust: count(&executables.rust)?,
                }),
                false => None,
            },
        })
    }
}

fn sample(executable: &Path, runs: u32) -> Result<Sample> {
    let stdout = process::output(Command::new(executable).arg(runs.to_string()))?;
    let stdout = String::from_utf8_lossy(&stdout);
    let last_line = stdout.lines().last().unwrap_or_default();
    let [digest, nanoseconds, peak] = last_line.split(' ').collect::<Vec<_>>()[..] else {
        return Err(format!("the driver printed `{last_line}`").into());
    };
    Ok(Sample {
        digest: digest.parse()?,
        seconds: nanoseconds.parse::<f64>()? / 1e9,
        peak_kibibytes: peak.parse()?,
    })
}

/// Leaves the profile beside the executable, for `callgrind_annotate`.
fn instructions(executable: &Path, runs: u32) -> Result<u64> {
    let profile = executable.with_extension("callgrind");
    let mut command = Command::new("valgrind");
    command.args(["--tool=callgrind", "--toggle-collect=run"]);
    command.arg(format!("--callgrind-out-file={}", profile.display()));
    process::output(command.arg(executable).arg(runs.to_string()))?;
    let profile = fs::read_to_string(profile)?;
    let total = profile
        .lines()
        .find_map(|line| line.strip_prefix("totals: "));
    Ok(total.ok_or("callgrind gave no total")?.trim().parse()?)
}

pub fn quartiles(mut values: Vec<f64>) -> [f64; 3] {
    values.sort_by(f64::total_cmp);
    [0.25, 0.5, 0.75].map(|share| {
        let at = share * (values.len() - 1) as f64;
        let (below, above) = (values[at.floor() as usize], values[at.ceil() as usize]);
        below + (above - below) * at.fract()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quartiles_interpolate() {
        assert_eq!(quartiles(vec![7.0]), [7.0; 3]);
        assert_eq!(quartiles(vec![4.0, 1.0, 3.0, 2.0]), [1.75, 2.5, 3.25]);
    }
}
