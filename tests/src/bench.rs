//! `cargo xtask bench`: the translation's time and memory, as ratios to the C's.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::compare::Comparison;
use crate::program::Program;
use crate::rust_side::{self, Rustc};
use crate::translation::{self, Translated};
use crate::{Result, process, tests_folder};

pub struct Benchmark {
    /// How many times each side runs.
    pub rounds: u32,
    pub count_instructions: bool,
}

struct Sample {
    digest: u64,
    seconds: f64,
    peak_kibibytes: u64,
}

struct Pair<T> {
    c: T,
    rust: T,
}

impl Benchmark {
    /// Prints a table. Returns whether every program that should translate was measured.
    pub fn run(&self, comparison: &Comparison, programs: &[Program]) -> Result<bool> {
        let (clang, rustc) = (find_clang()?, Rustc::new()?);
        let programs: Vec<&Program> = programs.iter().filter(|it| !it.must_be_refused).collect();
        let built = process::parallel_map(&programs, |program| {
            let folder = comparison.folder_of(program);
            let translated = translation::translate(&comparison.harness, program, &folder)?;
            build(
                &clang,
                &rustc,
                &translated.map_err(|outcome| outcome.summary())?,
            )
        });

        println!("C: {clang} -O3 -flto. Rust: opt-level 3, fat LTO. Ratios are Rust over C.\n");
        let instructions = if self.count_instructions {
            "  instructions"
        } else {
            ""
        };
        println!(
            "{:20} {:>8} {:>8}  {:22} {:>8} {:>8}{instructions}",
            "", "C ms", "Rust ms", "ratio (quartiles)", "C KiB", "Rust KiB"
        );
        let mut ratios = Vec::new();
        for (program, executables) in programs.iter().zip(built) {
            match executables.and_then(|it| self.measure(&it, comparison.seeds)) {
                Ok((ratio, row)) => {
                    println!("{:20} {row}", program.name);
                    ratios.push(ratio);
                }
                Err(error) => println!("{:20} {error}", program.name),
            }
        }
        if !ratios.is_empty() {
            let logarithms: f64 = ratios.iter().map(|ratio| ratio.ln()).sum();
            let mean = (logarithms / ratios.len() as f64).exp();
            println!("\ngeometric mean of {}: {mean:.3}", ratios.len());
        }
        Ok(ratios.len() == programs.len())
    }

    /// The median ratio of times, and the table's row.
    fn measure(&self, executables: &Pair<PathBuf>, seeds: u32) -> Result<(f64, String)> {
        let mut rounds = Vec::new();
        for round in 0..self.rounds {
            // Taking turns to go first cancels any drift in the machine's speed.
            let (c, rust);
            if round % 2 == 0 {
                (c, rust) = (
                    sample(&executables.c, seeds)?,
                    sample(&executables.rust, seeds)?,
                );
            } else {
                (rust, c) = (
                    sample(&executables.rust, seeds)?,
                    sample(&executables.c, seeds)?,
                );
            }
            if c.digest != rust.digest {
                return Err("the results differ: see `cargo xtask compare --release`".into());
            }
            rounds.push(Pair { c, rust });
        }
        let of = |value: fn(&Pair<Sample>) -> f64| quartiles(rounds.iter().map(value).collect());
        let [low, ratio, high] = of(|it| it.rust.seconds / it.c.seconds);
        let mut row = format!(
            "{:8.1} {:8.1}  {:22} {:8.0} {:8.0}",
            of(|it| it.c.seconds)[1] * 1e3,
            of(|it| it.rust.seconds)[1] * 1e3,
            format!("{ratio:.3} ({low:.3}-{high:.3})"),
            of(|it| it.c.peak_kibibytes as f64)[1],
            of(|it| it.rust.peak_kibibytes as f64)[1],
        );
        if self.count_instructions {
            let c = instructions(&executables.c, seeds)?;
            let rust = instructions(&executables.rust, seeds)?;
            row += &format!("  {:.3} ({rust} / {c})", rust as f64 / c as f64);
        }
        Ok((ratio, row))
    }
}

/// The fair baseline is the clang that has the same LLVM as rustc.
pub fn find_clang() -> Result<String> {
    let matching = format!("clang-{}", rust_side::llvm_version()?);
    let runs = |name: &&str| process::output(Command::new(name).arg("--version")).is_ok();
    let found = [&matching, "clang"].into_iter().find(runs);
    Ok(found
        .ok_or(format!("the benchmark needs clang: install {matching}"))?
        .to_owned())
}

fn build(clang: &str, rustc: &Rustc, program: &Translated) -> Result<Pair<PathBuf>> {
    let folder = program.folder.join("bench-build");
    fs::create_dir_all(&folder)?;
    // Compiled apart and without LTO, so that neither side is inlined into the timing loop.
    let driver = folder.join("driver.o");
    let mut command = Command::new(clang);
    command.arg(tests_folder().join("driver/bench.c"));
    process::output(command.args(["-O2", "-c", "-o"]).arg(&driver))?;
    let link = |command: &mut Command, name: &str| -> Result<PathBuf> {
        let executable = folder.join(name);
        // Neither side is charged for the memory of libraries that it does not call.
        if cfg!(target_os = "linux") {
            command.args(["-static-libgcc", "-Wl,--gc-sections,--as-needed"]);
        }
        process::output(command.args(["-lm", "-pthread", "-o"]).arg(&executable))?;
        Ok(executable)
    };

    let mut c = Command::new(clang);
    c.arg(&driver)
        .args(["-O3", "-flto", "-w", "-ffp-contract=off"]);
    c.args(&program.c_flags).args(&program.c_sources);
    let mut rust = Command::new(clang);
    rust.arg(&driver)
        .arg(rustc.static_library(&program.root, &folder)?);
    Ok(Pair {
        c: link(&mut c, "c.exe")?,
        rust: link(&mut rust, "rust.exe")?,
    })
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

/// Leaves the profile beside the executable, for `callgrind_annotate`.
fn instructions(executable: &Path, seeds: u32) -> Result<u64> {
    let profile = executable.with_extension("callgrind");
    let mut command = Command::new("valgrind");
    command.args(["--tool=callgrind", "--toggle-collect=run"]);
    command.arg(format!("--callgrind-out-file={}", profile.display()));
    process::output(command.arg(executable).arg(seeds.to_string()))?;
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
