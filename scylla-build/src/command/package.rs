//! The crate that the command works on, as Cargo sees it.

use std::collections::BTreeSet;
use std::env;
use std::path::{Path, PathBuf};

use cargo_metadata::{MetadataCommand, Target};

use super::arguments::Build;
use super::cargo_config::CargoConfig;
use crate::cargo::{metadata, package};
use crate::diagnostic::Diagnostic;
use crate::manifest::names;

pub struct Package {
    pub folder: PathBuf,
    /// A folder of our own in Cargo's target folder.
    pub scratch: PathBuf,
    pub lock_file: PathBuf,
    pub configuration: CargoConfig,
    described: cargo_metadata::Package,
}

impl Package {
    pub fn find(cargo_toml: Option<&Path>) -> Result<Self, Diagnostic> {
        let closest = || package::enclosing(&env::current_dir().ok()?);
        let cargo_toml = cargo_toml
            .map(Path::to_owned)
            .or_else(closest)
            .ok_or_else(|| {
                Diagnostic::error(
                    "there is no Cargo.toml in this folder or above it",
                    "go to your crate, or make one with `cargo new`",
                )
            })?;
        let unreadable = |error: String| {
            let message = format!("Cargo cannot read {}", cargo_toml.display());
            Diagnostic::error(
                message,
                "correct it, or name another with `--manifest-path`",
            )
            .note(error.trim())
        };
        let mut query = MetadataCommand::new();
        let metadata = query.manifest_path(&cargo_toml).no_deps().exec();
        let metadata = metadata.map_err(|error| unreadable(error.to_string()))?;
        let described = metadata::package(&metadata, &cargo_toml).ok_or_else(|| {
            Diagnostic::error(
                format!("{} is a workspace, not a crate", cargo_toml.display()),
                "go to one of its members, or name one with `--manifest-path`",
            )
        })?;
        let folder = PathBuf::from(described.manifest_path.with_file_name(""));
        let folder: PathBuf = folder.components().collect();
        let scratch = metadata.target_directory.join("scylla");
        Ok(Self {
            folder,
            scratch: scratch.join(&*described.name).into(),
            lock_file: metadata.workspace_root.join("Cargo.lock").into(),
            configuration: CargoConfig::load()?,
            described: described.clone(),
        })
    }

    pub fn name(&self) -> &str {
        &self.described.name
    }

    pub fn cargo_toml(&self) -> &Path {
        self.described.manifest_path.as_std_path()
    }

    /// The keys in `Cargo.toml` that may stand for a dependency.
    pub fn aliases(&self, dependency: &str) -> Vec<String> {
        let declared = self.described.dependencies.iter();
        let renamed = declared.filter(|it| it.name == dependency);
        let renamed = renamed.filter_map(|it| it.rename.clone());
        renamed.chain([dependency.to_owned()]).collect()
    }

    pub fn build_script(&self) -> Option<&Path> {
        self.root_of(Target::is_custom_build)
    }

    /// The top file of the library, or else of the first program.
    pub fn main_root(&self) -> Option<&Path> {
        let is_library = |it: &Target| {
            !(it.is_bin()
                || it.is_test()
                || it.is_example()
                || it.is_bench()
                || it.is_custom_build())
        };
        self.root_of(is_library).or(self.root_of(Target::is_bin))
    }

    /// The top file of every target.
    pub fn roots(&self) -> impl Iterator<Item = &Path> {
        (self.described.targets.iter()).map(|it| it.src_path.as_std_path())
    }

    fn root_of(&self, is_it: impl Fn(&Target) -> bool) -> Option<&Path> {
        let target = self.described.targets.iter().find(|it| is_it(it))?;
        Some(target.src_path.as_std_path())
    }

    /// Those that the arguments name, and all that they turn on.
    pub fn features(&self, build: &Build) -> Result<BTreeSet<String>, Diagnostic> {
        let declared = &self.described.features;
        let named = build.features.iter().flat_map(|it| it.split([',', ' ']));
        let mut pending: Vec<&str> = named.filter(|it| !it.is_empty()).collect();
        if let Some(unknown) = pending.iter().find(|it| !declared.contains_key(**it)) {
            let known: Vec<_> = declared.keys().collect();
            let help = match known.is_empty() {
                true => "declare it under [features] in Cargo.toml".into(),
                false => names::suggest(unknown, &known, "its features are"),
            };
            let message = format!("`{}` has no feature `{unknown}`", self.name());
            return Err(Diagnostic::error(message, help));
        }
        pending.extend(
            declared
                .keys()
                .filter(|_| build.all_features)
                .map(String::as_str),
        );
        pending.extend((!build.no_default_features).then_some("default"));
        let mut enabled = BTreeSet::new();
        while let Some(entry) = pending.pop() {
            // `dependency/feature` also turns on the feature that is named after the dependency.
            let name = entry.split('/').next().unwrap_or(entry);
            if let Some(implied) = declared.get(name)
                && enabled.insert(name.to_owned())
            {
                pending.extend(implied.iter().map(String::as_str));
            }
        }
        Ok(enabled)
    }
}
