//! The project's commands. Run `cargo xtask` for the list.

mod shell;

use std::env;
use std::process::ExitCode;

use shell::{Result, cargo, run};

const USAGE: &str = "\
usage: cargo xtask <command>

  compare [<program>...]    translate programs, and compare each with its C
  translate [<program>...]  only translate them

`cargo xtask compare --help` says how to name programs.";

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let result = match arguments.first().map(String::as_str) {
        Some("compare" | "translate") => harness(&arguments),
        None | Some("help" | "--help" | "-h") => {
            println!("{USAGE}");
            Ok(())
        }
        Some(other) => Err(format!("unknown command `{other}`\n\n{USAGE}")),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("error: {message}");
            ExitCode::FAILURE
        }
    }
}

fn harness(arguments: &[String]) -> Result {
    run(cargo(&["run", "--quiet", "--package", "scylla-tests", "--"]).args(arguments))
}
