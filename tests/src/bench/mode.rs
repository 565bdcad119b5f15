//! The two ways to build both sides, as compilers and their flags.

use std::path::PathBuf;
use std::process::Command;

use crate::{Result, process, rust_side};

#[derive(Clone, Copy)]
pub enum Mode {
    /// Cargo's release profile as it comes, and the C as a build script would compile it.
    Default,
    /// Each side as optimised as its compiler can make it.
    Lto,
}

impl Mode {
    pub const ALL: [Self; 2] = [Self::Default, Self::Lto];

    pub fn name(self) -> &'static str {
        match self {
            Self::Default => "default",
            Self::Lto => "lto",
        }
    }

    /// What Cargo passes to rustc for a dependency.
    pub fn library_flags(self) -> &'static [&'static str] {
        match self {
            Self::Default => &["-Copt-level=3", "-Cembed-bitcode=no"],
            Self::Lto => &["-Copt-level=3", "-Ccodegen-units=1", "-Clinker-plugin-lto"],
        }
    }

    /// What it passes for the crate that is linked.
    pub fn driver_flags(self) -> &'static [&'static str] {
        match self {
            Self::Default => self.library_flags(),
            Self::Lto => &["-Copt-level=3", "-Ccodegen-units=1", "-Clto=fat"],
        }
    }
}

pub struct Compilers {
    pub mode: Mode,
    pub c_program: PathBuf,
    c_flags: Vec<String>,
}

impl Compilers {
    pub fn find(mode: Mode) -> Result<Self> {
        let (c_program, c_flags) = match mode {
            Mode::Default => build_script_compiler()?,
            Mode::Lto => {
                let flags = ["-O3", "-flto", "-w", "-ffp-contract=off"];
                (find_clang()?.into(), flags.map(String::from).to_vec())
            }
        };
        Ok(Self {
            mode,
            c_program,
            c_flags,
        })
    }

    pub fn c(&self) -> Command {
        let mut command = Command::new(&self.c_program);
        command.args(&self.c_flags);
        command
    }

    pub fn description(&self) -> String {
        let rust = match self.mode {
            Mode::Default => "Cargo's default release profile",
            Mode::Lto => "Fat LTO and one codegen unit",
        };
        let (program, flags) = (self.c_program.display(), self.c_flags.join(" "));
        format!("{rust}, against {program} {flags}")
    }
}

fn build_script_compiler() -> Result<(PathBuf, Vec<String>)> {
    let host = process::output(rust_side::rustc().arg("--print=host-tuple"))?;
    let host = String::from_utf8(host)?;
    let mut build = cc::Build::new();
    build.host(host.trim()).target(host.trim());
    build.opt_level(3).debug(false).warnings(false);
    let tool = build.cargo_metadata(false).try_get_compiler()?;
    let flags = tool.args().iter().map(|it| it.display().to_string());
    Ok((tool.path().to_owned(), flags.collect()))
}

/// The fair baseline is the clang that has the same LLVM as rustc.
pub fn find_clang() -> Result<String> {
    let matching = format!("clang-{}", rust_side::llvm_version()?);
    let runs = |name: &&str| process::output(Command::new(name).arg("--version")).is_ok();
    let found = [&matching, "clang"].into_iter().find(runs);
    Ok(found
        .ok_or(format!("the benchmark needs clang: install {matching}"))?
        .to_owned())
}
