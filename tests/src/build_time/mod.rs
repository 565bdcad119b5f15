//! `cargo xtask bench-build`: how long a user's build waits for the translator.

mod cold;
mod cost;
mod translating;

use std::fs;

use crate::{Result, target_folder};

const USAGE: &str = "\
usage: cargo xtask bench-build [translate | cold] [--rounds <n>]

  translate   bzip2 against clang -O3, and at ten times its size (default: 5 rounds)
  cold        a small crate from an empty target folder, against cc and bindgen (default: 1 round)";

pub fn run(arguments: &[&str]) -> Result {
    let (parts, rounds) = match arguments {
        [parts @ .., "--rounds", rounds] => {
            let rounds = rounds.parse().ok().filter(|&rounds| rounds > 0);
            (parts, Some(rounds.ok_or(USAGE)?))
        }
        parts => (parts, None),
    };
    if !matches!(parts, [] | ["translate" | "cold"]) {
        return Err(USAGE.into());
    }
    let folder = target_folder().join("bench-build");
    fs::create_dir_all(&folder)?;
    println!(
        "Medians. CPU time is user and system, of every process. Ratios are to the first row."
    );
    if parts != ["cold"] {
        translating::run(&folder, rounds.unwrap_or(5))?;
    }
    if parts != ["translate"] {
        cold::run(&folder, rounds.unwrap_or(1))?;
    }
    Ok(())
}
