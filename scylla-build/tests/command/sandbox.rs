//! A user's crate, and what commands do in it.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, thread};

use serde_json::Value;
use tempfile::TempDir;

pub const COMMAND: &str = env!("CARGO_BIN_EXE_cargo-scylla");
pub const ANSWER: &str = "int answer(void) { return 42; }\n";
const MANIFEST: &str = "[library.demo]\nsources = [\"c/*.c\"]\n";

pub fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

pub struct Sandbox(TempDir);

pub struct Run {
    code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn empty() -> Self {
        // The brackets and the space must not be taken for a glob or for two arguments.
        Self(TempDir::with_prefix("my [crate] ").unwrap())
    }

    /// A program that knows nothing of Scylla. It has the test's name, so no two clash.
    pub fn plain() -> Self {
        let name = thread::current().name().unwrap().replace("::", "-");
        let sandbox = Self::empty();
        sandbox.write(
            "Cargo.toml",
            &format!("[package]\nname = \"{name}\"\nedition = \"2021\"\n"),
        );
        sandbox.write("src/main.rs", "fn main() {}\n");
        sandbox
    }

    /// Enough for the commands that never build the crate. `more` continues the library's table.
    pub fn with_c(c: &str, more: &str) -> Self {
        let sandbox = Self::plain();
        sandbox.write("c/demo.c", c);
        sandbox.write("Scylla.toml", &format!("{MANIFEST}{more}"));
        sandbox
    }

    /// A crate that `init` has set up, and that prints `demo::answer()`.
    pub fn initialised(c: &str) -> Self {
        let sandbox = Self::plain();
        sandbox.write("c/demo.c", c);
        sandbox.write(
            "src/main.rs",
            "fn main() { print!(\"{}\", demo::answer()); }\n",
        );
        sandbox.scylla("init c --name demo").exits(0);
        sandbox.pin_versions("");
        sandbox
    }

    /// Makes Cargo pick the versions that the checkout has downloaded.
    pub fn pin_versions(&self, folder: &str) {
        fs::copy(
            checkout().join("Cargo.lock"),
            self.path(folder).join("Cargo.lock"),
        )
        .unwrap();
    }

    pub fn path(&self, relative: &str) -> PathBuf {
        self.0.path().join(relative)
    }

    pub fn read(&self, relative: &str) -> String {
        fs::read_to_string(self.path(relative)).unwrap()
    }

    pub fn write(&self, relative: &str, text: &str) {
        fs::create_dir_all(self.path(relative).parent().unwrap()).unwrap();
        fs::write(self.path(relative), text).unwrap();
    }

    pub fn append(&self, relative: &str, text: &str) {
        self.write(relative, &(self.read(relative) + text));
    }

    /// Every file with its contents, and every folder.
    pub fn snapshot(&self) -> Vec<(PathBuf, Option<String>)> {
        let pattern = glob::Pattern::escape(self.0.path().to_str().unwrap()) + "/**/*";
        let files = glob::glob(&pattern).unwrap().flatten();
        let entry = |path: PathBuf| {
            let text = fs::read(&path).map(|it| String::from_utf8_lossy(&it).into_owned());
            (path.strip_prefix(self.0.path()).unwrap().into(), text.ok())
        };
        files.map(entry).collect()
    }

    pub fn copy(&self) -> Self {
        let copy = Self::empty();
        for (path, text) in self.snapshot() {
            if let Some(text) = text {
                copy.write(path.to_str().unwrap(), &text);
            }
        }
        copy
    }

    /// Shares a target folder with the other tests from outside, so that Scylla is compiled once.
    pub fn command(&self, program: &str, words: &str) -> Command {
        let mut command = Command::new(program);
        let target = Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("outside");
        command
            .args(words.split_whitespace())
            .current_dir(self.path(""));
        command
            .env("CARGO_TARGET_DIR", target)
            .env("CARGO_INCREMENTAL", "0");
        command
            .env("CARGO_TERM_COLOR", "never")
            .env_remove("CLICOLOR_FORCE");
        command
    }

    pub fn scylla(&self, words: &str) -> Run {
        Run::of(&mut self.command(COMMAND, &format!("scylla {words}")))
    }

    pub fn cargo(&self, words: &str) -> Run {
        Run::of(&mut self.command(env!("CARGO"), words))
    }

    /// Rewrites build.rs so that it finds no libclang. If Cargo itself were given `LIBCLANG_PATH`,
    /// it would compile bindgen and Scylla again.
    pub fn hide_libclang(&self, is_hidden: bool) {
        let hide = if is_hidden {
            r#"std::env::set_var("LIBCLANG_PATH", "src");"#
        } else {
            ""
        };
        self.write(
            "build.rs",
            &format!("fn main() {{ {hide} scylla_build::build(); }}"),
        );
    }

    /// For a command that has to leave everything as it is.
    #[track_caller]
    pub fn scylla_changing_nothing(&self, words: &str) -> Run {
        let before = self.snapshot();
        let run = self.scylla(words);
        assert!(self.snapshot() == before, "{}{}", run.stdout, run.stderr);
        run
    }
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        Self {
            code: output.status.code(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}{}", self.stdout, self.stderr);
        self
    }

    /// On either stream.
    #[track_caller]
    pub fn says(self, parts: &[&str]) -> Self {
        assert_contains(&format!("{}{}", self.stdout, self.stderr), parts);
        self
    }

    #[track_caller]
    pub fn prints(self, expected: &str) -> Self {
        assert_eq!(self.stdout.trim(), expected, "{}", self.stderr);
        self.exits(0)
    }

    /// The objects with this `reason`. Every line has to be JSON.
    pub fn json(&self, reason: &str) -> Vec<Value> {
        let objects = self
            .stdout
            .lines()
            .map(|it| serde_json::from_str::<Value>(it).unwrap());
        objects.filter(|it| it["reason"] == reason).collect()
    }
}

#[track_caller]
pub fn assert_contains(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is not in:\n{text}");
    }
}
