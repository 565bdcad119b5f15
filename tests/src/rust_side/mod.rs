//! Compiles translations with rustc alone, many to a crate, and still blames the right one.

mod packages;

use std::fmt::{self, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use cargo_metadata::diagnostic::{Diagnostic, DiagnosticLevel};

use crate::translation::Translated;
use crate::{Result, cross, process, tests_folder};
pub use packages::{bytemuck, include_macro, rustc_for};

const ABORT: &str = "-Cpanic=abort";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Profile {
    Debug,
    /// Debug in two thirds of the compile time: nothing is inlined, and a panic aborts.
    Quick,
    Release,
}

impl Profile {
    /// The editions differ so that both are tested at no cost: users' crates have either.
    fn flags(self) -> Vec<&'static str> {
        match self {
            // As in Cargo's builds, each module gets its own copy of the constants that it names.
            Self::Debug => vec![
                "--edition=2024",
                "-Copt-level=0",
                "-Coverflow-checks=on",
                "-Ccodegen-units=256",
            ],
            Self::Quick => {
                let savings = vec!["-Cno-prepopulate-passes", "-Ccodegen-units=1", ABORT];
                [Self::Debug.flags(), savings].concat()
            }
            Self::Release => vec!["--edition=2021", "-Copt-level=3", "-Ccodegen-units=1"],
        }
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Debug | Self::Quick => "debug",
            Self::Release => "release",
        })
    }
}

/// One program inside a driver that holds several.
#[derive(Debug)]
pub struct Executable {
    driver: PathBuf,
    index: usize,
}

impl Executable {
    pub fn command(&self, seeds: u32, under_valgrind: bool) -> Command {
        let mut command = match under_valgrind {
            true => process::checked_by_valgrind(&self.driver),
            false => cross::command(&self.driver),
        };
        command.args([self.index.to_string(), seeds.to_string()]);
        command.env("RUST_BACKTRACE", "0");
        command
    }
}

/// The error is what rustc said about that program.
pub type Compiled = std::result::Result<Executable, String>;

pub struct Rustc {
    bytemuck: PathBuf,
}

impl Rustc {
    pub fn new() -> Result<Self> {
        packages::bytemuck().map(|bytemuck| Self { bytemuck })
    }

    fn extern_flag(&self) -> String {
        format!("--extern=bytemuck={}", self.bytemuck.display())
    }

    /// rustc, ready for a crate that holds translations.
    pub fn command(&self, profile: Profile) -> Command {
        let mut command = rustc();
        command.args(profile.flags());
        command.arg(self.extern_flag());
        command
    }

    /// One result for each program.
    pub fn compile(
        &self,
        programs: &[&Translated],
        profile: Profile,
        folder: &Path,
    ) -> Result<Vec<Compiled>> {
        fs::create_dir_all(folder)?;
        let errors = self.compile_library(programs, profile, folder)?;
        if errors.is_empty() {
            let driver = self.link_driver(profile, folder)?;
            let executable = |index| {
                Ok(Executable {
                    driver: driver.clone(),
                    index,
                })
            };
            return Ok((0..programs.len()).map(executable).collect());
        }
        if programs.len() == 1 {
            return Ok(vec![Err(errors.join("\n\n"))]);
        }

        let blame: Vec<String> = programs
            .iter()
            .map(|program| errors_about(&program.root, &errors))
            .collect();
        if blame.iter().all(String::is_empty) {
            let (left, right) = programs.split_at(programs.len() / 2);
            let mut compiled = self.compile(left, profile, &folder.join("left"))?;
            compiled.extend(self.compile(right, profile, &folder.join("right"))?);
            return Ok(compiled);
        }
        // rustc stops between its phases, so the others may have errors still to show.
        let others = programs
            .iter()
            .zip(&blame)
            .filter(|(_, errors)| errors.is_empty());
        let others: Vec<_> = others.map(|(program, _)| *program).collect();
        let mut others = self.compile(&others, profile, folder)?.into_iter();
        let merge = |errors: String| {
            if errors.is_empty() {
                others.next()
            } else {
                Some(Err(errors))
            }
        };
        Ok(blame.into_iter().filter_map(merge).collect())
    }

