//! `cargo xtask demo`: one real library, one of its functions before and after, and the proof.

use std::fs;
use std::path::{Path, PathBuf};

use crate::compare::Comparison;
use crate::program::Program;
use crate::{Result, tests_folder, translation};

const WORKLOAD: &str = "chacha20";
const FUNCTION: &str = "Hacl_Impl_Chacha20_chacha20_update";

pub fn run(comparison: &Comparison) -> Result {
    let workloads = Program::all_in_manifest(&tests_folder().join("workloads/Scylla.toml"))?;
    let program = workloads.into_iter().find(|it| it.name == WORKLOAD);
    let program = program.ok_or("the demo's workload is gone")?;

    println!("Translating HACL*'s ChaCha20, unmodified, from the hacl-sys crate...");
    let folder = comparison.folder_of(&program);
    let translated = translation::translate(&comparison.harness, &program, &folder)?;
    let translated = translated.map_err(|outcome| outcome.to_string())?;
    let rust_folder = translated.root.with_file_name("");
    let modules = fs::read_dir(&rust_folder)?.map(|entry| Ok(entry?.path()));
    show("C", &translated.c_sources, &format!("{FUNCTION}("))?;
    show(
        "Safe Rust",
        &modules.collect::<Result<Vec<_>>>()?,
        &format!("fn {FUNCTION}"),
    )?;

    println!(
        "\nCompiling both, the Rust under #![forbid(unsafe_code)], and encrypting with each..."
    );
    for outcome in comparison.run(std::slice::from_ref(&program))? {
        outcome.check(&program)?;
        println!(
            "The Rust {outcome} with the C on all {} inputs.",
            comparison.seeds
        );
    }
    println!("\nThe whole translation is in {}", rust_folder.display());
    println!("To translate your own C, copy example-crates/tiny.");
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
