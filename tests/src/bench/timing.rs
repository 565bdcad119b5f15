//! Runs a C program and its rival in turns, and takes their time and memory.

use std::path::{Path, PathBuf};
use std::process::Command;

use super::Pair;
use crate::{Result, process};

/// A shorter process is mostly noise.
const SHORTEST_SECONDS: f64 = 0.1;

/// Medians over the rounds.
#[derive(Clone, Copy)]
pub struct Timing {
    pub c_milliseconds_per_seed: f64,
    /// The quartiles of the rival's time over the C's.
    pub ratio: [f64; 3],
    pub peak_kibibytes: Pair<f64>,
}

struct Sample {
    digest: u64,
    seconds: f64,
    peak_kibibytes: u64,
}

/// A multiple of `fewest`. It goes by the slower side, which may be many times slower.
pub fn enough_seeds(executables: &Pair<PathBuf>, fewest: u32) -> Result<u32> {
    let Pair { c, rust } = round(executables, fewest, true)?;
    Ok(fewest * (SHORTEST_SECONDS / c.seconds.max(rust.seconds)).ceil() as u32)
}

pub fn measure(executables: &Pair<PathBuf>, seeds: u32, rounds: u32) -> Result<Timing> {
    // Taking turns to go first cancels any drift in the machine's speed.
    let rounds = (0..rounds).map(|index| round(executables, seeds, index % 2 == 0));
    let rounds = rounds.collect::<Result<Vec<_>>>()?;
    let of = |value: fn(&Pair<Sample>) -> f64| quartiles(rounds.iter().map(value).collect());
    Ok(Timing {
        c_milliseconds_per_seed: of(|it| it.c.seconds)[1] * 1e3 / f64::from(seeds),
        ratio: of(|it| it.rust.seconds / it.c.seconds),
        peak_kibibytes: Pair {
            c: of(|it| it.c.peak_kibibytes as f64)[1],
            rust: of(|it| it.rust.peak_kibibytes as f64)[1],
        },
    })
}

pub fn check_results(executables: &Pair<PathBuf>, seeds: u32) -> Result {
    round(executables, seeds, true).map(drop)
}

fn round(executables: &Pair<PathBuf>, seeds: u32, c_is_first: bool) -> Result<Pair<Sample>> {
    let (c, rust);
    if c_is_first {
        c = sample(&executables.c, seeds)?;
        rust = sample(&executables.rust, seeds)?;
    } else {
        rust = sample(&executables.rust, seeds)?;
        c = sample(&executables.c, seeds)?;
    }
    if c.digest != rust.digest {
        return Err("the results of the C and the Rust differ".into());
    }
    Ok(Pair { c, rust })
}

fn sample(executable: &Path, seeds: u32) -> Result<Sample> {
    let stdout = process::output(Command::new(executable).arg(seeds.to_string()))?;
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
