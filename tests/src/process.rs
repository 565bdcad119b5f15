//! Running programs that may hang, and running several things at once.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::Mutex;
use std::thread;
use std::time::{Duration, Instant};

use crate::Result;

pub struct Finished {
    /// `None` if it was stopped for taking too long.
    pub status: Option<ExitStatus>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Finished {
    pub fn succeeded(&self) -> bool {
        self.status.is_some_and(|status| status.success())
    }
}

/// The output stays in `log` with the extensions `stdout` and `stderr`.
pub fn run(command: &mut Command, log: &Path, limit: Duration) -> Result<Finished> {
    let (stdout, stderr) = (log.with_extension("stdout"), log.with_extension("stderr"));
    command.stdin(Stdio::null());
    command
        .stdout(File::create(&stdout)?)
        .stderr(File::create(&stderr)?);
    let mut child = command
        .spawn()
        .map_err(|error| format!("cannot run {:?}: {error}", command.get_program()))?;
    let start = Instant::now();
    let status = loop {
        match child.try_wait()? {
            Some(status) => break Some(status),
            None if start.elapsed() > limit => {
                child.kill()?;
                child.wait()?;
                break None;
            }
            None => thread::sleep(Duration::from_millis(5)),
        }
    };
    Ok(Finished {
        status,
        stdout: fs::read(stdout)?,
        stderr: String::from_utf8_lossy(&fs::read(stderr)?).into_owned(),
    })
}

/// The standard output of a tool that is expected to succeed.
pub fn output(command: &mut Command) -> Result<Vec<u8>> {
    let program = command.get_program().to_owned();
    let output = command
        .output()
        .map_err(|error| format!("cannot run {program:?}: {error}"))?;
    if !output.status.success() {
        let stderr = String::from_utf8_lossy(&output.stderr);
        return Err(format!("{program:?} failed ({}):\n{stderr}", output.status).into());
    }
    Ok(output.stdout)
}

pub fn workers() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}

/// `map` on every core, keeping the order.
pub fn parallel_map<T: Sync, R: Send>(items: &[T], map: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let queue = Mutex::new(items.iter().enumerate());
    let next = || queue.lock().expect("taking an item cannot panic").next();
    let work = || {
        let results = std::iter::from_fn(next).map(|(index, item)| (index, map(item)));
        results.collect::<Vec<_>>()
    };
    let mut results: Vec<_> = thread::scope(|scope| {
        let threads: Vec<_> = (0..workers()).map(|_| scope.spawn(work)).collect();
        let finished = threads
            .into_iter()
            .map(|it| it.join().expect("a worker panicked"));
        finished.flatten().collect()
    });
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// Fails on any invalid access, or memory that is lost. Only Linux has valgrind for every processor.
pub fn checked_by_valgrind(executable: &Path) -> Command {
    if !cfg!(target_os = "linux") {
        return Command::new(executable);
    }
    let mut command = Command::new("valgrind");
    command.args(["--quiet", "--error-exitcode=1", "--leak-check=full"]);
    command.args([
        "--show-leak-kinds=definite",
        "--errors-for-leak-kinds=definite",
    ]);
    command.arg(executable);
    command
}
