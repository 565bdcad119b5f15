//! Names files as the manifest does, which is the same on every machine.

use std::path::{Path, PathBuf};

use crate::collections::SortedMap;

#[derive(Debug, Default)]
pub struct Anchors {
    /// The manifest's.
    pub directory: PathBuf,
    /// The folder of each dependency that a `dep:` path names.
    pub dependencies: SortedMap<String, PathBuf>,
}

impl Anchors {
    /// From the closest anchor above it, or absolute if there is none.
    pub fn name(&self, path: &Path) -> String {
        let dependencies = self
            .dependencies
            .iter()
            .map(|(name, it)| (format!("dep:{name}/"), it));
        let anchors = [(String::new(), &self.directory)]
            .into_iter()
            .chain(dependencies);
        let names = anchors.filter_map(|(prefix, it)| Some((prefix, path.strip_prefix(it).ok()?)));
        let (prefix, rest) = names
            .min_by_key(|(_, rest)| rest.components().count())
            .unwrap_or((String::new(), path));
        prefix
            + &rest
                .to_string_lossy()
                .replace(std::path::MAIN_SEPARATOR, "/")
    }

    pub fn path(&self, name: &str) -> PathBuf {
        let in_dependency = name.strip_prefix("dep:").and_then(|it| {
            let (dependency, rest) = it.split_once('/')?;
            Some(self.dependencies.get(dependency)?.join(rest))
        });
        in_dependency.unwrap_or_else(|| self.directory.join(name))
    }
}
