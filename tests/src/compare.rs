//! Takes programs through translation, both compilers and both runs.

use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use crate::outcome::Outcome;
use crate::process::{self, Finished, parallel_map};
use crate::program::Program;
use crate::rust_side::{Executable, Profile, Rustc};
use crate::translation::{self, Translated};
use crate::{Result, c_side, fuzz};

/// A crate saves rustc's start and a link for each program, but is compiled on one core.
const BATCH_BYTES: u64 = 100_000;

#[derive(Clone)]
pub struct Comparison {
    /// The harness's executable, which does the translating.
    pub harness: PathBuf,
    /// Gets a folder for each program.
    pub folder: PathBuf,
    /// With none, programs are only translated.
    pub profiles: Vec<Profile>,
    pub seeds: u32,
    /// For one program to run all its seeds.
    pub time_limit: Duration,
}

/// A program that is ready for rustc.
struct Candidate {
    index: usize,
    translated: Translated,
    expected: Vec<u8>,
    debug_seeds: u32,
    needs_valgrind: bool,
}

impl Comparison {
    /// One outcome for each program: its first failure, if there is any.
    pub fn run(&self, programs: &[Program]) -> Result<Vec<Outcome>> {
        reject_shared_names(programs)?;
        let numbered: Vec<_> = programs.iter().enumerate().collect();
        let mut outcomes = Vec::new();
        let mut candidates = Vec::new();
        for prepared in parallel_map(&numbered, |(index, program)| self.prepare(*index, program)) {
            outcomes.push(match prepared? {
                Ok(candidate) => {
                    candidates.push(candidate);
                    Outcome::Translated
                }
                Err(outcome) => outcome,
            });
        }
        if candidates.is_empty() {
            return Ok(outcomes);
        }

        let rustc = Rustc::new()?;
        for profile in &self.profiles {
            let batches = batches(&candidates, *profile)?;
            for results in parallel_map(&batches, |batch| self.run_batch(&rustc, batch, *profile)) {
                for (index, outcome) in results? {
                    outcomes[index] = outcome;
                }
            }
            candidates.retain(|candidate| {
                let (outcome, program) = (&outcomes[candidate.index], &programs[candidate.index]);
                outcome.check(program).is_ok()
            });
        }
        Ok(outcomes)
    }

    pub fn folder_of(&self, program: &Program) -> PathBuf {
        self.folder.join(&program.name)
    }

    /// The inner error is the outcome of a program that goes no further.
    fn prepare(
        &self,
        index: usize,
        program: &Program,
    ) -> Result<std::result::Result<Candidate, Outcome>> {
        let translated = translation::translate(&self.harness, program, &self.folder_of(program))?;
        Ok(translated.and_then(|translated| {
            let in_c = translated.functions_in_c();
            if program.in_c.as_ref().is_some_and(|it| *it != in_c) {
                return Err(Outcome::TranslatorFailed(format!(
                    "these stay in C: {in_c:?}"
                )));
            }
            if self.profiles.is_empty() {
                return Err(Outcome::Translated);
            }
            let debug_seeds = program.debug_seeds.min(self.seeds);
            let is_debug_only = self.profiles == [Profile::Debug];
            let seeds = if is_debug_only {
                debug_seeds
            } else {
                self.seeds
            };
            let expected = match program.is_generated {
                true => fuzz::oracle::expected_output(&translated.c_sources, seeds),
                false => c_side::expected_output(&translated, seeds).map(Some),
            };
            let expected = expected.map_err(|error| Outcome::BadC(error.to_string()))?;
            Ok(Candidate {
                index,
                expected: expected.ok_or(Outcome::SlowC)?,
                translated,
                debug_seeds,
                needs_valgrind: program.needs_valgrind,
            })
        }))
    }

