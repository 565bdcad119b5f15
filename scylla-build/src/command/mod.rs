//! `cargo scylla`. This is public only for the binary's sake.

mod arguments;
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
mod shell;
mod verify;

use std::process::ExitCode;

use clap::Parser;

use crate::diagnostic::Diagnostic;
use arguments::{Arguments, Cargo, Subcommand};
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
    let Cargo::Scylla(arguments) = Cargo::parse();
    let shell = Shell::new(arguments.message_format, arguments.color);
    let (code, error) = match run(arguments, &shell) {
        Ok(()) => (0, None),
        Err(Failure::Found) => (1, None),
        Err(Failure::Unusable(error)) => (2, Some(error)),
        Err(Failure::Explained) => (2, None),
        Err(Failure::Bug(error)) => (3, Some(error)),
    };
    if let Some(error) = error {
        shell.remark(&error);
    }
    ExitCode::from(code)
}

fn run(arguments: Arguments, shell: &Shell) -> Outcome {
    let package = || Package::enter(arguments.manifest_path.as_deref());
    match &arguments.subcommand {
        Subcommand::Init(options) => init::run(options, &package()?, shell),
        Subcommand::Check(options) => check::run(options, &package()?, shell),
        Subcommand::Explain(options) => explain::run(options, &package()?, shell),
        Subcommand::Verify(options) => verify::run(options, &package()?, shell),
        Subcommand::Freeze(options) => freeze::run(options, &package()?, shell),
        Subcommand::Eject(options) => eject::run(options, &package()?, shell),
        Subcommand::Schema => {
            shell.print(crate::manifest::JSON_SCHEMA);
            Ok(())
        }
    }
}

/// "1 file", "2 files".
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
