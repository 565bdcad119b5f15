//! The benchmark's command line.

use super::mode::Mode;
use super::rows::Row;
use crate::{Result, positive_number};

pub const USAGE: &str = "\
usage: cargo xtask bench [<row>...] [<option>...]

A row is named in full, or by any part of its name (default: all). Other names are programs, as for
`cargo xtask compare`.

  --list               print the names of the rows
  --mode default|lto   only Cargo's default release profile, or only link-time optimisation
  --rounds <n>         how many times each side runs (default: 9)
  --seeds <n>          how many seeds one run takes (default: by its speed)
  --no-instructions    do not count instructions, which takes valgrind
  --only-instructions  do not measure time or memory

target/bench/<mode>/<row>/ is left with c.exe and rust.exe, which take a number of seeds, and their
callgrind profiles. rebuild.sh there builds rust.exe again from target/bench/translations/.";

/// Valgrind is slow, and its count needs no averaging.
const MOST_COUNTED_SEEDS: u32 = 4;

pub struct Options<'a> {
    pub names: Vec<&'a str>,
    pub only_list: bool,
    pub modes: Vec<Mode>,
    pub rounds: u32,
    pub seeds: Option<u32>,
    pub time: bool,
    pub count_instructions: bool,
}

impl<'a> Options<'a> {
    pub fn parse(arguments: &[&'a str]) -> Result<Self> {
        let mut options = Self {
            names: Vec::new(),
            only_list: false,
            modes: Mode::ALL.to_vec(),
            rounds: 9,
            seeds: None,
            time: true,
            count_instructions: true,
        };
        let mut arguments = arguments.iter().copied();
        while let Some(argument) = arguments.next() {
            match argument {
                "--list" => options.only_list = true,
                "--mode" => {
                    let name = arguments.next();
                    let mode = Mode::ALL.into_iter().find(|it| Some(it.name()) == name);
                    options.modes = vec![mode.ok_or("`--mode` needs `default` or `lto`")?];
                }
                "--rounds" => options.rounds = positive_number(argument, arguments.next())?,
                "--seeds" => options.seeds = Some(positive_number(argument, arguments.next())?),
                "--no-instructions" => options.count_instructions = false,
                "--only-instructions" => options.time = false,
                _ if argument.starts_with('-') => {
                    return Err(format!("unknown option `{argument}`\n\n{USAGE}").into());
                }
                name => options.names.push(name),
            }
        }
        Ok(options)
    }

    pub fn counted_seeds(&self, row: &Row) -> u32 {
        self.seeds
            .unwrap_or(row.fewest_seeds)
            .min(MOST_COUNTED_SEEDS)
    }
}