    fn run_batch(
        &self,
        rustc: &Rustc,
        batch: &[Candidate],
        profile: Profile,
    ) -> Result<Vec<(usize, Outcome)>> {
        let programs: Vec<_> = batch.iter().map(|it| &it.translated).collect();
        let folder = batch[0].translated.folder.join(format!("{profile}-build"));
        let compiled = rustc.compile(&programs, profile, &folder)?;
        let results = batch.iter().zip(compiled).map(|(candidate, compiled)| {
            let outcome = match compiled {
                Ok(executable) => self.run_one(candidate, &executable, profile)?,
                Err(errors) => Outcome::RustcError(profile, errors),
            };
            Ok((candidate.index, outcome))
        });
        results.collect()
    }

    fn run_one(
        &self,
        candidate: &Candidate,
        executable: &Executable,
        profile: Profile,
    ) -> Result<Outcome> {
        let seeds = match profile {
            Profile::Debug => candidate.debug_seeds,
            Profile::Quick | Profile::Release => self.seeds,
        };
        let log = candidate.translated.folder.join(profile.to_string());
        let mut command =
            executable.command(seeds, candidate.needs_valgrind && profile == Profile::Debug);
        let finished = process::run(&mut command, &log, self.time_limit)?;
        Ok(judge(
            &candidate.expected,
            &finished,
            seeds as usize,
            profile,
        ))
    }
}

fn reject_shared_names(programs: &[Program]) -> Result {
    for (index, program) in programs.iter().enumerate() {
        if let Some(other) = programs[..index]
            .iter()
            .find(|other| other.name == program.name)
        {
            let (first, second) = (other.full_name(), program.full_name());
            return Err(
                format!("`{first}` and `{second}` would share a folder: rename one").into(),
            );
        }
    }
    Ok(())
}

fn batches(candidates: &[Candidate], profile: Profile) -> Result<Vec<&[Candidate]>> {
    let most_bytes = match profile {
        Profile::Quick => 10 * BATCH_BYTES,
        Profile::Debug | Profile::Release => BATCH_BYTES,
    };
    let longest = candidates.len().div_ceil(process::workers());
    let mut batches = Vec::new();
    let (mut start, mut bytes) = (0, 0);
    for (index, candidate) in candidates.iter().enumerate() {
        for module in fs::read_dir(candidate.translated.root.with_file_name(""))? {
            bytes += module?.metadata()?.len();
        }
        let end = index + 1;
        if bytes >= most_bytes || end - start == longest || end == candidates.len() {
            batches.push(&candidates[start..end]);
            (start, bytes) = (end, 0);
        }
    }
    Ok(batches)
}

fn judge(expected: &[u8], rust: &Finished, seeds: usize, profile: Profile) -> Outcome {
    let (expected, actual) = (per_seed(expected), per_seed(&rust.stdout));
    if let Some(seed) = expected.iter().zip(&actual).position(|(c, rust)| c != rust) {
        let show = |bytes: &[u8]| {
            String::from_utf8_lossy(bytes)
                .replace("\n#result", "")
                .trim()
                .to_owned()
        };
        let (c, rust) = (show(expected[seed]), show(actual[seed]));
        return Outcome::Differs {
            profile,
            seed,
            c,
            rust,
        };
    }
    let seed = actual.len();
    let Some(status) = rust.status else {
        return Outcome::Timeout { profile, seed };
    };
    let leaked = rust.stderr.rsplit_once("#leaked ");
    match leaked.and_then(|(_, count)| count.trim().parse().ok()) {
        Some(leaked) if status.success() && seed == seeds => Outcome::Agrees { leaked },
        _ => {
            let stderr = rust.stderr.trim();
            let message = stderr
                .split_once("panicked at ")
                .map_or(stderr, |(_, it)| it);
            let message = format!("{message}\n{status}").trim().to_owned();
            Outcome::Panics {
                profile,
                seed,
                message,
            }
        }
    }
}

/// What each finished seed printed, up to and including the driver's line with its result.
fn per_seed(output: &[u8]) -> Vec<&[u8]> {
    let mut parts = Vec::new();
    let (mut start, mut end) = (0, 0);
    for line in output.split_inclusive(|byte| *byte == b'\n') {
        end += line.len();
        if line.starts_with(b"#result ") {
            parts.push(&output[start..end]);
            start = end;
        }
    }
    parts
}
