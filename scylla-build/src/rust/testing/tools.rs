//! Runs rustc, rustdoc and rustfmt on printed code.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

/// A source file in a folder of its own, which stays behind only if the test fails.
pub struct Scratch {
    folder: TempDir,
}

impl Scratch {
    pub fn new(source: &str) -> Scratch {
        let folder = TempDir::with_prefix("scylla-rust-").unwrap();
        let scratch = Scratch { folder };
        fs::write(scratch.file("main.rs"), source).unwrap();
        scratch
    }

    fn file(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Runs a tool on the file, and returns what it prints.
    fn run(&self, tool: &str, arguments: &[&str]) -> String {
        let mut command = Command::new(tool);
        self.finish(command.args(arguments).arg(self.file("main.rs")))
    }

    pub fn compile(&self, edition: &str, arguments: &[&str]) {
        let folder = self.folder.path().to_str().unwrap();
        let common = ["--edition", edition, "-Dwarnings", "--out-dir", folder];
        self.run("rustc", &[&common, arguments].concat());
    }

    /// Compiles the file and returns what the program prints.
    pub fn execute(&self) -> String {
        self.compile("2024", &["-Coverflow-checks=off"]);
        self.finish(&mut Command::new(self.file("main")))
    }

    /// Does not use `--check`, whose memory grows with the square of the file's length.
    pub fn assert_formatted(&self) {
        let (ours, theirs) = (self.file("main.rs"), self.file("formatted.rs"));
        let mut command = Command::new("rustfmt");
        command
            .args(["--edition", "2024"])
            .stdin(fs::File::open(&ours).unwrap());
        let formatted = self.finish(&mut command);
        fs::write(&theirs, &formatted).unwrap();
        let is_unchanged = formatted == fs::read_to_string(&ours).unwrap();
        assert!(
            is_unchanged,
            "{} differs from {}",
            ours.display(),
            theirs.display()
        );
    }

    pub fn assert_documents(&self) -> String {
        let folder = self.folder.path().to_str().unwrap();
        self.run("rustdoc", &["-Dwarnings", "--out-dir", folder]);
        self.run("rustdoc", &["--test"])
    }

    fn finish(&self, command: &mut Command) -> String {
        let output = command.output().unwrap();
        let printed = String::from_utf8_lossy(&output.stdout).into_owned();
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{command:?}\n{printed}{errors}");
        printed
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        self.folder.disable_cleanup(std::thread::panicking());
    }
}
