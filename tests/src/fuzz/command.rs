//! The options and the report of `cargo xtask fuzz`.

use super::{Fuzzer, Topic, generator};
use crate::compare::Comparison;
use crate::rust_side::Profile;
use crate::{Result, target_folder};

const USAGE: &str = "\
usage: cargo xtask fuzz [<topic>...] [<option>...]

Each program mixes integer conversions with up to three topics (default: any of them):
loops, gotos, chunks, aliases, cursors, bytes, choices, structs, ownership.

  --first <n>        the number of the first program (default: 0)
  --count <n>        how many programs (default: 100)
  --shrink <n>       shrink the first failure of up to n kinds (default: 3)
  --must-translate   count a refusal as a failure
  --release          compare in release instead of debug
  --print            only print the programs

A number and a list of topics always give the same program. Failures are left in target/fuzz/.";

/// Whether no program failed.
pub fn run(mut comparison: Comparison, arguments: &[&str]) -> Result<bool> {
    comparison.folder = target_folder().join("fuzz");
    let mut fuzzer = Fuzzer {
        first: 0,
        count: 100,
        topics: Vec::new(),
        must_translate: false,
        shrink: 3,
    };
    let mut only_print = false;
    let mut arguments = arguments.iter().copied();
    while let Some(argument) = arguments.next() {
        let mut number = || {
            let value = arguments.next().and_then(|value| value.parse::<u32>().ok());
            value.ok_or(format!("`{argument}` needs a number"))
        };
        match argument {
            "--first" => fuzzer.first = number()?.into(),
            "--count" => fuzzer.count = number()?.into(),
            "--shrink" => fuzzer.shrink = number()? as usize,
            "--must-translate" => fuzzer.must_translate = true,
            "--release" => comparison.profiles = vec![Profile::Release],
            "--print" => only_print = true,
            "--help" => {
                println!("{USAGE}");
                return Ok(true);
            }
            name => {
                let topic = Topic::ALL.into_iter().find(|topic| topic.name() == name);
                let unknown = || format!("unknown topic or option `{name}`\n\n{USAGE}");
                fuzzer.topics.push(topic.ok_or_else(unknown)?);
            }
        }
    }
    if fuzzer.topics.is_empty() {
        fuzzer.topics = Topic::ALL.into();
    }
    if only_print {
        for number in fuzzer.first..fuzzer.first + fuzzer.count {
            println!(
                "// Program {number}.\n{}",
                generator::program(number, &fuzzer.topics)
            );
        }
        return Ok(true);
    }
    let tally = fuzzer.run(&comparison)?;
    let (agreed, refused, failed) = (tally.agreed, tally.refused, tally.failures.len());
    println!("{agreed} agree, {refused} refused, {failed} failed");
    Ok(failed == 0)
}
