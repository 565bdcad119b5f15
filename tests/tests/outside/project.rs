//! A user's project in a temporary folder.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fs, thread};

use scylla_build::Builder;
use scylla_tests::compare::Comparison;
use scylla_tests::program::Program;
use scylla_tests::rust_side::Profile;
use scylla_tests::{checkout, target_folder};
use tempfile::TempDir;

pub const MANIFEST: &str = "[library.demo]\nsources = [\"c/*.c\"]\n";
pub const ANSWER_C: &str = "int answer(void) { return 42; }\n";

pub const HARNESS: &str = env!("CARGO_BIN_EXE_harness");

pub struct Project {
    root: TempDir,
    /// Of its package. It is the test's name, so no two in the shared target folder clash.
    pub name: String,
}

pub struct Run {
    pub succeeded: bool,
    pub stdout: String,
    pub stderr: String,
}

impl Project {
    pub fn empty() -> Self {
        // The brackets and the space must not be taken for a glob or for two arguments.
        let root = TempDir::with_prefix("my [project] ").unwrap();
        let name = thread::current().name().unwrap().replace("::", "-");
        Self { root, name }
    }

    /// A manifest, and one C file that defines `answer`.
    pub fn with_manifest(manifest: impl AsRef<[u8]>) -> Self {
        let project = Self::empty();
        project.write("Scylla.toml", manifest);
        project.write("c/answer.c", ANSWER_C);
        project
    }

    /// A whole crate that prints `demo::answer()`. `more_toml` continues its `[dependencies]`.
    pub fn with_crate(more_toml: &str) -> Self {
        let project = Self::with_manifest(MANIFEST);
        project.write_package("", &project.name, more_toml);
        project.copy_lock_file("");
        project.write(
            "src/main.rs",
            "#![forbid(unsafe_code)]\n#![deny(warnings)]\n\
             scylla_macros::include_scylla!(pub(crate) demo);\n\
             fn main() { print!(\"{}\", demo::answer()); }\n",
        );
        project
    }

    pub fn write_package(&self, folder: &str, name: &str, more_toml: &str) {
        let (build, macros) = (
            checkout().join("scylla-build"),
            checkout().join("scylla-macros"),
        );
        let cargo_toml = format!(
            "[package]\nname = \"{name}\"\nedition = \"2021\"\n\
             [build-dependencies]\nscylla-build = {{ path = {build:?} }}\n\
             [dependencies]\nscylla-macros = {{ path = {macros:?} }}\n{more_toml}"
        );
        let folder = Path::new(folder);
        self.write(folder.join("Cargo.toml"), cargo_toml);
        self.write(
            folder.join("build.rs"),
            "fn main() { scylla_build::build(); }",
        );
    }

    /// Sets it in build.rs. If Cargo saw `LIBCLANG_PATH` change, it would compile Scylla again.
    pub fn set_libclang_path(&self, folder: &str) {
        let set = format!(
            "std::env::set_var(\"LIBCLANG_PATH\", {:?});",
            self.path(folder)
        );
        self.write(
            "build.rs",
            format!("fn main() {{ {set} scylla_build::build(); }}"),
        );
    }

    /// Makes Cargo pick the versions that the checkout has downloaded.
    pub fn copy_lock_file(&self, folder: &str) {
        let lock = fs::read(checkout().join("Cargo.lock")).unwrap();
        self.write(Path::new(folder).join("Cargo.lock"), lock);
    }

    pub fn path(&self, relative: impl AsRef<Path>) -> PathBuf {
        self.root.path().join(relative)
    }

    pub fn write(&self, relative: impl AsRef<Path>, contents: impl AsRef<[u8]>) {
        let path = self.path(relative);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    pub fn builder(&self) -> Builder {
        let builder = Builder::new().manifest(self.path("Scylla.toml"));
        builder.out_dir(self.path("out")).cargo_directives(false)
    }

    /// The errors of a build that must fail, with the project's folder shown as `<project>`.
    pub fn errors(&self) -> String {
        let errors = self.builder().build().unwrap_err().to_string();
        errors.replace(self.root.path().to_str().unwrap(), "<project>")
    }

    /// Every module that a build has written for the library `demo`.
    pub fn rust(&self) -> String {
        let entries = fs::read_dir(self.path("out/demo")).unwrap();
        let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
        paths.sort();
        let read = |path| fs::read_to_string(path).unwrap();
        paths.iter().map(read).collect()
    }

    /// Runs, in `folder`, the program that the environment variable names, or else its default.
    pub fn tool(&self, variable: &str, folder: &str) -> Command {
        let program = env::var_os(variable).unwrap_or(variable.to_lowercase().into());
        let mut command = Command::new(program);
        command.current_dir(self.path(folder));
        command
    }

    /// Each library defines `run`. Builds it as C and as Rust, and compares the results.
    #[track_caller]
    pub fn assert_agrees_with_c(&self) {
        let comparison = Comparison {
            harness: HARNESS.into(),
            folder: self.path("compared"),
            profiles: vec![Profile::Debug],
            seeds: 8,
            time_limit: Duration::from_secs(60),
        };
        let programs = Program::all_in_manifest(&self.path("Scylla.toml")).unwrap();
        for (program, outcome) in programs.iter().zip(comparison.run(&programs).unwrap()) {
            if let Err(reason) = outcome.check(program) {
                panic!("{}: {reason}", program.name);
            }
        }
    }

    /// All projects share a target folder, so that Scylla is compiled once.
    pub fn cargo(&self, folder: &str) -> Command {
        let mut command = self.tool("CARGO", folder);
        command.env("CARGO_TARGET_DIR", target_folder().join("outside"));
        command
            .env("CARGO_INCREMENTAL", "0")
            .env("CARGO_TERM_COLOR", "never");
        command
    }

    pub fn cargo_run(&self) -> Run {
        Run::of(self.cargo("").args(["run", "--verbose"]))
    }
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        Self {
            succeeded: output.status.success(),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }

    #[track_caller]
    pub fn assert_prints(&self, expected: &str) -> &Self {
        assert!(self.succeeded, "{}", self.stderr);
        assert_eq!(self.stdout.trim(), expected);
        self
    }

    #[track_caller]
    pub fn assert_fails_with(&self, parts: &[&str]) {
        assert!(!self.succeeded, "{}", self.stderr);
        assert_contains(&self.stderr, parts);
    }
}

#[track_caller]
pub fn assert_contains(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is not in:\n{text}");
    }
}
