//! Names files as the manifest does, which is the same on every machine.

use std::collections::BTreeMap;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

#[derive(Default)]
pub struct Anchors {
    /// The manifest's.
    pub directory: PathBuf,
    /// Where the build script runs, and so where a path in `flags` may start.
    pub package: PathBuf,
    /// The folder of each dependency that a `dep:` path names.
    pub dependencies: BTreeMap<String, PathBuf>,
}

impl Anchors {
    /// From the closest anchor above it, or absolute if there is none.
    pub fn name(&self, path: &Path) -> String {
        let mut prefix = String::new();
        let mut rest = path.strip_prefix(&self.directory).unwrap_or(path);
        if rest.is_absolute()
            && self.package.join("Cargo.toml").is_file()
            && let Ok(down) = self.directory.strip_prefix(&self.package)
            && let Ok(inside) = path.strip_prefix(&self.package)
        {
            (prefix, rest) = ("../".repeat(down.components().count()), inside);
        }
        for (name, folder) in &self.dependencies {
            if let Ok(inside) = path.strip_prefix(folder)
                && inside.components().count() < rest.components().count()
            {
                (prefix, rest) = (format!("dep:{name}/"), inside);
            }
        }
        prefix + &rest.to_string_lossy().replace(MAIN_SEPARATOR, "/")
    }

    pub fn path(&self, name: &str) -> PathBuf {
        let in_dependency = name.strip_prefix("dep:").and_then(|it| {
            let (dependency, rest) = it.split_once('/')?;
            Some(self.dependencies.get(dependency)?.join(rest))
        });
        in_dependency.unwrap_or_else(|| self.directory.join(name))
    }
}
