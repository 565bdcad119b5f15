//! Builds both drivers of a saved library, and compares them on each of its sequences.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use crate::fuzz::oracle::SANITISERS;
use crate::fuzz::source::Piece;
use crate::outcome::Outcome;
use crate::program::Program;
use crate::rust_side::{Profile, Rustc};
use crate::{Result, c_side, process, tier, translation};

/// Only a guard against hangs.
const TIME_LIMIT: Duration = Duration::from_secs(60);

pub enum Verdict {
    /// With what both drivers printed.
    Agrees(String),
    Refused(String),
    Wrong(String),
}

pub struct Trial<'a> {
    pub harness: &'a Path,
    pub rustc: &'a Rustc,
    pub profiles: &'a [Profile],
}

struct Drivers {
    c: PathBuf,
    rust: Vec<(Profile, PathBuf)>,
}

impl Trial<'_> {
    /// A verdict for each sequence. The first that is wrong is also shrunk, into `shrunk.steps`.
    pub fn run(&self, folder: &Path) -> Result<Vec<Verdict>> {
        let mut sequences = tier::entries(folder)?;
        sequences.retain(|it| it.extension().is_some_and(|it| it == "steps"));
        let shrunk = folder.join("shrunk.steps");
        sequences.retain(|it| *it != shrunk);
        if sequences.is_empty() {
            return Err(format!("{} has no sequences", folder.display()).into());
        }
        let drivers = match self.build(folder)? {
            Ok(drivers) => drivers,
            Err(outcome) => {
                fs::write(folder.join("built/outcome.txt"), format!("{outcome}\n"))?;
                let verdict = |_| match outcome {
                    Outcome::Refused(_) => Verdict::Refused(outcome.summary()),
                    _ => Verdict::Wrong(outcome.summary()),
                };
                return Ok(sequences.iter().map(verdict).collect());
            }
        };
        let verdicts = sequences.iter().map(|it| drivers.compare(it));
        let mut verdicts = verdicts.collect::<Result<Vec<_>>>()?;
        if let Some(at) = verdicts.iter().position(Verdict::is_wrong) {
            verdicts[at] = drivers.shrink(&sequences[at], &shrunk)?;
        }
        Ok(verdicts)
    }

    /// The inner error is the outcome of a library that goes no further.
    fn build(&self, folder: &Path) -> Result<std::result::Result<Drivers, Outcome>> {
        let built = folder.join("built");
        if built.exists() {
            fs::remove_dir_all(&built)?;
        }
        let program = Program::all_in_manifest(&folder.join("Scylla.toml"))?.remove(0);
        let root = match translation::translate(self.harness, &program, &built)? {
            Ok(translated) => translated.root,
            Err(outcome) => return Ok(Err(outcome)),
        };

        let is_handle = context_is_handle(&root)?;

        let c = built.join("c.exe");
        let mut compiler = c_side::cc();
        compiler.args(["-O0", "-w", "-std=gnu11", "-fno-strict-aliasing"]);
        compiler.arg(format!("-DCONTEXT_IS_HANDLE={}", u8::from(is_handle)));
        // They show that the driver skips every step that is undefined.
        if cfg!(target_os = "linux") {
            compiler.args(SANITISERS);
        }
        compiler.args(["lib.c", "main.c"].map(|it| folder.join(it)));
        process::output(compiler.arg("-o").arg(&c))?;

        let source = built.join("driver.rs");
        let text = format!(
            "#![forbid(unsafe_code)]\n#![deny(warnings)]\n#[path = {root:?}]\npub mod library;\n\
             #[path = \"../replay.rs\"]\npub mod replay;\n\
             #[path = \"../main.rs\"]\nmod driver;\nuse driver::main;\n"
        );
        fs::write(&source, text)?;
        let mut rust = Vec::new();
        for &profile in self.profiles {
            let executable = built.join(format!("{profile}.exe"));
            let mut rustc = self.rustc.command(profile);
            rustc.arg(&source).arg("-Cstrip=debuginfo");
            rustc.args(is_handle.then_some("--cfg=context_is_handle"));
            let output = rustc.arg("-o").arg(&executable).output()?;
            if !output.status.success() {
                let errors = String::from_utf8_lossy(&output.stderr).into_owned();
                return Ok(Err(Outcome::RustcError(profile, errors)));
            }
            rust.push((profile, executable));
        }
        Ok(Ok(Drivers { c, rust }))
    }
}

/// The manual leaves this open for a context with pointers, and a clone of a handle is no copy.
fn context_is_handle(root: &Path) -> Result<bool> {
    let rust = fs::read_to_string(root.with_file_name("lib.rs"))?;
    Ok(rust.contains("pub fn context_init(c: &context"))
}

impl Verdict {
    pub fn is_wrong(&self) -> bool {
        matches!(self, Self::Wrong(_))
    }
}

impl Drivers {
    /// What each side printed stays beside `steps`.
    fn compare(&self, steps: &Path) -> Result<Verdict> {
        let log = |side: &str| steps.with_extension(format!("{side}.stdout"));
        let mut command = Command::new(&self.c);
        command.arg(steps).env("ASAN_OPTIONS", "detect_leaks=0");
        let c = process::run(&mut command, &log("c"), TIME_LIMIT)?;
        if !c.succeeded() {
            return Err(format!("the C fails on {}:\n{}", steps.display(), c.stderr).into());
        }
        let expected = String::from_utf8(c.stdout)?;
        for (profile, executable) in &self.rust {
            let mut command = Command::new(executable);
            command.arg(log("c")).env("RUST_BACKTRACE", "0");
            let rust = process::run(&mut command, &log(&profile.to_string()), TIME_LIMIT)?;
            let actual = String::from_utf8_lossy(&rust.stdout);
            if rust.succeeded() && actual == expected {
                continue;
            }
            let pairs = expected.lines().zip(actual.lines());
            let same = pairs.take_while(|(c, rust)| c == rust).count();
            let step = (expected.lines().take(same)).filter(|it| it.starts_with("> "));
            let fault = match (expected.lines().nth(same), actual.lines().nth(same)) {
                (Some(c), Some(rust)) => format!("C gives `{c}`, Rust `{rust}`"),
                _ if rust.status.is_none() => "timeout".to_owned(),
                _ => Vec::from_iter(rust.stderr.trim().lines().take(2)).join(" "),
            };
            let name = steps.file_name().unwrap_or_default().display();
            let step = step.last().unwrap_or_default();
            return Ok(Verdict::Wrong(format!(
                "{name} ({profile}), at `{step}`: {fault}"
            )));
        }
        Ok(Verdict::Agrees(expected))
    }

    /// Any cut is defined, because the C driver decides which steps are taken.
    fn shrink(&self, steps: &Path, shrunk: &Path) -> Result<Verdict> {
        let compare = |steps: &Piece| {
            fs::write(shrunk, steps.to_string())?;
            self.compare(shrunk)
        };
        let lines = Vec::from_iter(fs::read_to_string(steps)?.lines().map(Piece::line));
        let mut steps = Piece::around("", lines, "");
        while steps.shrink(&mut |cut| Ok(compare(cut)?.is_wrong()))? {}
        compare(&steps)
    }
}
