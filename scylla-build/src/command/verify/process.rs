//! Runs a driver once, within a time limit.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};
use std::{io, thread};

pub enum Ending {
    /// With its standard output.
    Finished(Vec<u8>),
    /// With what it said of that.
    Failed(String),
    TimedOut,
}

/// The streams are files beside `program`, so that neither side waits for the other to read.
pub fn run(program: &Path, function: usize, input: &[u8], limit: Duration) -> io::Result<Ending> {
    let [stdin, stdout, stderr] =
        ["stdin", "stdout", "stderr"].map(|it| program.with_extension(it));
    fs::write(&stdin, input)?;
    let mut child = Command::new(program)
        .arg(function.to_string())
        .current_dir(program.with_file_name(""))
        .env("RUST_BACKTRACE", "0")
        .stdin(File::open(&stdin)?)
        .stdout(File::create(&stdout)?)
        .stderr(File::create(&stderr)?)
        .spawn()?;
    let start = Instant::now();
    loop {
        match child.try_wait()? {
            Some(status) if status.success() => return fs::read(stdout).map(Ending::Finished),
            Some(status) => {
                let said = String::from_utf8_lossy(&fs::read(stderr)?).into_owned();
                let lines = said
                    .lines()
                    .filter(|it| !it.is_empty() && !it.starts_with("note: "));
                let last: Vec<_> = lines.rev().take(2).collect();
                let said = last.into_iter().rev().collect::<Vec<_>>().join(" ");
                return Ok(Ending::Failed(if said.is_empty() {
                    status.to_string()
                } else {
                    said
                }));
            }
            None if start.elapsed() > limit => {
                child.kill()?;
                return child.wait().map(|_| Ending::TimedOut);
            }
            None => thread::sleep((start.elapsed() / 4).max(Duration::from_micros(200))),
        }
    }
}
