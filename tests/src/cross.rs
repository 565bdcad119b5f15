//! Comparing on another target. `TARGET` names it, `CC` compiles and links for it, and `RUNNER`, such
//! as an emulator with its arguments, starts its programs. The translator reads `TARGET` itself.

use std::env;
use std::path::Path;
use std::process::Command;

pub fn rustc_flags() -> Vec<String> {
    let Ok(target) = env::var("TARGET") else {
        return Vec::new();
    };
    let linker = env::var("CC").map(|cc| format!("-Clinker={cc}"));
    [format!("--target={target}")]
        .into_iter()
        .chain(linker)
        .collect()
}

pub fn command(executable: &Path) -> Command {
    let runner = env::var("RUNNER").unwrap_or_default();
    let mut words = runner.split_whitespace();
    let Some(program) = words.next() else {
        return Command::new(executable);
    };
    let mut command = Command::new(program);
    command.args(words).arg(executable);
    command
}
