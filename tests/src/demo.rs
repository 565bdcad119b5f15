//! `cargo xtask demo`: bzip2 translated, one of its functions before and after, and the proof.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::compare::Comparison;
use crate::program::Program;
use crate::rust_side::Rustc;
use crate::translation::{self, Translated};
use crate::{Result, c_side, checkout, process, tests_folder};

const STAGE: &str = "all_rust";
const FUNCTION: &str = "BZ2_hbAssignCodes";
/// One of the library's own sources.
const INPUT: &str = "bzlib.c";

pub fn run(comparison: &Comparison) -> Result {
    let stages = Program::all_in_manifest(&checkout().join("example-crates/bzip2/Scylla.toml"))?;
    let program = stages.into_iter().find(|it| it.name == STAGE);
    let program = program.ok_or("the demo's library is gone")?;

    println!("Translating bzip2 1.0.8, unmodified, from the bzip2-sys crate...");
    let folder = comparison.folder_of(&program);
    let translated = translation::translate(&comparison.harness, &program, &folder)?;
    let translated = translated.map_err(|outcome| outcome.to_string())?;
    let rust_folder = translated.root.with_file_name("");
    let modules = fs::read_dir(&rust_folder)?.map(|entry| Ok(entry?.path()));
    show("C", &translated.c_sources, &format!("{FUNCTION} ("))?;
    show(
        "Safe Rust",
        &modules.collect::<Result<Vec<_>>>()?,
        &format!("fn {FUNCTION}"),
    )?;

    println!("\nCompiling both, the Rust under #![forbid(unsafe_code)]...\n");
    round_trip(&translated)?;
    println!("\nThe whole translation is in {}", rust_folder.display());
    println!("To translate your own C, copy example-crates/tiny.");
    Ok(())
}

fn round_trip(translated: &Translated) -> Result {
    let (drivers, folder) = (tests_folder().join("driver"), &translated.folder);
    let c = c_side::executable(translated, &drivers.join("demo.c"))?;
    let rust = Rustc::new()?.executable(translated, &drivers.join("demo.rs"))?;

    let input = translated.c_sources[0].with_file_name(INPUT);
    let plain = fs::read(&input)?;
    let packed = process::output(Command::new(&rust).arg("compress").arg(&input))?;
    let packed_file = folder.join(format!("{INPUT}.bz2"));
    fs::write(&packed_file, &packed)?;
    let (before, after) = (plain.len(), packed.len());
    println!(
        "The Rust compressed {INPUT} from {before} bytes to {after}: {}",
        packed_file.display()
    );

    if process::output(Command::new(c).arg(&input))? != packed {
        return Err("the C compresses it to other bytes".into());
    }
    println!("The C compresses it to the same {after} bytes.");
    if process::output(Command::new(&rust).arg("restore").arg(&packed_file))? != plain {
        return Err("the Rust restores other bytes than the original's".into());
    }
    println!("The Rust restored all {before} bytes of the original.");
    Ok(())
}

fn show(title: &str, files: &[PathBuf], signature: &str) -> Result {
    for file in files {
        if let Some(function) = definition(&fs::read_to_string(file)?, signature) {
            let name = Path::new(file.file_name().unwrap_or_default()).display();
            println!("\n---- {title}: {name} ----\n\n{function}");
            return Ok(());
        }
    }
    Err(format!("no file defines `{FUNCTION}`").into())
}

/// From the unindented line that holds `signature` to the next unindented brace that closes.
fn definition(text: &str, signature: &str) -> Option<String> {
    let lines: Vec<&str> = text.lines().collect();
    let starts = |line: &&str| line.contains(signature) && !line.starts_with(' ');
    let start = lines.iter().position(starts)?;
    // A C result type, or a Rust attribute, may have a line of its own.
    let above = lines[..start].iter().rev();
    let start = start - above.take_while(|line| !matches!(**line, "" | "}")).count();
    let length = lines[start..].iter().position(|line| *line == "}")?;
    Some(lines[start..=start + length].join("\n"))
}
