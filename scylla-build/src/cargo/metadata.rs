//! Runs `cargo metadata`, and reads the part of its answer that `dep:` paths need.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use cargo_metadata::semver::Op;
use cargo_metadata::{CargoOpt, Metadata, MetadataCommand, NodeDep, Package};

pub struct Dependency {
    pub folder: PathBuf,
    /// Whether every lock file has to choose it.
    pub is_pinned: bool,
    pub version: String,
}

/// Runs in `folder`, whose `.cargo/config.toml` may name a vendor folder. The error is Cargo's own.
pub fn query(cargo_toml: &Path, folder: &Path, options: &[String]) -> Result<Metadata, String> {
    let run = |network: &[String]| {
        let mut command = MetadataCommand::new();
        command.manifest_path(cargo_toml).current_dir(folder);
        // A lock file is for every feature, and we are not told which ones this build has.
        command.features(CargoOpt::AllFeatures);
        command.other_options([options, network].concat()).exec()
    };
    // A dependency that is never built has not been downloaded before the first build.
    let answer = run(&["--offline".into()]).or_else(|_| run(&[]));
    answer.map_err(|error| error.to_string().trim().to_owned())
}

pub fn package<'m>(metadata: &'m Metadata, cargo_toml: &Path) -> Option<&'m Package> {
    let real = cargo_toml.canonicalize().ok()?;
    let mut packages = metadata.packages.iter();
    packages.find(|it| it.manifest_path.canonicalize().is_ok_and(|it| it == real))
}

/// By the name that the user's `Cargo.toml` gives each. Of two, the one that Cargo lists later counts.
pub fn dependencies(metadata: &Metadata, user: &Package) -> BTreeMap<String, Dependency> {
    let nodes = metadata.resolve.iter().flat_map(|it| &it.nodes);
    let chosen = nodes.filter(|it| it.id == user.id).flat_map(|it| &it.deps);
    let located = user.dependencies.iter().filter_map(|declared| {
        // Two versions of one package differ in their name or in their table.
        let is_it = |resolved: &&NodeDep| {
            let package = &metadata[&resolved.pkg];
            let mut tables = resolved.dep_kinds.iter();
            *package.name == declared.name
                && declared.rename.as_ref() == rename(user, package, resolved)
                && tables.any(|it| it.kind == declared.kind && it.target == declared.target)
        };
        let package = &metadata[&chosen.clone().find(is_it)?.pkg];
        let dependency = Dependency {
            folder: package.manifest_path.parent()?.into(),
            is_pinned: is_pinned(declared),
            version: package.version.to_string(),
        };
        let name = declared.rename.as_ref().unwrap_or(&declared.name);
        Some((name.clone(), dependency))
    });
    located.collect()
}

fn rename<'u>(user: &'u Package, package: &Package, resolved: &NodeDep) -> Option<&'u String> {
    let declared = user
        .dependencies
        .iter()
        .filter(|it| it.name == *package.name);
    let mut renames = declared.filter_map(|it| it.rename.as_ref());
    renames.find(|it| it.replace('-', "_") == resolved.name)
}

fn is_pinned(declared: &cargo_metadata::Dependency) -> bool {
    match declared.source.as_ref().map(|it| it.repr.as_str()) {
        None => true,
        Some(git) if git.starts_with("git+") => git.contains("?rev=") || git.contains("?tag="),
        Some(_) => {
            (declared.req.comparators.iter()).any(|it| it.op == Op::Exact && it.patch.is_some())
        }
    }
}
