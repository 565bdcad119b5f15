//! The project's commands. Run `cargo xtask` for the list.

mod packages;
mod prerequisites;
mod shell;

use std::env;
use std::process::ExitCode;

use shell::{Result, cargo, harness, harness_in, run, succeeds};

const USAGE: &str = "\
usage: cargo xtask <command>

  demo                      translate bzip2, run it, and show a function before and after
  test [<filter>]           run every test, or those whose name contains the filter
  compare [<program>...]    translate programs, and compare each with its C
  translate [<program>...]  only translate them
  callers [<caller>...]     build and run Rust programs that call a library; takes --release
  bench [<row>...]          time libraries as C and as Rust; see `bench --help`
  bench-build               time the translator, and a cold build
  quality [<program>...]    check their Rust with rustfmt and Clippy, and count comments and lines
  fuzz [<option>...]        compare C and Rust on generated programs

`demo` and `test` install libclang and a C compiler if they are missing, and `test` also
bzip2, valgrind and Csmith.
`cargo xtask compare --help` says how to name programs.";

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    match dispatch(&arguments) {
        Ok(true) => return ExitCode::SUCCESS,
        Ok(false) => {}
        Err(message) => eprintln!("error: {message}"),
    }
    ExitCode::FAILURE
}

/// `false` is a failure that has been explained already.
fn dispatch(arguments: &[String]) -> Result<bool> {
    match arguments.first().map(String::as_str) {
        Some("test") => {
            prerequisites::ensure()?;
            prerequisites::ensure_for_tests()?;
            let mut test = cargo(&["test", "--workspace", "--no-fail-fast"]);
            test.args(["--features", "scylla-build/command"]);
            run(test.args(&arguments[1..])).map(|()| true)
        }
        Some("demo") => {
            prerequisites::ensure()?;
            succeeds(harness().args(arguments))
        }
        Some("fuzz") => {
            let has = |word| arguments.iter().any(|it| it == word);
            if has("csmith") {
                prerequisites::ensure_with_headers("csmith")?;
            }
            let profile = if has("campaign") { "campaign" } else { "dev" };
            succeeds(harness_in(profile).args(arguments))
        }
        Some("bench") => {
            prerequisites::ensure()?;
            prerequisites::ensure_for_tests()?;
            succeeds(harness().args(arguments))
        }
        Some("compare" | "translate" | "callers" | "quality" | "bench-build") => {
            succeeds(harness().args(arguments))
        }
        None | Some("help" | "--help" | "-h") => {
            println!("{USAGE}");
            Ok(true)
        }
        Some(other) => Err(format!("unknown command `{other}`\n\n{USAGE}")),
    }
}
