//! The user's `Cargo.toml`.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::Value;

use super::environment;

/// The parts that we read.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
struct CargoToml {
    package: Option<Named>,
    features: BTreeMap<String, Vec<String>>,
    dependencies: BTreeMap<String, Value>,
    #[serde(alias = "dev_dependencies")]
    dev_dependencies: BTreeMap<String, Value>,
    #[serde(alias = "build_dependencies")]
    build_dependencies: BTreeMap<String, Value>,
    /// Each has only dependencies.
    target: BTreeMap<String, CargoToml>,
    lints: Lints,
    workspace: Option<Box<CargoToml>>,
}

#[derive(Deserialize)]
struct Named {
    /// The `[workspace.package]` table has none.
    name: Option<String>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Lints {
    workspace: bool,
    rust: BTreeMap<String, Value>,
}

impl CargoToml {
    fn read(path: &Path) -> Option<Self> {
        toml::from_str(&fs::read_to_string(path).ok()?).ok()
    }

    fn for_each_target(&self) -> impl Iterator<Item = &Self> {
        self.target.values().chain([self])
    }

    /// A library may be included by tests alone.
    fn can_use(&self, name: &str) -> bool {
        self.for_each_target()
            .any(|it| it.dependencies.contains_key(name) || it.dev_dependencies.contains_key(name))
    }

    /// An optional dependency is one too, unless a feature names it with `dep:`.
    fn features(&self) -> Vec<String> {
        let is_hidden = |name: &str| {
            let mut entries = self.features.values().flatten();
            entries.any(|it| it.strip_prefix("dep:") == Some(name))
        };
        let optional = (self.for_each_target())
            .flat_map(|it| it.dependencies.iter().chain(&it.build_dependencies))
            .filter(|(name, it)| it.get("optional") == Some(&true.into()) && !is_hidden(name));
        let names = self.features.keys().chain(optional.map(|(name, _)| name));
        names.cloned().collect()
    }
}

/// The `Cargo.toml` of the package whose build script, test or program is running.
pub fn current() -> Option<PathBuf> {
    environment::var("CARGO_MANIFEST_DIR").map(|folder| Path::new(&folder).join("Cargo.toml"))
}

/// The `Cargo.toml` in `folder`, or the closest above it.
pub fn enclosing(folder: &Path) -> Option<PathBuf> {
    let mut candidates = folder.ancestors().map(|folder| folder.join("Cargo.toml"));
    candidates.find(|candidate| candidate.is_file())
}

pub fn name(cargo_toml: &Path) -> Option<String> {
    CargoToml::read(cargo_toml)?.package?.name
}

/// True only if we can tell that no code of the package can use the crate.
pub fn lacks_dependency(cargo_toml: &Path, name: &str) -> bool {
    CargoToml::read(cargo_toml).is_some_and(|it| !it.can_use(name))
}

pub fn features(cargo_toml: &Path) -> Option<Vec<String>> {
    Some(CargoToml::read(cargo_toml)?.features())
}

/// The `check-cfg` list of its `unexpected_cfgs` lint, which declares the crate's own `cfg`s.
pub fn declared_cfgs(cargo_toml: &Path) -> Option<Vec<String>> {
    let mut lints = CargoToml::read(cargo_toml)?.lints;
    if lints.workspace {
        let mut above = cargo_toml.ancestors().skip(1);
        lints = above
            .find_map(|it| CargoToml::read(&it.join("Cargo.toml"))?.workspace)?
            .lints;
    }
    let list = lints.rust.get("unexpected_cfgs")?.get("check-cfg")?;
    list.clone().try_into().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> CargoToml {
        toml::from_str(text).unwrap()
    }

    #[test]
    fn only_some_dependencies_are_features() {
        let text = "features.fast = ['dep:hidden']\n[dependencies]\nalways = '1'\n\
                    hidden.optional = true\nsometimes.optional = true";
        assert_eq!(parse(text).features(), ["fast", "sometimes"]);
    }

    #[test]
    fn finds_a_dependency_however_it_is_written() {
        for text in [
            "[dependencies]\nbytemuck = '1'",
            "[dependencies.bytemuck]\nworkspace = true",
            "[target.'cfg(unix)'.dependencies]\nbytemuck = '1'",
        ] {
            assert!(parse(text).can_use("bytemuck"), "{text}");
        }
    }

    #[test]
    fn a_build_dependency_is_not_enough() {
        let text = "[build-dependencies]\nbytemuck = '1'";
        assert!(!parse(text).can_use("bytemuck"));
    }
}
