//! `cargo xtask bench`: the translation's time, instructions and memory, as ratios to the C's.

mod build;
mod chart;
mod instructions;
mod mode;
mod options;
mod ports;
mod report;
mod rows;
mod stamp;
mod timing;

use std::path::PathBuf;
use std::{env, fs};

pub use mode::find_clang;
pub use timing::quartiles;

use crate::{Result, target_folder, translation};
use mode::Compilers;
use options::Options;
use report::{Figures, Table};
use rows::{Row, once_each};

#[derive(Clone, Copy)]
struct Pair<T> {
    c: T,
    rust: T,
}

/// Prints a table for each mode, and leaves a chart of them.
pub fn run(arguments: &[&str]) -> Result {
    if arguments.contains(&"--help") {
        println!("{}", options::USAGE);
        return Ok(());
    }
    let options = Options::parse(arguments)?;
    let rows = rows::select(&options.names)?;
    if options.only_list {
        rows.iter().for_each(|row| println!("{}", row.name));
        return Ok(());
    }
    let folder = target_folder().join("bench");
    let translations = once_each(&rows, Row::library, |row| {
        let folder = folder.join("translations").join(row.library());
        let translated = translation::translate(&env::current_exe()?, &row.program, &folder)?;
        Ok(translated.map_err(|outcome| outcome.to_string())?)
    })?;

    let mut tables = Vec::new();
    for &mode in &options.modes {
        let compilers = Compilers::find(mode)?;
        let built = build::all(&compilers, &rows, &translations, &folder.join(mode.name()))?;
        let counts = once_each(&rows, Row::name, |row| {
            let count = || instructions::per_seed(&built[&row.name], options.counted_seeds(row));
            options.count_instructions.then(count).transpose()
        })?;
        let mut table = Table::new(compilers.description());
        println!("{}", table.heading());
        for row in &rows {
            let figures = Figures {
                name: row.name(),
                group: row.group().to_owned(),
                is_all_translated: row.port.is_none()
                    && translations[&row.library()].c_archive.is_none(),
                timing: time(&options, row, &built[&row.name])?,
                instructions: counts[&row.name],
            };
            println!("{figures}");
            table.rows.push(figures);
        }
        println!("\n{}", table.summary());
        tables.push(table);
    }
    println!("The builds are in {}", folder.display());
    if options.time {
        let chart = folder.join("performance.svg");
        fs::write(&chart, chart::svg(&tables))?;
        println!("The chart is {}", chart.display());
    }
    Ok(())
}

fn time(
    options: &Options,
    row: &Row,
    executables: &Pair<PathBuf>,
) -> Result<Option<timing::Timing>> {
    let measure = || {
        let seeds = match options.seeds {
            Some(seeds) => seeds,
            None => timing::enough_seeds(executables, row.fewest_seeds)?,
        };
        timing::measure(executables, seeds, options.rounds)
    };
    row.blame(options.time.then(measure).transpose())
}
