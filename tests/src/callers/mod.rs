//! Callers: a `main.rs` that uses a library as a crate would, and must exit with 0.

mod build_script;

use std::collections::BTreeMap;
use std::env::consts::{ARCH, OS};
use std::fs;
use std::path::{self, Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use serde::Deserialize;

use crate::program::read_toml;
use crate::rust_side::{Profile, Rustc, include_macro};
use crate::{Result, process, tests_folder, tier};
use build_script::BuildScript;
pub use build_script::WORKER_COMMAND;

/// Only a guard against hangs.
const TIME_LIMIT: Duration = Duration::from_secs(300);

/// Untranslated C runs in these, so a fault may be silent without valgrind.
const TIERS_WITH_C: [&str; 2] = ["boundary", "unsound"];

pub struct Caller {
    /// Holds `main.rs`, `Scylla.toml` and the C.
    folder: PathBuf,
    tier: String,
    name: String,
    rules: Rules,
}

/// A caller's optional `caller.toml`.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct Rules {
    /// Set for the build script.
    env: BTreeMap<String, String>,
    rustflags: Vec<String>,
    /// The architecture and system that its flags are for, such as `x86_64-linux`.
    only_on: Option<String>,
    /// The build script must fail, and say this.
    refused: Option<String>,
    /// rustc must fail, and say this.
    rustc_error: Option<String>,
}

impl Caller {
    fn new(folder: &Path) -> Result<Self> {
        let folder = path::absolute(folder)?;
        let mut names = folder.iter().rev().map(|it| it.to_string_lossy());
        let (Some(name), Some(tier)) = (names.next(), names.next()) else {
            return Err("a caller needs a folder of its own".into());
        };
        let (name, tier) = (name.into_owned(), tier.into_owned());
        let path = folder.join("caller.toml");
        let rules = match path.is_file() {
            true => read_toml(&path)?,
            false => Rules::default(),
        };
        Ok(Self {
            folder,
            tier,
            name,
            rules,
        })
    }

    /// Every caller in `folder`, at any depth.
    pub fn all_in(folder: &Path) -> Result<Vec<Self>> {
        if folder.join("main.rs").is_file() {
            return Ok(vec![Self::new(folder)?]);
        }
        let mut callers = Vec::new();
        for entry in tier::entries(folder)?.iter().filter(|it| it.is_dir()) {
            callers.extend(Self::all_in(entry)?);
        }
        Ok(callers)
    }

    pub fn suite() -> Result<Vec<Self>> {
        let mut callers = Self::all_in(&tests_folder().join("callers"))?;
        let machine = format!("{ARCH}-{OS}");
        callers.retain(|it| it.rules.only_on.as_ref().is_none_or(|it| *it == machine));
        Ok(callers)
    }

    pub fn full_name(&self) -> String {
        format!("{}/{}", self.tier, self.name)
    }
}

/// Builds and runs callers as Cargo would, without the cost of compiling a build script for each.
pub struct Runner {
    harness: PathBuf,
    folder: PathBuf,
    rustc: Rustc,
    include_macro: PathBuf,
}

impl Runner {
    pub fn new(harness: PathBuf, folder: PathBuf) -> Result<Self> {
        Ok(Self {
            harness,
            rustc: Rustc::new()?,
            include_macro: include_macro(&folder)?,
            folder,
        })
    }

    pub fn check(&self, caller: &Caller, profile: Profile) -> Result {
        self.try_check(caller, profile)
            .map_err(|error| format!("in {profile}: {error}").into())
    }

    fn try_check(&self, caller: &Caller, profile: Profile) -> Result {
        let Rules {
            env,
            rustflags,
            refused,
            rustc_error,
            ..
        } = &caller.rules;
        let folder = self.folder.join(caller.full_name());
        let folder = folder.join(profile.to_string());
        let out_dir = folder.join("out");
        fs::create_dir_all(&out_dir)?;

        let script = BuildScript {
            harness: &self.harness,
            package: &caller.folder,
            out_dir: &out_dir,
            profile,
            rustflags,
        };
        let mut build = script.command()?;
        let Some(directives) = step(build.envs(env), refused)? else {
            return Ok(());
        };

        let executable = folder.join("main.exe");
        let mut rustc = self.rustc.command(profile);
        rustc.arg(caller.folder.join("main.rs")).args(rustflags);
        let include_macro = self.include_macro.display();
        rustc.arg(format!("--extern=scylla_macros={include_macro}"));
        rustc.args(["-Dwarnings", "-o"]).arg(&executable);
        script.obey(&directives, &mut rustc);
        if step(&mut rustc, rustc_error)?.is_none() {
            return Ok(());
        }

        let mut command = match TIERS_WITH_C.contains(&&*caller.tier) {
            true => process::checked_by_valgrind(&executable),
            false => Command::new(&executable),
        };
        command.env("RUST_BACKTRACE", "0");
        let run = process::run(&mut command, &folder.join("main"), TIME_LIMIT)?;
        match run.status {
            Some(status) if status.success() => Ok(()),
            Some(status) => Err(format!("{status}\n{}", run.stderr).into()),
            None => Err("timeout".into()),
        }
    }
}

/// The output of a step of the build, or `None` if it failed as it had to.
fn step(command: &mut Command, expected_error: &Option<String>) -> Result<Option<String>> {
    match (process::output(command), expected_error) {
        (Ok(output), None) => Ok(Some(String::from_utf8(output)?)),
        (Ok(_), Some(text)) => Err(format!("it builds, but must fail with `{text}`").into()),
        (Err(error), Some(text)) if error.to_string().contains(text) => Ok(None),
        (Err(error), _) => Err(error),
    }
}

/// `cargo xtask callers`. Each name is a folder, or part of the name of one in the suite.
pub fn run(runner: &Runner, names: &[&str], profile: Profile) -> Result<bool> {
    let mut callers = Vec::new();
    for name in if names.is_empty() { &[""] } else { names } {
        let found = if Path::new(name).is_dir() {
            Caller::all_in(name.as_ref())?
        } else {
            let mut suite = Caller::suite()?;
            suite.retain(|it| it.full_name().contains(name));
            suite
        };
        if found.is_empty() {
            return Err(format!("no caller matches `{name}`").into());
        }
        callers.extend(found);
    }
    let verdicts = process::parallel_map(&callers, |caller| runner.check(caller, profile));
    for (caller, verdict) in callers.iter().zip(&verdicts) {
        match verdict {
            Ok(()) => println!("ok   {}", caller.full_name()),
            Err(error) => println!("FAIL {} {error}", caller.full_name()),
        }
    }
    Ok(verdicts.iter().all(|it| it.is_ok()))
}
