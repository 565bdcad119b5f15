//! What Cargo's configuration files and variables would make of a build.

use std::convert::Infallible;
use std::process::Command;
use std::{env, io};

use cargo_config2::Config;

use crate::cargo::environment;
use crate::diagnostic::Diagnostic;

pub struct CargoConfig(Config);

impl CargoConfig {
    /// As for Cargo, the current folder decides which files count.
    pub fn load() -> Result<Self, Diagnostic> {
        Config::load().map(Self).map_err(unreadable)
    }

    /// Those of `build.target`, or else this machine.
    pub fn targets(&self) -> Result<Vec<String>, Diagnostic> {
        self.resolve(None)
    }

    /// `chosen` is the argument of `--target`.
    pub fn target(&self, chosen: Option<&str>) -> Result<String, Diagnostic> {
        match &self.resolve(chosen)?[..] {
            [target] => Ok(target.clone()),
            targets => Err(Diagnostic::error(
                format!(
                    "Cargo's `build.target` is [{}], and this command needs one target",
                    targets.join(", ")
                ),
                "choose one with `--target`",
            )),
        }
    }

    fn resolve(&self, chosen: Option<&str>) -> Result<Vec<String>, Diagnostic> {
        let targets = self.0.build_target_for_config(chosen).map_err(unreadable)?;
        Ok(targets.iter().map(|it| it.triple().to_owned()).collect())
    }

    pub fn rustflags(&self, target: &str) -> Result<Vec<String>, Diagnostic> {
        let flags = self.0.rustflags(target).map_err(unreadable)?;
        Ok(flags.map(|it| it.flags).unwrap_or_default())
    }

    /// A build script gets the variables of `[env]`, and libclang reads some of them for itself. So
    /// if this process lacks any, it starts again with them.
    pub fn adopt_variables(&self) -> Result<(), Diagnostic> {
        let mut missing = Vec::new();
        // Cargo does not configure itself with these.
        for (name, entry) in self
            .0
            .env
            .iter()
            .filter(|(it, _)| !it.starts_with("CARGO_"))
        {
            let differs = environment::var(name).unwrap_or_default() != entry.value;
            if !environment::is_set(name) || entry.force && differs {
                missing.push((name, &entry.value));
            }
        }
        if missing.is_empty() {
            return Ok(());
        }
        let Err(error) = env::current_exe().and_then(|program| {
            hand_over(
                Command::new(program)
                    .args(env::args_os().skip(1))
                    .envs(missing),
            )
        });
        let message = format!("cannot set the variables of Cargo's `[env]`: {error}");
        Err(Diagnostic::error(message, "check their names and values"))
    }
}

#[cfg(unix)]
fn hand_over(command: &mut Command) -> io::Result<Infallible> {
    Err(std::os::unix::process::CommandExt::exec(command))
}

#[cfg(not(unix))]
fn hand_over(command: &mut Command) -> io::Result<Infallible> {
    std::process::exit(command.status()?.code().unwrap_or(2))
}

fn unreadable(error: cargo_config2::Error) -> Diagnostic {
    let causes = std::iter::successors(Some(&error as &dyn std::error::Error), |it| it.source());
    Diagnostic::error(
        "cannot read Cargo's configuration",
        "correct .cargo/config.toml, the `CARGO_` variables or `--target`",
    )
    .note(
        Vec::from_iter(causes.map(|it| it.to_string()))
            .join(": ")
            .trim(),
    )
}
