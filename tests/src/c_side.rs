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
    (preprocessed(program)?, fs::read(&driver)?, seeds).hash(&mut key);
    (format!("{:?}", compiler()), &program.c_flags).hash(&mut key);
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
    let objects = objects(compiler, program, &program.folder)?;
    let mut link = compiler();
    // Some flags, such as a sanitizer's, are for the linker too.
    link.args(&program.c_flags[&program.c_sources[0]]);
    process::output(
        link.args(objects)
            .arg(driver)
            .args(["-lm", "-o"])
            .arg(&executable),
    )?;
    Ok(executable)
}

/// Each source, compiled into `folder` with its own flags.
pub fn objects(
    compiler: impl Fn() -> Command,
    program: &Translated,
    folder: &Path,
) -> Result<Vec<PathBuf>> {
    let compile = |(index, source)| {
        let object = object_path(folder, index);
        let mut command = compiler();
        command.args(&program.c_flags[source]).arg(source);
        process::output(command.args(["-c", "-o"]).arg(&object))?;
        Ok(object)
    };
    program.c_sources.iter().enumerate().map(compile).collect()
}

pub fn object_path(folder: &Path, index: usize) -> PathBuf {
    folder.join(format!("c{index}.o"))
}

/// Every source with its headers and the definitions of its macros.
pub fn preprocessed(program: &Translated) -> Result<Vec<u8>> {
    let preprocess = |source| {
        let flags = &program.c_flags[source];
        process::output(compiler().args(flags).arg(source).args(["-E", "-dD"]))
    };
    let texts: Result<Vec<_>> = program.c_sources.iter().map(preprocess).collect();
    Ok(texts?.concat())
}

fn compiler() -> Command {
    let mut command = cc();
    // Rust never fuses a multiplication with an addition, and C may.
    command.args(["-O2", "-w", "-ffp-contract=off"]);
    command
}
