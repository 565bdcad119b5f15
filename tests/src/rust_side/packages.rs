//! Compiles packages of the checkout's lock file with rustc alone.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;

use cargo_metadata::MetadataCommand;

use super::rustc;
use crate::{Result, checkout, cross, process, target_folder};

/// The caller adds the package's features and dependencies.
pub fn rustc_for(name: &str) -> Result<Command> {
    let mut metadata = MetadataCommand::new();
    let metadata = metadata.current_dir(checkout()).exec()?;
    let package = metadata.packages.iter().find(|it| *it.name == name);
    let package = package.ok_or(format!("{name} is not in Cargo.lock"))?;
    let mut command = rustc();
    command.arg(package.manifest_path.with_file_name("src/lib.rs"));
    command.arg(format!("--crate-name={}", package.name.replace('-', "_")));
    command
        .arg(format!("--edition={}", package.edition.as_str()))
        .arg("--cap-lints=allow");
    let version = &package.version;
    command.env("CARGO_PKG_VERSION", version.to_string());
    command.env("CARGO_PKG_VERSION_MAJOR", version.major.to_string());
    command.env("CARGO_PKG_VERSION_MINOR", version.minor.to_string());
    Ok(command)
}

/// Without features, as `cargo add bytemuck` gives it to a user. It is built once for each compiler,
/// target and lock file.
pub fn bytemuck() -> Result<PathBuf> {
    const FILE: &str = "libbytemuck.rlib";
    let mut key = DefaultHasher::new();
    let version = process::output(rustc().arg("--version"))?;
    let lock = fs::read(checkout().join("Cargo.lock"))?;
    (version, cross::rustc_flags(), lock).hash(&mut key);
    let folder = target_folder().join(format!("bytemuck/{:x}", key.finish()));
    if !folder.join(FILE).is_file() {
        // Another run of the harness may be doing the same, and must not see half a file.
        let private = folder.join(std::process::id().to_string());
        fs::create_dir_all(&private)?;
        let mut command = rustc_for("bytemuck")?;
        command.args(["--crate-type=rlib", "-O", "--out-dir"]);
        process::output(command.arg(&private))?;
        fs::rename(private.join(FILE), folder.join(FILE))?;
        fs::remove_dir_all(private)?;
    }
    Ok(folder.join(FILE))
}

/// `scylla-macros`, compiled into `folder`.
pub fn include_macro(folder: &Path) -> Result<PathBuf> {
    let mut command = rustc_for("scylla-macros")?;
    command.args(["--crate-type=proc-macro", "--extern=proc_macro"]);
    process::output(command.arg("--out-dir").arg(folder))?;
    Ok(folder.join(format!("{DLL_PREFIX}scylla_macros{DLL_SUFFIX}")))
}
