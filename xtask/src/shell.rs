//! Running other programs.

use std::env;
use std::path::Path;
use std::process::Command;

pub type Result<T = ()> = std::result::Result<T, String>;

pub fn cargo(arguments: &[&str]) -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    command.args(arguments);
    command
}

/// The program in `tests/`, which does everything that needs the translator.
pub fn harness() -> Command {
    harness_in("dev")
}

pub fn harness_in(profile: &str) -> Command {
    let mut command = cargo(&["run", "--quiet", "--package", "scylla-tests"]);
    command.args(["--profile", profile, "--"]);
    command
}

pub fn succeeds(command: &mut Command) -> Result<bool> {
    match command.status() {
        Ok(status) => Ok(status.success()),
        Err(error) => Err(format!("cannot run `{}`: {error}", describe(command))),
    }
}

pub fn run(command: &mut Command) -> Result {
    let succeeded = succeeds(command)?;
    succeeded
        .then_some(())
        .ok_or_else(|| format!("`{}` failed", describe(command)))
}

/// The standard output of a command that succeeds, which the user does not see.
pub fn read(command: &mut Command) -> Option<String> {
    let output = command.output().ok().filter(|it| it.status.success())?;
    Some(String::from_utf8_lossy(&output.stdout).into_owned())
}

pub fn is_installed(program: &str) -> bool {
    let path = env::var_os("PATH").unwrap_or_default();
    let name = format!("{program}{}", env::consts::EXE_SUFFIX);
    // Windows' app aliases, such as winget, are links that cannot be followed.
    env::split_paths(&path).any(|folder| folder.join(&name).symlink_metadata().is_ok())
}

pub fn describe(command: &Command) -> String {
    let program = Path::new(command.get_program()).file_name();
    let words = program.into_iter().chain(command.get_args());
    let words: Vec<_> = words.map(|word| word.to_string_lossy()).collect();
    words.join(" ")
}
