//! The command behind `cargo xtask compare`, `translate`, `callers`, `bench`, `quality`, `fuzz` and `demo`.

use std::process::ExitCode;
use std::time::Duration;
use std::{env, fs};

use scylla_tests::compare::Comparison;
use scylla_tests::outcome::Outcome;
use scylla_tests::program::{Program, SEEDS};
use scylla_tests::rust_side::Profile;
use scylla_tests::{
    Result, bench, build_time, callers, demo, fuzz, positive_number, quality, selection,
    target_folder, translation,
};

const USAGE: &str = "\
usage: cargo xtask compare|translate|quality [<program>...] [<option>...]

A program is C that defines `uint64_t run(uint32_t seed)`. Name programs by:
  <text>                           those of the suite whose tier/name contains it (default: all;
                                   for quality, the workloads)
  <file.c>, <folder/>              one program, from anywhere
  <Scylla.toml> [<library>...]     those libraries of a manifest, or all of them

  --release          compare in release instead of debug
  --seeds <n>        run seeds 0 to n - 1 (default: 64)
  --timeout <secs>   for one program to run its seeds (default: 60)
  --verbose, -v      print errors in full (the default for a single program)

The Rust is left in target/compare/<name>/*/, and the outcome in target/compare/<name>/outcome.txt.
`quality` lists its findings in quality.txt there.";

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    let result = match arguments[..] {
        [translation::WORKER_COMMAND, manifest, library, folder] => {
            translation::serve(manifest.as_ref(), library, folder.as_ref()).map(|()| true)
        }
        [
            command @ ("compare" | "translate" | "quality"),
            ref rest @ ..,
        ] if !rest.contains(&"--help") => {
            Request::parse(command, rest).and_then(|request| match command {
                "quality" => quality::run(&request.comparison, &request.programs),
                _ => request.compare(),
            })
        }
        [callers::WORKER_COMMAND] => {
            scylla_build::build();
            Ok(true)
        }
        ["callers", ref rest @ ..] => run_callers(rest),
        ["fuzz", ref rest @ ..] => {
            comparison(Profile::Debug).and_then(|it| fuzz::command::run(it, rest))
        }
        ["bench", ref rest @ ..] => bench::run(rest).map(|()| true),
        ["bench-build", ref rest @ ..] => build_time::run(rest).map(|()| true),
        ["demo", ..] => comparison(Profile::Release)
            .and_then(|it| demo::run(&it))
            .map(|()| true),
        _ => {
            println!("{USAGE}");
            Ok(true)
        }
    };
    match result {
        Ok(true) => return ExitCode::SUCCESS,
        Ok(false) => {}
        Err(error) => eprintln!("error: {error}"),
    }
    ExitCode::FAILURE
}

fn run_callers(arguments: &[&str]) -> Result<bool> {
    let (release, names): (Vec<_>, Vec<_>) = arguments.iter().partition(|it| **it == "--release");
    let profile = match release.is_empty() {
        true => Profile::Debug,
        false => Profile::Release,
    };
    let runner = callers::Runner::new(env::current_exe()?, target_folder().join("callers"))?;
    callers::run(&runner, &names, profile)
}

fn comparison(profile: Profile) -> Result<Comparison> {
    Ok(Comparison {
        harness: env::current_exe()?,
        folder: target_folder().join("compare"),
        profiles: vec![profile],
        seeds: SEEDS,
        time_limit: Duration::from_secs(60),
    })
}

struct Request {
    comparison: Comparison,
    programs: Vec<Program>,
    verbose: bool,
}

impl Request {
    fn parse(command: &str, arguments: &[&str]) -> Result<Self> {
        let mut comparison = comparison(Profile::Debug)?;
        let mut verbose = false;
        let mut names = Vec::new();
        let mut arguments = arguments.iter().copied();
        while let Some(argument) = arguments.next() {
            let mut number = || positive_number(argument, arguments.next());
            match argument {
                "--release" => comparison.profiles = vec![Profile::Release],
                "--seeds" => comparison.seeds = number()?,
                "--timeout" => comparison.time_limit = Duration::from_secs(number()?.into()),
                "--verbose" | "-v" => verbose = true,
                _ if argument.starts_with('-') => {
                    return Err(format!("unknown option `{argument}`\n\n{USAGE}").into());
                }
                name => names.push(name),
            }
        }
        if command == "translate" {
            comparison.profiles.clear();
        }
        if command == "quality" && names.is_empty() {
            names.push("workloads/");
        }
        let programs = selection::select(&names)?;
        verbose |= programs.len() == 1;
        Ok(Self {
            comparison,
            programs,
            verbose,
        })
    }

    /// Whether every program did as its tier demands.
    fn compare(&self) -> Result<bool> {
        let outcomes = self.comparison.run(&self.programs)?;
        let width = self
            .programs
            .iter()
            .map(|it| it.full_name().len())
            .max()
            .unwrap_or(0);
        let mut failures = 0;
        for (program, outcome) in self.programs.iter().zip(&outcomes) {
            let folder = self.comparison.folder_of(program);
            fs::write(folder.join("outcome.txt"), format!("{outcome}\n"))?;
            let verdict = outcome.check(program);
            let text = match (outcome, &verdict) {
                (Outcome::Translated | Outcome::Agrees { .. }, Err(reason)) => reason.clone(),
                (Outcome::Translated, _) => format!("translated into {}", folder.display()),
                _ if self.verbose => outcome.to_string(),
                _ => outcome.summary(),
            };
            let mark = if verdict.is_ok() { "ok  " } else { "FAIL" };
            println!("{mark} {:width$}  {text}", program.full_name());
            failures += usize::from(verdict.is_err());
        }
        println!("{} ok, {failures} failed", outcomes.len() - failures);
        Ok(failures == 0)
    }
}