    /// Returns rustc's errors. Having no `std` prelude shows that `core` and `alloc` are enough.
    fn compile_library(
        &self,
        programs: &[&Translated],
        profile: Profile,
        folder: &Path,
    ) -> Result<Vec<String>> {
        let archives: Vec<_> = programs
            .iter()
            .filter_map(|it| it.c_archive.as_ref())
            .collect();
        let level = if archives.is_empty() {
            "forbid"
        } else {
            "deny"
        };
        let mut text = format!("#![no_std]\n#![{level}(unsafe_code)]\n#![deny(warnings)]\n");
        text += "extern crate std;\n";
        let mut table = String::new();
        for (index, Translated { root, .. }) in programs.iter().enumerate() {
            writeln!(text, "#[path = {root:?}]\npub mod program{index};")?;
            write!(table, "program{index}::run, ")?;
        }
        writeln!(text, "pub static PROGRAMS: &[fn(u32) -> u64] = &[{table}];")?;
        let source = folder.join("programs.rs");
        fs::write(&source, text)?;

        let mut command = self.command(profile);
        command.arg(source).arg("--out-dir").arg(folder);
        command.args([
            "--crate-type=rlib",
            "--error-format=json",
            "-Cembed-bitcode=no",
        ]);
        for archive in archives {
            let name = archive.file_name().unwrap_or_default().display();
            command.arg("-L").arg(archive.with_file_name(""));
            command.arg(format!("-lstatic:+verbatim={name}"));
        }
        let output = command.output()?;
        if output.status.success() {
            return Ok(Vec::new());
        }
        let stderr = String::from_utf8_lossy(&output.stderr);
        let errors: Vec<String> = diagnostics(&stderr)
            .filter_map(|(level, text)| (level == DiagnosticLevel::Error).then_some(text))
            .collect();
        Ok(if errors.is_empty() {
            vec![format!("{}\n{stderr}", output.status)]
        } else {
            errors
        })
    }

    /// What Clippy, with its default lints, and rustc say about one program.
    pub fn clippy_warnings(&self, program: &Translated) -> Result<Vec<String>> {
        let (root, source) = (&program.root, program.folder.join("linted.rs"));
        fs::write(&source, format!("#[path = {root:?}]\npub mod program;\n"))?;
        let mut command = Command::new("clippy-driver");
        command.arg(source).arg("--out-dir").arg(&program.folder);
        command.args(["--edition=2024", "--crate-type=rlib", "--emit=metadata"]);
        command.arg(self.extern_flag());
        let output = command.arg("--error-format=json").output()?;
        let stderr = String::from_utf8_lossy(&output.stderr);
        let warnings: Vec<String> = diagnostics(&stderr).map(|(_, text)| text).collect();
        if warnings.is_empty() && !output.status.success() {
            return Err(format!("clippy-driver failed: {stderr}").into());
        }
        Ok(warnings)
    }

    /// One program in debug, as the module `program` of the `main` in `driver`.
    pub fn executable(&self, program: &Translated, driver: &Path) -> Result<PathBuf> {
        let Translated { root, folder, .. } = program;
        let (source, executable) = (folder.join("main.rs"), folder.join("rust.exe"));
        let text = format!(
            "#![forbid(unsafe_code)]\n#[path = {root:?}]\nmod program;\ninclude!({driver:?});\n"
        );
        fs::write(&source, text)?;
        let mut command = self.command(Profile::Debug);
        process::output(command.arg(source).arg("-o").arg(&executable))?;
        Ok(executable)
    }

    fn link_driver(&self, profile: Profile, folder: &Path) -> Result<PathBuf> {
        let driver = folder.join("driver.exe");
        let mut command = rustc();
        command.arg(tests_folder().join("driver/driver.rs"));
        command.args((profile == Profile::Quick).then_some(ABORT));
        command
            .args(["--edition=2024", "-Cstrip=debuginfo", "-o"])
            .arg(&driver);
        command.arg(format!(
            "--extern=programs={}",
            folder.join("libprograms.rlib").display()
        ));
        command
            .arg("-L")
            .arg(self.bytemuck.parent().unwrap_or(folder));
        process::output(&mut command)?;
        Ok(driver)
    }
}

/// Those that point into the code, as rustc renders them.
fn diagnostics(json: &str) -> impl Iterator<Item = (DiagnosticLevel, String)> {
    json.lines()
        .filter_map(|line| serde_json::from_str::<Diagnostic>(line).ok())
        .filter(|it| !it.spans.is_empty())
        .filter_map(|it| Some((it.level, it.rendered?.trim_end().to_owned())))
}

fn errors_about(root: &Path, errors: &[String]) -> String {
    let folder = root.with_file_name("").display().to_string();
    let about = errors.iter().filter(|error| error.contains(&folder));
    about.cloned().collect::<Vec<_>>().join("\n\n")
}

/// The major version of rustc's LLVM.
pub fn llvm_version() -> Result<u32> {
    let about = String::from_utf8(process::output(rustc().arg("-vV"))?)?;
    let (_, version) = about
        .split_once("LLVM version: ")
        .ok_or("rustc names no LLVM")?;
    Ok(version.split('.').next().unwrap_or(version).parse()?)
}

pub(crate) fn rustc() -> Command {
    let mut command = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()));
    command.args(cross::rustc_flags());
    command
}
