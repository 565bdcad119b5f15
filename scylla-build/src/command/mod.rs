//! `cargo scylla`. This is public only for the binary's sake.

mod api;
mod arguments;
mod cargo_config;
mod cargo_toml;
mod changes;
mod check;
mod eject;
mod examination;
mod excerpts;
mod explain;
mod freeze;
mod init;
mod package;
mod paths;
mod project;
mod rust_file;
mod shell;
mod text;
mod verify;

use std::env;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

use crate::diagnostic::Diagnostic;
use arguments::{Arguments, Cargo, Subcommand};
use cargo_config::CargoConfig;
use changes::Journal;
use package::Package;
use shell::Shell;

type Outcome<T = ()> = Result<T, Failure>;

enum Failure {
    /// The command did its work, and has reported a problem with the C or its translation.
    Found,
    /// The command cannot do its work.
    Unusable(Diagnostic),
    /// The same, and it has said why.
    Explained,
    /// The translator panicked.
    Bug(Diagnostic),
}

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Self {
        Self::Unusable(error)
    }
}

/// Runs the command that this process's arguments name.
pub fn main() -> ExitCode {
    let arguments = match Cargo::try_parse() {
        Ok(Cargo::Scylla(arguments)) => arguments,
        // This is also how clap gives the help and the version.
        Err(message) => {
            let printed = message.print().and_then(|()| io::stdout().flush());
            let printed = printed.inspect_err(shell::complain_of_output);
            return ExitCode::from(printed.map_or(2, |()| message.exit_code() as u8));
        }
    };
    let shell = Shell::new(&arguments);
    let (code, error) = match run(&arguments, &shell) {
        Ok(()) => (0, None),
        Err(Failure::Found) => (1, None),
        Err(Failure::Unusable(error)) => (2, Some(error)),
        Err(Failure::Explained) => (2, None),
        Err(Failure::Bug(error)) => (3, Some(error)),
    };
    if let Some(error) = error {
        shell.remark(&error);
    }
    ExitCode::from(if shell.has_lost_output() {
        code.max(2)
    } else {
        code
    })
}

fn run(arguments: &Arguments, shell: &Shell) -> Outcome {
    let package = || enter(arguments, shell);
    match &arguments.subcommand {
        Subcommand::Init(options) => init::run(options, &package()?, shell),
        Subcommand::Check(options) => check::run(options, &package()?, shell),
        Subcommand::Explain(options) => explain::run(options, &package()?, shell),
        Subcommand::Verify(options) => verify::run(options, &package()?, shell),
        Subcommand::Api(options) => api::run(options, &package()?, shell),
        Subcommand::Freeze(options) => freeze::run(options, &package()?, shell),
        Subcommand::Eject(options) => eject::run(options, &package()?, shell),
        Subcommand::Schema => {
            shell.print(crate::manifest::JSON_SCHEMA);
            Ok(())
        }
    }
}

/// Moves to the package's folder, where its build script would run, and clears up after a run of
/// the same subcommand that was killed.
fn enter(arguments: &Arguments, shell: &Shell) -> Result<Package, Diagnostic> {
    CargoConfig::load()?.adopt_variables()?;
    let find = || Package::find(arguments.manifest_path.as_deref());
    let mut package = find()?;
    let journal = Journal::of(&package.folder, shell.subcommand);
    if journal.recover(!arguments.subcommand.is_dry_run())? {
        shell.status("Resuming", "an earlier run that was interrupted");
        package = find()?;
    }
    env::set_current_dir(&package.folder).map_err(|error| {
        let message = format!("cannot go to {}: {error}", package.folder.display());
        Diagnostic::error(message, "check its permissions")
    })?;
    Ok(package)
}

/// "1 file", "2 files".
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
