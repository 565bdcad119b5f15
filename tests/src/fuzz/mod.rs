//! Compares C and Rust on generated programs, and shrinks each that fails to a small case.

mod calls;
mod census;
pub mod command;
mod csmith;
mod generator;
pub mod oracle;
mod sample;
mod source;
mod tally;
mod trial;

use std::fs::{self, File};
use std::io::Write;

use crate::Result;
use crate::compare::Comparison;
use crate::outcome::Outcome;
use crate::process::parallel_map;
use crate::program::SEEDS;
use crate::rust_side::Profile;
use generator::Topic;
use sample::Sample;
use tally::Tally;

/// How many programs are compared together, which lets them share a run of rustc.
const BATCH: u64 = 40;

#[derive(Clone)]
enum Supply {
    Own(Vec<Topic>),
    Csmith,
}

impl Supply {
    fn name(&self) -> &'static str {
        match self {
            Self::Own(_) => "own",
            Self::Csmith => "csmith",
        }
    }

    fn program(&self, number: u64) -> Result<Sample> {
        match self {
            Self::Own(topics) => Ok(generator::program(number, topics)),
            Self::Csmith => csmith::program(number),
        }
    }

    /// A program of Csmith's has no input.
    fn seeds(&self) -> u32 {
        match self {
            Self::Own(_) => SEEDS,
            Self::Csmith => 1,
        }
    }
}

#[derive(Clone)]
struct Fuzzer {
    supply: Supply,
    first: u64,
    /// Not counting those whose C is too slow.
    count: u64,
    /// Programs whose number is a multiple of this are also compared in release.
    release_every: Option<u64>,
    /// Counts a refusal as a failure.
    must_translate: bool,
    /// The most failures to shrink.
    shrink: usize,
}

impl Fuzzer {
    /// Prints what does not agree, and records every outcome as it comes.
    fn run(&self, base: &Comparison) -> Result<Tally> {
        let in_profiles = |profiles: &[Profile]| Comparison {
            folder: base.folder.join(self.supply.name()),
            profiles: profiles.into(),
            seeds: self.supply.seeds(),
            ..base.clone()
        };
        let quick = in_profiles(&[Profile::Quick]);
        let thorough = in_profiles(&[Profile::Quick, Profile::Release]);
        fs::create_dir_all(&quick.folder)?;
        let mut record = File::create(quick.folder.join(format!("from_{}.txt", self.first)))?;

        let mut tally = Tally::default();
        let mut shrunk = Vec::new();
        let mut next = self.first;
        while tally.judged() < self.count {
            let numbers = next..next + BATCH.min(self.count - tally.judged());
            next = numbers.end;
            let (sample, rest): (Vec<_>, Vec<_>) =
                numbers.partition(|number| self.release_every.is_some_and(|it| number % it == 0));
            for (comparison, numbers) in [(&quick, rest), (&thorough, sample)] {
                let sources = parallel_map(&numbers, |number| self.supply.program(*number));
                let sources: Vec<_> = sources.into_iter().collect::<Result<_>>()?;
                let outcomes = trial::compare(comparison, &sources)?;
                for ((number, mut source), (outcome, features)) in
                    numbers.iter().zip(sources).zip(outcomes)
                {
                    tally.add_features(features);
                    writeln!(record, "{number}: {}", outcome.summary())?;
                    tally.add(&outcome, comparison.profiles.contains(&Profile::Release));
                    let Some(fault) = trial::fault(&outcome) else {
                        continue;
                    };
                    println!("program {number}: {}", outcome.summary());
                    let is_excused = matches!(outcome, Outcome::Refused(_)) && !self.must_translate;
                    if !is_excused && shrunk.len() < self.shrink && !shrunk.contains(&fault) {
                        source.shrink(&mut |cut| trial::fails_like(comparison, cut, &outcome))?;
                        shrunk.push(fault);
                    }
                    let name = format!("failure_{number}");
                    let saved = source.save(&comparison.folder.join(&name), &name)?;
                    println!("  saved as {}", saved.manifest.display());
                }
            }
            let (name, first, last) = (self.supply.name(), self.first, next - 1);
            let progress = format!("{name} {first} to {last}: {tally}");
            writeln!(record, "{progress}")?;
            println!("{progress}");
        }
        if let Supply::Own(_) = self.supply {
            write!(record, "{}", tally.coverage())?;
            print!("{}", tally.coverage());
        }
        Ok(tally)
    }

    fn passes(&self, base: &Comparison) -> Result<bool> {
        let tally = self.run(base)?;
        Ok(tally.failed == 0 && (tally.refused == 0 || !self.must_translate))
    }
}
