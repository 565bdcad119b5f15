//! Finds out whether libclang and a C compiler work, by using them, and installs them if not.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::packages::{self, Tool};
use crate::shell::{Result, cargo, harness, is_installed, read, run};

pub fn ensure() -> Result {
    ensure_tool(Tool::CCompiler, c_compiler_problem)?;
    // Built aloud, because it takes a while.
    run(&mut cargo(&["build", "--package", "scylla-tests"]))?;
    ensure_tool(Tool::Libclang, libclang_problem)
}

/// What only the tests and the benchmarks run.
pub fn ensure_for_tests() -> Result {
    if !is_installed("bzip2") {
        packages::install(Tool::Program("bzip2"))?;
    }
    for (program, component) in [("rustfmt", "rustfmt"), ("clippy-driver", "clippy")] {
        if read(Command::new(program).arg("--version")).is_none() {
            run(Command::new("rustup").args(["component", "add", component]))?;
        }
    }
    if cfg!(target_os = "linux") {
        ensure_with_headers("valgrind")?;
        ensure_with_headers("csmith")?;
    }
    Ok(())
}

/// The headers are in a folder that is named after the program, perhaps with its version.
pub fn ensure_with_headers(name: &'static str) -> Result {
    let path = env::var_os("PATH").unwrap_or_default();
    let includes = env::split_paths(&path).filter_map(|it| it.join("../include").read_dir().ok());
    let mut folders = includes.flatten().flatten().map(|it| it.file_name());
    if is_installed(name) && folders.any(|it| it.to_string_lossy().starts_with(name)) {
        return Ok(());
    }
    packages::install(Tool::WithHeaders(name))
}

fn ensure_tool(tool: Tool, problem: fn() -> Option<String>) -> Result {
    let Some(first_problem) = problem() else {
        return Ok(());
    };
    if let Some(variable) = tool.variable()
        && env::var_os(variable).is_some_and(|value| !value.is_empty())
    {
        return Err(format!(
            "`{variable}` does not lead to {tool}: correct it or unset it\n\n{first_problem}"
        ));
    }
    eprintln!("Scylla needs {tool}, which is missing. Installing it.");
    packages::install(tool)?;
    match problem() {
        None => Ok(()),
        Some(problem) => Err(format!(
            "{tool} is installed but does not work\n\n{problem}"
        )),
    }
}

fn c_compiler_problem() -> Option<String> {
    let compiler = env::var_os("CC")
        .filter(|it| !it.is_empty())
        .unwrap_or("cc".into());
    let works = read(Command::new(&compiler).arg("-fsyntax-only").arg(probe())).is_some();
    (!works).then(|| format!("{compiler:?} cannot compile {}", probe().display()))
}

/// Asks the translator itself, so that we cannot disagree with it about what will do.
fn libclang_problem() -> Option<String> {
    let output = harness().arg("translate").arg(probe()).output().ok()?;
    let report = String::from_utf8_lossy(&output.stdout).into_owned();
    // Any other failure is the translator's own, and installing would not mend it.
    let is_about_clang = report.contains("libclang") || report.contains("not found");
    (!output.status.success() && is_about_clang).then_some(report)
}

fn probe() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("probe.c")
}
