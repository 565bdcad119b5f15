//! The options of `cargo xtask fuzz`.

use std::time::Duration;

use super::{Fuzzer, Supply, Topic, calls};
use crate::compare::Comparison;
use crate::{Result, target_folder};

const USAGE: &str = "\
usage: cargo xtask fuzz [campaign] [<topic>... | csmith] [<option>...]
       cargo xtask fuzz calls [<option>...]      Rust makes the calls; has a --help of its own

Each of our own programs mixes integer conversions with up to four topics (default: any of them):
loops, gotos, chunks, aliases, cursors, bytes, choices, structs, ownership, unions, floats, callbacks,
files, hybrid. `csmith` takes Csmith's programs instead. `campaign` takes 1,000 from number 10000,
with an optimised translator and a sample in release, and shrinks nothing.

  --first <n>        the number of the first program (default: 0)
  --count <n>        how many programs, not counting those whose C is too slow (default: 100)
  --shrink <n>       shrink the first failure of up to n kinds (default: 3)
  --must-translate   count a refusal as a failure
  --release          compare each in release too
  --print            only print the programs

A number and a list of topics always give the same program. Outcomes and failures are left in
target/fuzz/, or target/campaign/.";

/// Whether no program failed.
pub fn run(mut comparison: Comparison, arguments: &[&str]) -> Result<bool> {
    if arguments.contains(&"calls") {
        return calls::run(&comparison.harness, arguments);
    }
    // Only a guard against hangs: long runs share their machine.
    comparison.time_limit = Duration::from_secs(300);
    let is_campaign = arguments.contains(&"campaign");
    // The test suite may run while a campaign does.
    comparison.folder = target_folder().join(if is_campaign { "campaign" } else { "fuzz" });
    let (first, count, shrink) = match is_campaign {
        true => (10_000, 1_000, 0),
        false => (0, 100, 3),
    };
    let mut fuzzer = Fuzzer {
        supply: Supply::Own(Topic::all()),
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
        let mut number = || number_after(argument, &mut arguments);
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
                let topic = Topic::all().into_iter().find(|topic| topic.name() == name);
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
    if is_campaign {
        let every = match fuzzer.supply {
            Supply::Own(_) => 20,
            Supply::Csmith => 100,
        };
        fuzzer.release_every.get_or_insert(every);
    }
    fuzzer.passes(&comparison)
}

pub(super) fn number_after<'a>(
    option: &str,
    rest: &mut impl Iterator<Item = &'a str>,
) -> Result<u32> {
    let value = rest.next().and_then(|value| value.parse().ok());
    Ok(value.ok_or(format!("`{option}` needs a number"))?)
}
