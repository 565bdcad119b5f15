//! The features and target `cfg`s of a build, which the manifest's conditions test.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use super::{environment, tool};
use crate::diagnostic::Diagnostic;

pub struct Configuration<'a> {
    target: Option<&'a str>,
    features: BTreeSet<String>,
    rustflags: Vec<String>,
    /// Outside a build script rustc is asked, at most once.
    printed: OnceCell<Result<String, String>>,
}

impl<'a> Configuration<'a> {
    /// With the features that Cargo has told a build script of, and elsewhere with none.
    pub fn new(target: Option<&'a str>) -> Self {
        let features = environment::text("CARGO_CFG_FEATURE").unwrap_or_default();
        Self::with_features(
            target,
            features.split_terminator(',').map(String::from).collect(),
        )
    }

    pub fn with_features(target: Option<&'a str>, features: BTreeSet<String>) -> Self {
        Self {
            target,
            features,
            rustflags: Vec::new(),
            printed: OnceCell::new(),
        }
    }

    /// Those that Cargo would give rustc, since they can change the target's `cfg`s.
    #[cfg(feature = "command")]
    pub fn with_rustflags(self, rustflags: Vec<String>) -> Self {
        Self { rustflags, ..self }
    }

    pub fn target(&self) -> Option<&'a str> {
        self.target
    }

    /// Whether `cfg(name)` or `cfg(name = "value")` holds.
    pub fn is_set(&self, name: &str, value: Option<&str>) -> Result<bool, Diagnostic> {
        if let ("feature", Some(feature)) = (name, value) {
            return Ok(self.features.contains(feature));
        }
        let value = value.unwrap_or_default().to_owned();
        Ok(self.values(name)?.contains(&value))
    }

    /// A bare name that is set, such as `unix`, has one empty value.
    pub fn values(&self, name: &str) -> Result<Vec<String>, Diagnostic> {
        let is_cargos_target = environment::text("TARGET").as_deref() == self.target;
        // The profile is Cargo's, whatever the target.
        if is_build_script() && (is_cargos_target || name == "debug_assertions") {
            return Ok(told_by_cargo(name));
        }
        let target = self.target.map(|it| format!("--target={it}"));
        let options = target.iter().chain(&self.rustflags);
        let printed = self.printed.get_or_init(|| ask_rustc("cfg", options));
        let printed = printed.as_ref().map_err(|error| {
            let help = "use a target that `rustc --print target-list` names";
            Diagnostic::error("rustc cannot say what the target is like", help).note(error)
        })?;
        let mut values = Vec::new();
        for line in printed.lines() {
            let (key, value) = line.split_once('=').unwrap_or((line, ""));
            if key == name {
                values.push(value.trim_matches('"').to_owned());
            }
        }
        Ok(values)
    }
}

pub fn is_build_script() -> bool {
    environment::is_set("CARGO_CFG_TARGET_ARCH")
}

fn told_by_cargo(name: &str) -> Vec<String> {
    let variable = format!("CARGO_CFG_{}", name.to_uppercase());
    if !environment::is_set(&variable) {
        return Vec::new();
    }
    let values = environment::text(&variable).unwrap_or_default();
    values.split(',').map(String::from).collect()
}

/// The triple of this machine. Outside a build script, Cargo does not say.
pub fn host() -> Result<String, String> {
    environment::text("HOST").map_or_else(|| ask_rustc("host-tuple", []), Ok)
}

fn ask_rustc<'a>(
    topic: &str,
    options: impl IntoIterator<Item = &'a String>,
) -> Result<String, String> {
    tool::ask(
        tool::command("rustc")
            .args(["--print", topic])
            .args(options),
    )
}
