//! What Cargo tells a build script, and what it does with the answer.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

use crate::rust_side::{Profile, rustc};
use crate::{Result, process};

/// The harness's command that is `fn main() { scylla_build::build(); }`.
pub const WORKER_COMMAND: &str = "build-script";

pub struct BuildScript<'a> {
    pub harness: &'a Path,
    pub package: &'a Path,
    pub out_dir: &'a Path,
    pub profile: Profile,
    pub rustflags: &'a [String],
}

impl BuildScript<'_> {
    pub fn command(&self) -> Result<Command> {
        let is_release = self.profile == Profile::Release;
        let opt_level = if is_release { "3" } else { "0" };
        let mut ask = rustc();
        ask.args(["--print=host-tuple", "--print=cfg"]);
        ask.arg(format!("-Copt-level={opt_level}"));
        let printed = String::from_utf8(process::output(ask.args(self.rustflags))?)?;
        let (host, options) = printed.split_once('\n').ok_or("rustc names no host")?;

        let mut command = Command::new(self.harness);
        command.arg(WORKER_COMMAND).current_dir(self.package);
        command.env("CARGO_MANIFEST_DIR", self.package);
        command.env("OUT_DIR", self.out_dir);
        command.env("HOST", host).env("TARGET", host);
        command.env("OPT_LEVEL", opt_level);
        command.env("PROFILE", self.profile.to_string());
        command.env("DEBUG", (!is_release).to_string());
        command.env("CARGO_ENCODED_RUSTFLAGS", self.rustflags.join("\x1f"));
        let mut values = BTreeMap::from([("feature", Vec::new())]);
        for option in options.lines() {
            let (key, value) = option.split_once('=').unwrap_or((option, ""));
            values.entry(key).or_default().push(value.trim_matches('"'));
        }
        for (key, values) in values {
            let name = format!("CARGO_CFG_{}", key.to_uppercase());
            command.env(name, values.join(","));
        }
        Ok(command)
    }

    pub fn obey(&self, directives: &str, rustc: &mut Command) {
        rustc.env("OUT_DIR", self.out_dir);
        for (key, value) in directives.lines().filter_map(|it| it.split_once('=')) {
            match (key, value.split_once('=')) {
                ("cargo::rustc-env", Some((name, value))) => rustc.env(name, value),
                ("cargo::rustc-link-search", _) => rustc.args(["-L", value]),
                ("cargo::rustc-link-lib", _) => rustc.args(["-l", value]),
                ("cargo::rustc-link-arg", _) => rustc.arg(format!("-Clink-arg={value}")),
                _ => continue,
            };
        }
    }
}
