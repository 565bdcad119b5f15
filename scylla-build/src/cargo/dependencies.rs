//! Where Cargo keeps the dependencies of the user's package, for `dep:` paths.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::metadata::Metadata;
use super::package;

pub struct Dependencies {
    /// By the name that `Cargo.toml` gives each.
    pub folders: BTreeMap<String, PathBuf>,
    /// The files that decide which version that is.
    pub decided_by: Vec<PathBuf>,
}

/// Never changes a `Cargo.lock` of the user's. The error is Cargo's own.
pub fn locate(cargo_toml: &Path, out_dir: &Path) -> Result<Dependencies, String> {
    let locked = |root: &Path| dependencies_of(cargo_toml, &query(root, root, &["--locked"]).ok()?);
    let dependents = building_workspace(cargo_toml, out_dir).and_then(|root| locked(&root));
    if let Some(found) = dependents.or_else(|| locked(cargo_toml)) {
        return Ok(found);
    }
    let stand_in = write_stand_in(cargo_toml, out_dir)?;
    let metadata = query(&stand_in, cargo_toml, &[])?;
    dependencies_of(cargo_toml, &metadata).ok_or_else(|| not_a_package(cargo_toml))
}

/// When the package is someone's dependency, their lock file decides, and Cargo does not tell us
/// where that is. Their target folder is usually beside it.
fn building_workspace(cargo_toml: &Path, out_dir: &Path) -> Option<PathBuf> {
    for folder in out_dir.ancestors() {
        let root = folder.join("Cargo.toml");
        if folder.join("Cargo.lock").is_file() && root.is_file() && root != cargo_toml {
            return Some(root);
        }
    }
    None
}

fn not_a_package(cargo_toml: &Path) -> String {
    format!("{} is not a package", cargo_toml.display())
}

/// Cargo is configured as it would be for `configured_as`.
fn query(root: &Path, configured_as: &Path, options: &[&str]) -> Result<Metadata, String> {
    let folder = configured_as.parent().unwrap_or(configured_as);
    // A dependency that is never built has not been downloaded before the first build.
    Metadata::query(root, folder, &[options, &["--offline"]].concat())
        .or_else(|_| Metadata::query(root, folder, options))
}

/// A workspace of our own that depends on the package: Cargo may write its lock file, and does
/// not resolve the package's dev-dependencies.
fn write_stand_in(cargo_toml: &Path, out_dir: &Path) -> Result<PathBuf, String> {
    let name = package::name(cargo_toml).ok_or_else(|| not_a_package(cargo_toml))?;
    let package_folder = cargo_toml.parent().unwrap_or(cargo_toml).to_string_lossy();
    let package_folder = package_folder.replace('\\', "\\\\").replace('"', "\\\"");
    let text = format!(
        "[workspace]\n\
         [package]\nname = \"scylla-stand-in\"\nedition = \"2021\"\n\
         [lib]\npath = \"unused.rs\"\n\
         [dependencies]\n{name} = {{ path = \"{package_folder}\" }}\n"
    );
    let folder = out_dir.join("cargo-metadata");
    let write = || {
        fs::create_dir_all(&folder)?;
        // An empty one is valid, and replaces whatever an interrupted build has left.
        let lock = fs::read(cargo_toml.with_file_name("Cargo.lock")).unwrap_or_default();
        fs::write(folder.join("Cargo.lock"), lock)?;
        fs::write(folder.join("Cargo.toml"), text)
    };
    write().map_err(|error| format!("cannot write to {}: {error}", folder.display()))?;
    Ok(folder.join("Cargo.toml"))
}

fn dependencies_of(cargo_toml: &Path, metadata: &Metadata) -> Option<Dependencies> {
    let lock = metadata.workspace_root.join("Cargo.lock");
    Some(Dependencies {
        folders: metadata.dependency_folders(cargo_toml)?,
        decided_by: vec![cargo_toml.to_owned(), lock],
    })
}
