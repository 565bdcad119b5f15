//! The C side of a generated program, which may not finish, and after a cut may not be defined.

use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use crate::process::{self, Finished};
use crate::{Result, c_side, tests_folder};

/// Most programs need under a millisecond or never finish, and debug Rust is far slower than C.
const CPU_LIMIT: Duration = Duration::from_millis(20);
/// The driver's exit code past that limit.
const TOO_SLOW: i32 = 124;

/// Flags that stop a program at undefined behaviour.
pub const SANITISERS: [&str; 2] = [
    "-fsanitize=address,undefined,float-cast-overflow",
    "-fno-sanitize-recover=all",
];

/// `None` if the program is too slow.
pub fn expected_output(sources: &[PathBuf], seeds: u32) -> Result<Option<Vec<u8>>> {
    let limit = format!("-DCPU_MICROSECONDS={}", CPU_LIMIT.as_micros());
    let finished = run(
        sources,
        seeds,
        &["-w", &limit, &format!("-DTOO_SLOW={TOO_SLOW}")],
    )?;
    match finished.status {
        Some(status) if status.success() => Ok(Some(finished.stdout)),
        Some(status) if status.code() != Some(TOO_SLOW) => Err(status.to_string().into()),
        _ => Ok(None),
    }
}

/// Whether each file compiles, and a cut took no declaration or `return` that is needed.
pub fn is_well_formed(sources: &[PathBuf]) -> Result<bool> {
    let mut compiler = c_side::cc();
    compiler.args([
        "-std=gnu11",
        "-S",
        "-Werror=implicit",
        "-Werror=return-type",
    ]);
    let folder = sources[0].with_file_name("");
    Ok(compiler
        .args(sources)
        .current_dir(folder)
        .output()?
        .status
        .success())
}

/// Whether the sanitisers find nothing, and what uninitialised variables hold makes no difference.
pub fn seems_defined(sources: &[PathBuf], seeds: u32) -> Result<bool> {
    let checks = [&SANITISERS[..], &["-ftrivial-auto-var-init=pattern"]].concat();
    let checked = run(sources, seeds, &checks)?;
    Ok(checked.succeeded() && expected_output(sources, seeds)? == Some(checked.stdout))
}

/// Unoptimised, which is quicker to build and leaves the compiler less to get wrong.
fn run(sources: &[PathBuf], seeds: u32, flags: &[&str]) -> Result<Finished> {
    let executable = sources[0].with_extension("exe");
    let mut compiler = c_side::cc();
    compiler
        .args(["-O0", "-std=gnu11", "-ffp-contract=off"])
        // Without it, GCC turns `0.0 - n` into `-n`, and so gives -0 where C asks for +0.
        .arg("-frounding-math")
        .args(flags);
    compiler
        .args(sources)
        .arg(tests_folder().join("driver/driver.c"));
    process::output(compiler.args(["-lm", "-o"]).arg(&executable))?;
    let mut command = Command::new(executable);
    command.arg(seeds.to_string());
    command.env(
        "ASAN_OPTIONS",
        "detect_leaks=0:detect_stack_use_after_return=1",
    );
    process::run(&mut command, &sources[0], Duration::from_secs(60))
}
