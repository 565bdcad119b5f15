//! The user's `Cargo.toml`.

use std::fs;
use std::path::{Path, PathBuf};

use toml::de::DeTable;

use super::environment;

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
    let text = fs::read_to_string(cargo_toml).ok()?;
    let root = parse(&text)?;
    let name = subtable(&root, "package")?.get("name")?;
    name.get_ref().as_str().map(String::from)
}

/// True only if we can tell that no code of the package can use the crate.
pub fn lacks_dependency(cargo_toml: &Path, name: &str) -> bool {
    fs::read_to_string(cargo_toml).is_ok_and(|text| declares(&text, name) == Some(false))
}

fn declares(text: &str, name: &str) -> Option<bool> {
    // A library may be included by tests alone.
    let declared = keys(text, &["dependencies", "dev-dependencies"])?;
    Some(declared.iter().any(|it| it == name))
}

/// Every name that may be a feature: an optional dependency is one too.
pub fn features(cargo_toml: &Path) -> Option<Vec<String>> {
    let text = fs::read_to_string(cargo_toml).ok()?;
    keys(&text, &["features", "dependencies", "build-dependencies"])
}

/// The keys of the tables with these names, for any target.
fn keys(text: &str, tables: &[&str]) -> Option<Vec<String>> {
    let root = parse(text)?;
    let mut scopes = vec![&root];
    if let Some(targets) = subtable(&root, "target") {
        for (_, target) in targets {
            scopes.extend(target.get_ref().as_table());
        }
    }
    let mut keys = Vec::new();
    for scope in scopes {
        for table in tables.iter().filter_map(|name| subtable(scope, name)) {
            for (key, _) in table {
                keys.push(key.get_ref().to_string());
            }
        }
    }
    Some(keys)
}

fn subtable<'a, 't>(table: &'a DeTable<'t>, name: &str) -> Option<&'a DeTable<'t>> {
    table.get(name)?.get_ref().as_table()
}

fn parse(text: &str) -> Option<DeTable<'_>> {
    DeTable::parse(text).ok().map(|root| root.into_inner())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_a_dependency_however_it_is_written() {
        for text in [
            "[dependencies]\nbytemuck = '1'",
            "[dependencies.bytemuck]\nworkspace = true",
            "[target.'cfg(unix)'.dependencies]\nbytemuck = '1'",
        ] {
            assert_eq!(declares(text, "bytemuck"), Some(true), "{text}");
        }
    }

    #[test]
    fn a_build_dependency_is_not_enough() {
        let text = "[build-dependencies]\nbytemuck = '1'";
        assert_eq!(declares(text, "bytemuck"), Some(false));
    }
}
