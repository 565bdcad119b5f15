//! `cargo xtask bench`: the translation's time and memory, as ratios to the C's.

mod build;
mod measure;
mod report;

use std::fs;
use std::path::PathBuf;

pub use build::find_clang;
pub use measure::{Benchmark, quartiles};

use crate::compare::Comparison;
use crate::program::Program;
use crate::{Result, process, tests_folder, translation};
use build::Compilers;
use report::Row;

/// The workloads that a port by hand can run too, and that crate with its features.
const PORTED: [&str; 2] = ["bzip2_compress", "bzip2_decompress"];
const PORT: &str = "libbz2-rs-sys";
const PORT_FEATURES: [&str; 3] = ["export-symbols", "rust-allocator", "std"];

#[derive(Clone, Copy)]
pub struct Pair<T> {
    c: T,
    rust: T,
}

struct Contest {
    name: String,
    /// The rest are there for comparison, and stay out of the mean.
    is_all_translated: bool,
    executables: Pair<PathBuf>,
}

impl Benchmark {
    /// Prints a table, and leaves a chart of it.
    pub fn run(&self, comparison: &Comparison, programs: &[Program]) -> Result {
        let compilers = Compilers::find()?;
        let programs = with_hybrids(programs)?;
        let built = process::parallel_map(&programs, |program| {
            contests(&compilers, comparison, program)
                .map_err(|error| format!("{}: {error}", program.name))
        });
        println!(
            "C: {} -O3 -flto. Rust: opt-level 3, fat LTO.\n",
            compilers.clang
        );
        println!("{}", report::HEADER);
        let mut rows = Vec::new();
        for contests in built {
            for Contest {
                name,
                is_all_translated,
                executables,
            } in contests?
            {
                let figures = self
                    .measure(&executables)
                    .map_err(|error| format!("{name}: {error}"))?;
                let row = Row {
                    name,
                    is_all_translated,
                    figures,
                };
                println!("{row}");
                rows.push(row);
            }
        }
        let chart = comparison.folder.join("performance.svg");
        fs::write(&chart, report::chart(&rows))?;
        println!(
            "\n{}\nThe chart is {}",
            report::mean(&rows),
            chart.display()
        );
        Ok(())
    }
}

/// Follows each workload with its stage that is partly C, if it has one.
fn with_hybrids(programs: &[Program]) -> Result<Vec<Program>> {
    let hybrids = Program::all_in_manifest(&tests_folder().join("benchmarks/Scylla.toml"))?;
    let mut all = Vec::new();
    for program in programs.iter().filter(|it| !it.must_be_refused) {
        let name = format!("{}_hybrid", program.name);
        all.push(program.clone());
        all.extend(hybrids.iter().find(|it| it.name == name).cloned());
    }
    Ok(all)
}

fn contests(
    compilers: &Compilers,
    comparison: &Comparison,
    program: &Program,
) -> Result<Vec<Contest>> {
    let folder = comparison.folder_of(program);
    let translated = translation::translate(&comparison.harness, program, &folder)?;
    let translated = translated.map_err(|outcome| outcome.summary())?;
    let executables = compilers.c_and_translation(&translated)?;
    let c = executables.c.clone();
    let mut contests = vec![Contest {
        name: program.name.clone(),
        is_all_translated: translated.c_archive.is_none(),
        executables,
    }];
    if PORTED.contains(&program.name.as_str()) {
        let rust = compilers.hand_port(&translated, PORT, &PORT_FEATURES)?;
        contests.push(Contest {
            name: format!("{} by {PORT}", program.name),
            is_all_translated: false,
            executables: Pair { c, rust },
        });
    }
    Ok(contests)
}
