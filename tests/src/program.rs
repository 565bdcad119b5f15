//! A program to compare, where its C is, and what is demanded of it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{self, Path, PathBuf};

use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::Result;

pub const SEEDS: u32 = 64;

#[derive(Clone, Debug)]
pub struct Program {
    /// Empty for a program from outside the test suite.
    pub tier: String,
    pub name: String,
    pub origin: Origin,
    pub must_be_refused: bool,
    pub must_not_leak: bool,
    pub debug_seeds: u32,
    pub needs_valgrind: bool,
    /// It is seen only once, and may never finish.
    pub is_generated: bool,
    /// Exactly the functions that may stay C, if that is to be checked.
    pub in_c: Option<BTreeSet<String>>,
}

#[derive(Clone, Debug)]
pub enum Origin {
    /// A C file, or a folder of them.
    C(PathBuf),
    /// The library of the program's name in this manifest.
    Manifest(PathBuf),
}

impl Program {
    fn new(name: String, origin: Origin) -> Self {
        Self {
            tier: String::new(),
            name,
            origin,
            must_be_refused: false,
            must_not_leak: false,
            debug_seeds: SEEDS,
            needs_valgrind: false,
            is_generated: false,
            in_c: None,
        }
    }

    pub fn from_c(path: &Path) -> Result<Self> {
        let path = path::absolute(path)?;
        let name = path.file_stem().ok_or("a program needs a file name")?;
        Ok(Self::new(
            name.to_string_lossy().into_owned(),
            Origin::C(path),
        ))
    }

    pub fn all_in_manifest(path: &Path) -> Result<Vec<Self>> {
        #[derive(Deserialize)]
        struct Manifest {
            library: BTreeMap<String, IgnoredAny>,
        }
        let path = path::absolute(path)?;
        let names = read_toml::<Manifest>(&path)?.library.into_keys();
        Ok(names
            .map(|name| Self::new(name, Origin::Manifest(path.clone())))
            .collect())
    }

    pub fn full_name(&self) -> String {
        match self.tier.as_str() {
            "" => self.name.clone(),
            tier => format!("{tier}/{}", self.name),
        }
    }

    /// The manifest and the library in it. For bare C, writes one into `folder`.
    pub fn library(&self, folder: &Path) -> Result<(PathBuf, String)> {
        let path = match &self.origin {
            Origin::Manifest(manifest) => return Ok((manifest.clone(), self.name.clone())),
            Origin::C(path) if path.is_dir() => path.join("*.c"),
            Origin::C(path) => path.clone(),
        };
        // A JSON string is a TOML string.
        let sources = serde_json::to_string(&path)?;
        let manifest = folder.join("Scylla.toml");
        let text = format!(
            "[library.rust]\nsources = [{sources}]\nflags = [\"-std=gnu11\"]\napi = [\"run\"]\n"
        );
        fs::write(&manifest, text)?;
        Ok((manifest, "rust".to_owned()))
    }
}

pub fn read_toml<T: serde::de::DeserializeOwned>(path: &Path) -> Result<T> {
    let read = || -> Result<T> { Ok(toml::from_str(&fs::read_to_string(path)?)?) };
    read().map_err(|error| format!("{}: {error}", path.display()).into())
}
