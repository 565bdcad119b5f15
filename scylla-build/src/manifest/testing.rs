//! A library for the tests of later stages.

use std::fs;

use tempfile::TempDir;

use super::{Folders, load};
use crate::cargo::configuration::Configuration;
use crate::library::Library;
use crate::source::Sources;

/// Of one file, which lasts as long as the folder. `keys` are added to the library's table.
pub fn sample(c: &str, keys: &str, sources: &mut Sources) -> (Library, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("Scylla.toml");
    fs::write(folder.path().join("sample.c"), c).unwrap();
    let table = format!("[library.sample]\nsources = ['sample.c']\n{keys}");
    fs::write(&path, table).unwrap();
    let folders = Folders {
        working: folder.path(),
        out_dir: folder.path(),
    };
    let (configuration, mut diagnostics) = (Configuration::new(None), Vec::new());
    let mut manifest = load(
        &path,
        &[],
        &configuration,
        folders,
        sources,
        &mut diagnostics,
    );
    assert_eq!(diagnostics, []);
    (manifest.libraries.remove(0), folder)
}
