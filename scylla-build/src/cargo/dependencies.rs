//! Where Cargo keeps the dependencies of the user's package, for `dep:` paths.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use cargo_metadata::Metadata;

use super::invocation::Invocation;
use super::metadata::{self, Dependency};
use super::{configuration, environment, package};
use crate::diagnostic::Diagnostic;
use crate::files::identity;

const WORKSPACE_VARIABLE: &str = "SCYLLA_WORKSPACE";

pub struct Dependencies {
    /// By the name that `Cargo.toml` gives each.
    by_name: BTreeMap<String, Dependency>,
    lock: Lock,
    /// The files that decide which version that is.
    pub decided_by: Vec<PathBuf>,
}

/// How sure we are that the versions are those of the lock file that Cargo builds with.
enum Lock {
    Known,
    /// Another workspace may use the same build folder, and Cargo would give it our output.
    KnownForNow,
    /// With what Cargo said of each workspace that it could not read.
    Unknown(Vec<String>),
}

impl Dependencies {
    pub fn names(&self) -> Vec<&String> {
        self.by_name.keys().collect()
    }

    /// `None` if there is no such dependency.
    pub fn folder(&self, name: &str) -> Option<Result<PathBuf, Diagnostic>> {
        let dependency = self.by_name.get(name)?;
        match &self.lock {
            _ if dependency.is_pinned => {}
            Lock::Known => {}
            // Reading it makes Cargo ask again when it runs somewhere else.
            Lock::KnownForNow => drop(environment::var("PWD")),
            Lock::Unknown(complaints) => {
                let mut error = Diagnostic::error(
                    format!("cannot tell which version of `{name}` this build has locked"),
                    format!(
                        "set {WORKSPACE_VARIABLE} to the folder of the workspace that is being built,\n\
                         or pin the dependency in Cargo.toml, as in version = \"={}\"",
                        dependency.version
                    ),
                );
                error.notes.clone_from(complaints);
                return Some(Err(error));
            }
        }
        Some(Ok(dependency.folder.clone()))
    }
}

/// Never changes a `Cargo.lock` of the user's. The error is Cargo's own.
pub fn locate(cargo_toml: &Path, out_dir: &Path) -> Result<Dependencies, String> {
    let is_being_built = configuration::is_build_script()
        && package::current().is_some_and(|it| identity(&it) == identity(cargo_toml));
    let invocation = is_being_built.then(Invocation::of_parent).flatten();
    let settings = invocation.iter().flat_map(Invocation::configuration);
    let locked: Vec<String> = settings.chain(["--locked".into()]).collect();

    let mut complaints = Vec::new();
    for (root, folder) in building_workspaces(invocation.as_ref(), out_dir) {
        match metadata::query(&root, &folder, &locked) {
            Ok(metadata) => {
                let is_member = metadata::package(&metadata, cargo_toml)
                    .is_some_and(|it| metadata.workspace_members.contains(&it.id));
                let lock = match is_member || out_dir.starts_with(&metadata.workspace_root) {
                    true => Lock::Known,
                    false => Lock::KnownForNow,
                };
                if let Some(found) = dependencies_of(cargo_toml, &metadata, lock) {
                    return Ok(found);
                }
            }
            Err(complaint) => complaints.push(complaint),
        }
    }

    let name = package::name(cargo_toml);
    let name = name.ok_or_else(|| format!("{} is not a package", cargo_toml.display()))?;
    let lock = match !is_being_built || invocation.is_some_and(|it| it.leaves_versions_to(&name)) {
        true => Lock::Known,
        false => Lock::Unknown(complaints),
    };
    let folder = cargo_toml.parent().unwrap_or(cargo_toml);
    let metadata = match metadata::query(cargo_toml, folder, &["--locked".into()]) {
        Ok(metadata) => metadata,
        Err(_) => metadata::query(&write_stand_in(cargo_toml, &name, out_dir)?, folder, &[])?,
    };
    dependencies_of(cargo_toml, &metadata, lock)
        .ok_or_else(|| format!("`{name}` has no library, and no Cargo.lock that is up to date"))
}

/// When the package is someone's dependency, their lock file decides. These may be theirs, the
/// likeliest first: each is a `Cargo.toml`, and the folder to run Cargo in.
fn building_workspaces(invocation: Option<&Invocation>, out_dir: &Path) -> Vec<(PathBuf, PathBuf)> {
    let rooted_at = |folder: &Path| (folder.join("Cargo.toml"), folder.to_owned());
    if let Some(folder) = environment::var(WORKSPACE_VARIABLE) {
        return vec![rooted_at(Path::new(&folder))];
    }
    let invoked = invocation.and_then(|it| Some((it.cargo_toml()?, it.folder.clone())));
    // An alias may hide `--manifest-path`, and a target folder is usually beside its lock file.
    let is_root = |it: &&Path| it.join("Cargo.lock").is_file() && it.join("Cargo.toml").is_file();
    let around = out_dir.ancestors().find(is_root).map(rooted_at);
    let mut workspaces: Vec<_> = invoked.into_iter().chain(around).collect();
    workspaces.dedup();
    workspaces
}

/// A workspace of our own that depends on the package: Cargo may write its lock file, and does
/// not resolve the package's dev-dependencies.
fn write_stand_in(cargo_toml: &Path, name: &str, out_dir: &Path) -> Result<PathBuf, String> {
    let package_folder = cargo_toml.parent().unwrap_or(cargo_toml);
    let path = package_folder.to_string_lossy().into_owned();
    let features = package::features(cargo_toml).unwrap_or_default();
    let mut table = toml::toml! {
        [workspace]
        [package]
        name = "scylla-stand-in"
        edition = "2021"
        [lib]
        path = "unused.rs"
    };
    let dependency = toml::toml! {
        path = path
        features = features
    };
    let dependencies = toml::Table::from_iter([(name.to_owned(), dependency.into())]);
    table.insert("dependencies".into(), dependencies.into());

    let folder = out_dir.join("cargo-metadata");
    let write = || {
        fs::create_dir_all(&folder)?;
        let mut above = package_folder.ancestors();
        let lock = above.find_map(|it| fs::read(it.join("Cargo.lock")).ok());
        // An empty one is valid, and replaces whatever an interrupted build has left.
        fs::write(folder.join("Cargo.lock"), lock.unwrap_or_default())?;
        fs::write(folder.join("Cargo.toml"), table.to_string())
    };
    write().map_err(|error| format!("cannot write to {}: {error}", folder.display()))?;
    Ok(folder.join("Cargo.toml"))
}

fn dependencies_of(cargo_toml: &Path, metadata: &Metadata, lock: Lock) -> Option<Dependencies> {
    let lock_file = metadata.workspace_root.join("Cargo.lock");
    Some(Dependencies {
        by_name: metadata::dependencies(metadata, metadata::package(metadata, cargo_toml)?),
        lock,
        decided_by: vec![cargo_toml.to_owned(), lock_file.into()],
    })
}
