//! Builds each side of a contest as well as its compiler can, and links it to the one driver.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::Pair;
use crate::rust_side::{self, Rustc};
use crate::translation::Translated;
use crate::{Result, c_side, process, tests_folder};

const OPTIMISING: [&str; 4] = ["-O3", "-flto", "-w", "-ffp-contract=off"];

pub struct Compilers {
    pub clang: String,
    rustc: Rustc,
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

impl Compilers {
    pub fn find() -> Result<Self> {
        Ok(Self {
            clang: find_clang()?,
            rustc: Rustc::new()?,
        })
    }

    pub fn c_and_translation(&self, program: &Translated) -> Result<Pair<PathBuf>> {
        let folder = program.folder.join("bench-build");
        fs::create_dir_all(&folder)?;
        let mut rust = self.with_driver(&folder)?;
        rust.arg(self.rustc.static_library(&program.root, &folder)?);
        rust.args(&program.c_archive);
        let objects = c_side::objects(|| self.optimising(), program, &folder)?;
        let mut c = self.with_driver(&folder)?;
        Ok(Pair {
            c: link(c.args(OPTIMISING).args(objects), &folder.join("c.exe"))?,
            rust: link(&mut rust, &folder.join("rust.exe"))?,
        })
    }

    /// The workload's own driver, calling a crate that exports the library's C functions.
    pub fn hand_port(
        &self,
        program: &Translated,
        package: &str,
        features: &[&str],
    ) -> Result<PathBuf> {
        let folder = program.folder.join("bench-build");
        let objects = c_side::objects(|| self.optimising(), program, &folder)?;
        let own = (program.c_sources.iter().zip(objects))
            .filter_map(|(source, object)| source.starts_with(tests_folder()).then_some(object));
        let mut command = self.with_driver(&folder)?;
        command.args(OPTIMISING);
        command.args(own).arg(rust_side::package_as_static_library(
            package, features, &folder,
        )?);
        link(&mut command, &folder.join("port.exe"))
    }

    fn optimising(&self) -> Command {
        let mut command = Command::new(&self.clang);
        command.args(OPTIMISING);
        command
    }

    fn with_driver(&self, folder: &Path) -> Result<Command> {
        // Compiled apart and without LTO, so that neither side is inlined into the timing loop.
        let driver = folder.join("driver.o");
        let mut compiler = Command::new(&self.clang);
        compiler.arg(tests_folder().join("driver/bench.c"));
        process::output(compiler.args(["-O2", "-c", "-o"]).arg(&driver))?;
        let mut command = Command::new(&self.clang);
        command.arg(driver);
        Ok(command)
    }
}

fn link(command: &mut Command, executable: &Path) -> Result<PathBuf> {
    if cfg!(target_os = "linux") {
        // Neither side is charged for the memory of libraries that it does not call.
        command.args(["-static-libgcc", "-Wl,--gc-sections,--as-needed"]);
    }
    process::output(command.args(["-lm", "-pthread", "-o"]).arg(executable))?;
    Ok(executable.to_owned())
}
