//! Compares C and Rust on generated programs, and shrinks each that fails to a small case.

pub mod command;
mod expressions;
mod generator;
mod pointers;
mod random;
mod source;
mod statements;

use std::fs;
use std::path::PathBuf;

use crate::Result;
use crate::compare::Comparison;
use crate::outcome::Outcome;
use crate::program::Program;
pub use generator::Topic;
use source::Piece;

/// How many programs are compared together, which lets them share a run of rustc.
const BATCH: usize = 20;
/// How many cuts are tried together. After one succeeds, the work on the rest is lost.
const CUTS: usize = 4;

pub struct Fuzzer {
    pub first: u64,
    pub count: u64,
    pub topics: Vec<Topic>,
    /// Counts a refusal as a failure.
    pub must_translate: bool,
    /// The most failures to shrink.
    pub shrink: usize,
}

#[derive(Debug, Default)]
pub struct Tally {
    pub agreed: usize,
    pub refused: usize,
    pub failures: Vec<PathBuf>,
}

impl Fuzzer {
    /// Prints a line for each program that does not agree.
    pub fn run(&self, comparison: &Comparison) -> Result<Tally> {
        let mut tally = Tally::default();
        let mut shrunk = Vec::new();
        let numbers: Vec<u64> = (self.first..self.first + self.count).collect();
        for numbers in numbers.chunks(BATCH) {
            let sources: Vec<_> = (numbers.iter())
                .map(|number| generator::program(*number, &self.topics))
                .collect();
            let outcomes = compare(comparison, &sources)?;
            for ((number, mut source), outcome) in numbers.iter().zip(sources).zip(outcomes) {
                let Some(fault) = fault(&outcome) else {
                    tally.agreed += 1;
                    continue;
                };
                println!("program {number}: {}", outcome.summary());
                if matches!(outcome, Outcome::Refused(_)) && !self.must_translate {
                    tally.refused += 1;
                    continue;
                }
                if shrunk.len() < self.shrink && !shrunk.contains(&fault) {
                    source = shrink(comparison, source, &fault)?;
                    shrunk.push(fault);
                }
                let path = comparison.folder.join(format!("failure_{number}.c"));
                fs::write(&path, source.to_string())?;
                println!("  saved as {}", path.display());
                tally.failures.push(path);
            }
        }
        Ok(tally)
    }
}

fn compare(comparison: &Comparison, sources: &[Piece]) -> Result<Vec<Outcome>> {
    fs::create_dir_all(&comparison.folder)?;
    let mut programs = Vec::new();
    for (index, source) in sources.iter().enumerate() {
        let path = comparison.folder.join(format!("trial_{index}.c"));
        fs::write(&path, source.to_string())?;
        programs.push(Program::from_c(&path)?);
    }
    comparison.run(&programs)
}

/// What went wrong, in words that stay the same as the program shrinks.
fn fault(outcome: &Outcome) -> Option<String> {
    let gist = |text: &str| {
        let line = text.lines().next().unwrap_or_default();
        let unquoted = line.split('`').step_by(2).flat_map(str::chars);
        unquoted
            .filter(|it| !it.is_ascii_digit())
            .collect::<String>()
    };
    Some(match outcome {
        Outcome::Translated | Outcome::Agrees { .. } => return None,
        Outcome::Refused(errors) => format!("refused: {}", gist(errors)),
        Outcome::TranslatorFailed(text) => format!("translator: {}", gist(text)),
        Outcome::RustcError(_, errors) => format!("rustc: {}", gist(errors)),
        Outcome::BadC(_) => "bad C".to_owned(),
        Outcome::Differs { .. } => "differs".to_owned(),
        Outcome::Panics { .. } => "panics".to_owned(),
        Outcome::Timeout { .. } => "timeout".to_owned(),
    })
}

/// Cuts out pieces for as long as the program fails in the same way.
fn shrink(comparison: &Comparison, mut source: Piece, wanted: &str) -> Result<Piece> {
    loop {
        let size = source.size();
        let mut position = 0;
        while position < source.size() {
            let mut cuts: Vec<_> = (position..position + CUTS)
                .map_while(|position| source.without(position))
                .collect();
            let outcomes = compare(comparison, &cuts)?;
            let kept = (outcomes.iter()).position(|it| fault(it).as_deref() == Some(wanted));
            position += kept.unwrap_or(CUTS);
            if let Some(index) = kept {
                source = cuts.swap_remove(index);
            }
        }
        if source.size() == size {
            return Ok(source);
        }
    }
}
