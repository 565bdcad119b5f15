//! `cargo xtask fuzz calls`: generated libraries with state, which C and Rust call in the same random order.
//!
//! Steps are proposed blindly. The C driver skips those that would be undefined and prints the rest with
//! their results, and the Rust driver replays that trace. So a sequence is data, and costs no compilation.

mod family;
mod library;
mod report;
mod template;
mod trial;

use std::fs;
use std::path::{self, Path};

use super::command::number_after;
use crate::process::parallel_map;
use crate::rust_side::{Profile, Rustc};
use crate::{Result, target_folder};
use family::ROTATION;
use library::Library;
use report::Report;
use template::Features;
use trial::{Trial, Verdict};

const USAGE: &str = "\
usage: cargo xtask fuzz [campaign] calls [<folder>] [<option>...]

Generates libraries with state, and compares 8 sequences of calls on each, made from C and from Rust.
With a folder, runs again what an earlier run left there. `campaign` takes an optimised translator.

  --first <n>          the number of the first library (default: 0)
  --count <n>          how many libraries (default: 125)
  --without <feature>  leave out a feature, as the report names it; may be repeated
  --must-translate     count a refusal as a failure
  --release            compare each in release too
  --print              only print the libraries, drivers and sequences

Each library that does not agree is left in target/fuzz/calls/library_<n>/.";

/// Whether no sequence failed.
pub fn run(harness: &Path, arguments: &[&str]) -> Result<bool> {
    let (mut first, mut count) = (0, 125);
    let (mut must_translate, mut only_print) = (false, false);
    let (mut without, mut saved) = (Vec::new(), None);
    let mut profiles = vec![Profile::Quick];
    let mut arguments = arguments.iter().copied();
    while let Some(argument) = arguments.next() {
        match argument {
            "calls" | "campaign" => {}
            "--first" => first = number_after(argument, &mut arguments)?.into(),
            "--count" => count = number_after(argument, &mut arguments)?.into(),
            "--without" => {
                let name = arguments.next();
                let mut features = ROTATION.iter().flat_map(|it| it.features());
                let feature = features.find(|it| Some(*it) == name);
                without.push(feature.ok_or("`--without` needs a feature")?);
            }
            "--must-translate" => must_translate = true,
            "--release" => profiles = vec![Profile::Quick, Profile::Release],
            "--print" => only_print = true,
            "--help" => {
                println!("{USAGE}");
                return Ok(true);
            }
            _ if Path::new(argument).is_dir() => saved = Some(path::absolute(argument)?),
            _ => return Err(format!("unknown folder or option `{argument}`\n\n{USAGE}").into()),
        }
    }
    let numbers: Vec<u64> = (first..first + count).collect();
    if only_print {
        for number in numbers {
            println!("// Library {number}.\n{}", Library::new(number, &without));
        }
        return Ok(true);
    }

    let trial = Trial {
        harness,
        rustc: &Rustc::new()?,
        profiles: &profiles,
    };
    let mut report = Report::default();
    if let Some(folder) = saved {
        for verdict in run_aloud(&trial, &folder)? {
            report.add(&verdict, &Features::new());
        }
    } else {
        for outcome in parallel_map(&numbers, |it| run_new(&trial, *it, &without)) {
            let (verdicts, features) = outcome?;
            verdicts.iter().for_each(|it| report.add(it, &features));
        }
        print!("{}", report.coverage());
    }
    println!("{report}");
    Ok(report.wrong == 0 && (report.refused == 0 || !must_translate))
}

/// Keeps the library's folder unless every sequence agrees.
fn run_new(trial: &Trial, number: u64, without: &[&str]) -> Result<(Vec<Verdict>, Features)> {
    let library = Library::new(number, without);
    let folder = target_folder().join(format!("fuzz/calls/library_{number}"));
    library.save(&folder)?;
    let verdicts = run_aloud(trial, &folder)?;
    if verdicts.iter().all(|it| matches!(it, Verdict::Agrees(_))) {
        fs::remove_dir_all(folder)?;
    }
    Ok((verdicts, library.features))
}

/// Prints the first fault at once, so that a run that is stopped still shows it.
fn run_aloud(trial: &Trial, folder: &Path) -> Result<Vec<Verdict>> {
    let verdicts = trial.run(folder)?;
    let fault = verdicts.iter().find_map(|it| match it {
        Verdict::Agrees(_) => None,
        Verdict::Refused(text) | Verdict::Wrong(text) => Some(text),
    });
    if let Some(fault) = fault {
        println!("{}: {fault}", folder.display());
    }
    Ok(verdicts)
}
