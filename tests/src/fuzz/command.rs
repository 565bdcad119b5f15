//! The options of `cargo xtask fuzz`.

use std::time::Duration;

use super::{Fuzzer, Supply, Topic};
use crate::compare::Comparison;
use crate::{Result, target_folder};

const USAGE: &str = "\
usage: cargo xtask fuzz [<topic>... | csmith | campaign] [<option>...]

Each of our own programs mixes integer conversions with up to three topics (default: any of them):
loops, gotos, chunks, aliases, cursors, bytes, choices, structs, ownership.
`csmith` takes Csmith's programs instead. `campaign` takes 2,000 of each from number 10000, with a
sample in release, and shrinks nothing.

  --first <n>        the number of the first program (default: 0)
  --count <n>        how many programs, not counting those whose C is too slow (default: 100)
  --shrink <n>       shrink the first failure of up to n kinds (default: 3)
  --must-translate   count a refusal as a failure
  --release          compare each in release too
  --print            only print the programs

A number and a list of topics always give the same program. Outcomes and failures are left in
target/fuzz/.";

/// Whether no program failed.
pub fn run(mut comparison: Comparison, arguments: &[&str]) -> Result<bool> {
    comparison.folder = target_folder().join("fuzz");
    // Only a guard against hangs: long runs share their machine.
    comparison.time_limit = Duration::from_secs(300);
    let is_campaign = arguments.contains(&"campaign");
    let (first, count, shrink) = match is_campaign {
        true => (10_000, 2_000, 0),
        false => (0, 100, 3),
    };
    let mut fuzzer = Fuzzer {
        supply: Supply::Own(Topic::ALL.into()),
        first,
        count,
        release_every: None,
        must_translate: false,
        shrink,
    };
    let mut topics = Vec::new();
    let mut only_print = false;
    let mut arguments = arguments.iter().copied();
    while let Some(argument) = arguments.next() {
        let mut number = || {
            let value = arguments.next().and_then(|value| value.parse::<u32>().ok());
            value.ok_or(format!("`{argument}` needs a number"))
        };
        match argument {
            "campaign" => {}
            "csmith" => fuzzer.supply = Supply::Csmith,
            "--first" => fuzzer.first = number()?.into(),
            "--count" => fuzzer.count = number()?.into(),
            "--shrink" => fuzzer.shrink = number()? as usize,
            "--must-translate" => fuzzer.must_translate = true,
            "--release" => fuzzer.release_every = Some(1),
            "--print" => only_print = true,
            "--help" => {
                println!("{USAGE}");
                return Ok(true);
            }
            name => {
                let topic = Topic::ALL.into_iter().find(|topic| topic.name() == name);
                let unknown = || format!("unknown topic or option `{name}`\n\n{USAGE}");
                topics.push(topic.ok_or_else(unknown)?);
            }
        }
    }
    match (&mut fuzzer.supply, topics.is_empty()) {
        (_, true) => {}
        (Supply::Own(allowed), false) => *allowed = topics,
        (Supply::Csmith, false) => return Err("Csmith's programs have no topics".into()),
    }
    if only_print {
        for number in fuzzer.first..fuzzer.first + fuzzer.count {
            println!("// Program {number}.\n{}", fuzzer.supply.program(number)?);
        }
        return Ok(true);
    }
    match is_campaign {
        true => campaign(&fuzzer, &comparison),
        false => fuzzer.passes(&comparison),
    }
}

/// Our own programs, unless only Csmith's were asked for, and then Csmith's.
fn campaign(options: &Fuzzer, comparison: &Comparison) -> Result<bool> {
    let own = matches!(options.supply, Supply::Own(_)).then(|| (options.supply.clone(), 20));
    let mut passed = true;
    for (supply, release_every) in own.into_iter().chain([(Supply::Csmith, 100)]) {
        let fuzzer = Fuzzer {
            supply,
            release_every: options.release_every.or(Some(release_every)),
            ..options.clone()
        };
        passed &= fuzzer.passes(comparison)?;
    }
    Ok(passed)
}
