//! Runs rustc, rustdoc and rustfmt on printed code.

use std::path::PathBuf;
use std::process::{self, Command};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{env, fs};

/// A source file in a folder of its own, which stays behind only if the test fails.
pub struct Scratch {
    folder: PathBuf,
}

impl Scratch {
    pub fn new(source: &str) -> Scratch {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let number = COUNT.fetch_add(1, Ordering::Relaxed);
        let folder = env::temp_dir().join(format!("scylla-rust-{}-{number}", process::id()));
        fs::create_dir_all(&folder).unwrap();
        fs::write(folder.join("main.rs"), source).unwrap();
        Scratch { folder }
    }

    /// Runs a tool on the file, and returns what it prints.
    fn run(&self, tool: &str, arguments: &[&str]) -> String {
        let mut command = Command::new(tool);
        self.finish(command.args(arguments).arg(self.folder.join("main.rs")))
    }

    pub fn compile(&self, edition: &str, arguments: &[&str]) {
        let folder = self.folder.to_str().unwrap();
        let common = ["--edition", edition, "-Dwarnings", "--out-dir", folder];
        self.run("rustc", &[&common, arguments].concat());
    }

    /// Compiles the file and returns what the program prints.
    pub fn execute(&self) -> String {
        self.compile("2024", &["-Coverflow-checks=off"]);
        self.finish(&mut Command::new(self.folder.join("main")))
    }

    /// Does not use `--check`, whose memory grows with the square of the file's length.
    pub fn assert_formatted(&self) {
        let (ours, theirs) = (
            self.folder.join("main.rs"),
            self.folder.join("formatted.rs"),
        );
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
        let folder = self.folder.to_str().unwrap();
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
        if !std::thread::panicking() {
            fs::remove_dir_all(&self.folder).unwrap();
        }
    }
}
