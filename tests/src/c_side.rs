//! The right answers: what the C prints when a C compiler builds it.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fs};

use crate::translation::Translated;
use crate::{Result, cross, process, tests_folder};

const TIME_LIMIT: Duration = Duration::from_secs(600);

pub fn cc() -> Command {
    Command::new(env::var_os("CC").unwrap_or("cc".into()))
}

pub fn expected_output(program: &Translated, seeds: u32) -> Result<Vec<u8>> {
    // Preprocessing is quick, and covers every header.
    let mut key = DefaultHasher::new();
    let driver = tests_folder().join("driver/driver.c");
    let mut preprocessor = compiler_of(program);
    let preprocessed = process::output(preprocessor.arg(&driver).arg("-E"))?;
    (preprocessed, format!("{preprocessor:?}"), seeds).hash(&mut key);
    let key = key.finish().to_string();
    let (log, key_path) = (program.folder.join("c"), program.folder.join("c.key"));
    if fs::read_to_string(&key_path).is_ok_and(|old| old == key) {
        return Ok(fs::read(log.with_extension("stdout"))?);
    }
    fs::write(&key_path, "")?;

    let finished = process::run(
        cross::command(&executable(program, &driver)?).arg(seeds.to_string()),
        &log,
        TIME_LIMIT,
    )?;
    match finished.status {
        Some(status) if status.success() => fs::write(key_path, key)?,
        Some(status) => return Err(format!("{status}\n{}", finished.stderr).into()),
        None => return Err("timeout".into()),
    }
    Ok(finished.stdout)
}

/// The C, with `driver` for its `main`.
pub fn executable(program: &Translated, driver: &Path) -> Result<PathBuf> {
    let executable = program.folder.join("c.exe");
    let mut compiler = compiler_of(program);
    process::output(compiler.arg(driver).args(["-lm", "-o"]).arg(&executable))?;
    Ok(executable)
}

/// The C compiler, given the program's flags and sources.
pub fn compiler_of(program: &Translated) -> Command {
    let mut command = cc();
    // Rust never fuses a multiplication with an addition, and C may.
    command.args(["-O2", "-w", "-ffp-contract=off"]);
    command.args(&program.c_flags).args(&program.c_sources);
    command
}
