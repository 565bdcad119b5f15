//! Runs `cargo metadata`, and reads the part of its answer that `dep:` paths need.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::tool;
use crate::json::{Document, Json, Result};

pub struct Metadata {
    pub workspace_root: PathBuf,
    packages: Vec<Package>,
    nodes: Vec<Node>,
}

struct Package {
    id: String,
    name: String,
    cargo_toml: PathBuf,
    dependencies: Vec<Declared>,
}

/// A line of a `Cargo.toml`.
struct Declared {
    package: String,
    rename: Option<String>,
    table: Table,
}

/// Such as `[target.'cfg(unix)'.dev-dependencies]`.
#[derive(PartialEq)]
struct Table {
    kind: Option<String>,
    target: Option<String>,
}

/// The versions that Cargo chose for the dependencies of a package.
struct Node {
    id: String,
    dependencies: Vec<Resolved>,
}

struct Resolved {
    id: String,
    /// What Rust code calls it.
    crate_name: String,
    tables: Vec<Table>,
}

impl Metadata {
    /// Runs in `folder`, whose `.cargo/config.toml` may name a vendor folder.
    pub fn query(
        cargo_toml: &Path,
        folder: &Path,
        options: &[&str],
    ) -> std::result::Result<Self, String> {
        let mut cargo = tool::command("cargo");
        cargo.args(["metadata", "--format-version=1", "--manifest-path"]);
        let answer = tool::ask(cargo.arg(cargo_toml).args(options).current_dir(folder))?;
        // A wrapper around Cargo may print lines of its own.
        let json = answer.lines().find(|line| line.starts_with('{'));
        Document::parse(json.unwrap_or_default())
            .and_then(|it| Self::read(it.root()))
            .map_err(|error| format!("cannot read what `cargo metadata` printed: {error}"))
    }

    /// The folder of each dependency of a package, by the name that its `Cargo.toml` gives it.
    pub fn dependency_folders(&self, cargo_toml: &Path) -> Option<BTreeMap<String, PathBuf>> {
        let real = cargo_toml.canonicalize().ok()?;
        let is_it = |it: &&Package| it.cargo_toml.canonicalize().is_ok_and(|it| it == real);
        let user = self.packages.iter().find(is_it)?;
        let node = self.nodes.iter().find(|it| it.id == user.id)?;
        let mut folders = BTreeMap::new();
        for resolved in &node.dependencies {
            let package = self.packages.iter().find(|it| it.id == resolved.id)?;
            // Two versions of one package differ in their name or in their table.
            let rename = user.rename(package, resolved);
            for (position, declared) in user.dependencies.iter().enumerate() {
                if declared.package == package.name
                    && declared.rename.as_ref() == rename
                    && resolved.tables.contains(&declared.table)
                {
                    let name = rename.unwrap_or(&package.name).clone();
                    folders.insert(position, (name, package.cargo_toml.parent()?.to_owned()));
                }
            }
        }
        // Of two with one name, the one that Cargo lists later counts.
        Some(folders.into_values().collect())
    }

    fn read(json: Json) -> Result<Self> {
        Ok(Self {
            workspace_root: json.get("workspace_root")?.text()?.into(),
            packages: json.get("packages")?.list(Package::read)?,
            nodes: json.get("resolve")?.get("nodes")?.list(Node::read)?,
        })
    }
}

impl Package {
    fn rename(&self, package: &Package, resolved: &Resolved) -> Option<&String> {
        let declared = self.dependencies.iter();
        let mut renames =
            declared.filter_map(|it| it.rename.as_ref().filter(|_| it.package == package.name));
        renames.find(|it| it.replace('-', "_") == resolved.crate_name)
    }

    fn read(json: Json) -> Result<Self> {
        Ok(Self {
            id: json.get("id")?.text()?,
            name: json.get("name")?.text()?,
            cargo_toml: json.get("manifest_path")?.text()?.into(),
            dependencies: json.get("dependencies")?.list(Declared::read)?,
        })
    }
}

impl Declared {
    fn read(json: Json) -> Result<Self> {
        Ok(Self {
            package: json.get("name")?.text()?,
            rename: json.get("rename")?.text_or_null()?,
            table: Table::read(json)?,
        })
    }
}

impl Table {
    fn read(json: Json) -> Result<Self> {
        Ok(Self {
            kind: json.get("kind")?.text_or_null()?,
            target: json.get("target")?.text_or_null()?,
        })
    }
}

impl Node {
    fn read(json: Json) -> Result<Self> {
        Ok(Self {
            id: json.get("id")?.text()?,
            dependencies: json.get("deps")?.list(Resolved::read)?,
        })
    }
}

impl Resolved {
    fn read(json: Json) -> Result<Self> {
        Ok(Self {
            id: json.get("pkg")?.text()?,
            crate_name: json.get("name")?.text()?,
            tables: json.get("dep_kinds")?.list(Table::read)?,
        })
    }
}
