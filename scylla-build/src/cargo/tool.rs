//! Finds `cargo` and `rustc`, and asks them questions.

use std::process::Command;

use super::environment;

/// The one that runs this build, or else the one on the `PATH`.
pub fn command(name: &str) -> Command {
    Command::new(environment::var(&name.to_uppercase()).unwrap_or(name.into()))
}

/// What the command prints, or its complaint.
pub fn ask(command: &mut Command) -> Result<String, String> {
    let output = command
        .output()
        .map_err(|error| format!("cannot run {}: {error}", command.get_program().display()))?;
    let text = |bytes| String::from_utf8_lossy(bytes).trim().to_owned();
    match output.status.success() {
        true => Ok(text(&output.stdout)),
        false => Err(text(&output.stderr)),
    }
}
