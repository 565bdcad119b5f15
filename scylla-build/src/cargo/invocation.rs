//! The `cargo` command that runs our build script. Cargo tells a dependency nothing about the
//! workspace that it is built for, so we read its command line.

use std::ffi::OsString;
use std::path::PathBuf;

use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System, UpdateKind};

use super::package;

pub struct Invocation {
    /// Where Cargo looks for its configuration.
    pub folder: PathBuf,
    /// Up to any `--`.
    arguments: Vec<String>,
}

impl Invocation {
    pub fn of_parent() -> Option<Self> {
        let mut system = System::new().ok()?;
        let details = ProcessRefreshKind::nothing()
            .with_cmd(UpdateKind::Always)
            .with_cwd(UpdateKind::Always);
        let own = sysinfo::get_current_pid().ok()?;
        system.refresh_processes_specifics(ProcessesToUpdate::Some(&[own]), false, details);
        let parent = system.process(own)?.parent()?;
        system.refresh_processes_specifics(ProcessesToUpdate::Some(&[parent]), false, details);
        let parent = system.process(parent)?;
        Some(Self::new(parent.cwd()?.into(), parent.cmd().get(1..)?))
    }

    fn new(folder: PathBuf, arguments: &[OsString]) -> Self {
        let arguments = arguments.iter().map(|it| it.to_string_lossy().into_owned());
        let arguments = arguments.take_while(|it| it != "--").collect();
        Self { folder, arguments }
    }

    /// The `Cargo.toml` that it started from, unless it installs a crate that it has fetched.
    pub fn cargo_toml(&self) -> Option<PathBuf> {
        if self.subcommand() == Some("install") {
            return Some(
                self.folder
                    .join(self.values("--path").next()?)
                    .join("Cargo.toml"),
            );
        }
        match self.values("--manifest-path").next() {
            Some(path) => Some(self.folder.join(path)),
            None => package::enclosing(&self.folder),
        }
    }

    /// Whether it builds the package outside any workspace, or with no lock file but the package's.
    pub fn leaves_versions_to(&self, package: &str) -> bool {
        let has = |word| {
            self.arguments
                .iter()
                .any(|it| it.split('@').next() == Some(word))
        };
        match self.subcommand() {
            Some("package" | "publish") => true,
            Some("install") => has(package) || !(has("--locked") || has("--frozen")),
            _ => false,
        }
    }

    /// The options that another Cargo needs to be configured like it.
    pub fn configuration(&self) -> Vec<String> {
        let settings = self.values("--config");
        settings.map(|it| format!("--config={it}")).collect()
    }

    fn subcommand(&self) -> Option<&str> {
        let mut words = self.arguments.iter().map(String::as_str);
        words.find(|it| !it.starts_with(['-', '+']))
    }

    fn values(&self, option: &str) -> impl Iterator<Item = &str> {
        let arguments = self.arguments.iter().enumerate();
        arguments.filter_map(move |(at, argument)| match argument.strip_prefix(option)? {
            "" => self.arguments.get(at + 1).map(String::as_str),
            joined => joined.strip_prefix('='),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_command_line_names_the_workspace() {
        let here = PathBuf::from(env!("CARGO_MANIFEST_DIR"));
        for (words, expected) in [
            ("build -p install", Some("Cargo.toml")),
            ("run -- --manifest-path a/Cargo.toml", Some("Cargo.toml")),
            ("test --manifest-path a/Cargo.toml", Some("a/Cargo.toml")),
            ("check --manifest-path=a/Cargo.toml", Some("a/Cargo.toml")),
            ("-v install --locked --path a", Some("a/Cargo.toml")),
            ("install --locked fetched", None),
        ] {
            let arguments: Vec<_> = words.split(' ').map(OsString::from).collect();
            let found = Invocation::new(here.clone(), &arguments).cargo_toml();
            assert_eq!(found, expected.map(|it| here.join(it)), "{words}");
        }
    }
}
