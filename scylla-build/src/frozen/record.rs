//! `frozen.json`, which says what a frozen copy was made from.
//!
//! Published crates hold these, so every release has to read every earlier format. A field may be
//! added if a reader can ignore it; any other change needs a new `FORMAT`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use cargo_metadata::semver::Version;
use serde::{Deserialize, Serialize};

use crate::manifest::names;

pub const RECORD: &str = "frozen.json";
pub const FORMAT: u64 = 1;

/// Counts our releases, since the version need not change with each. The first had no number.
const RELEASE: u32 = 2;

/// The version, with the number of the release as its build metadata.
pub fn this_release() -> String {
    format!("{}+{RELEASE}", env!("CARGO_PKG_VERSION"))
}

/// What every format has.
#[derive(Deserialize)]
struct Heading {
    format: u64,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub struct Record {
    pub format: u64,
    /// The release that wrote it.
    pub scylla: String,
    pub target: String,
    /// The manifest's `cfg(…)` tables that applied.
    pub conditions: Vec<String>,
    /// Features with which they do, to freeze it again.
    pub features: BTreeSet<String>,
    pub needs_bytemuck: bool,
    pub manifest: String,
    pub sources: Vec<String>,
    /// The digest of the manifest, each source and each header that is not the system's.
    pub inputs: BTreeMap<String, String>,
    /// The digest of each file of Rust beside the record.
    pub modules: BTreeMap<String, String>,
    /// Those that were searched for headers, which a glob may choose.
    #[serde(default)]
    pub folders: BTreeSet<String>,
    /// The exact digest of each file that `#embed` may have read.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub embedded: BTreeMap<String, String>,
    /// Other files that the preprocessor looked for, and found.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub present: BTreeSet<String>,
    /// Those that it did not find. Many are named by the system's headers, and so differ by machine.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub absent: BTreeSet<String>,
    /// Where the environment said that the system's headers are, for people to read.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub system_flags: Vec<String>,
}

impl Record {
    /// The error completes "because …".
    pub fn read(folder: &Path) -> Result<Self, String> {
        let unreadable =
            |error: &dyn std::error::Error| format!("its {RECORD} is unreadable: {error}");
        let text = fs::read_to_string(folder.join(RECORD)).map_err(|it| unreadable(&it))?;
        if let Ok(Heading { format }) = serde_json::from_str(&text)
            && format > FORMAT
        {
            return Err(format!(
                "it has format {format}, which needs a newer Scylla"
            ));
        }
        let record: Self = serde_json::from_str(&text).map_err(|it| unreadable(&it))?;
        let is_module = |name: &&String| name.strip_suffix(".rs").is_some_and(names::is_identifier);
        match record.modules.keys().find(|name| !is_module(name)) {
            Some(name) => Err(format!(
                "its {RECORD} lists `{name}`, which is not a module"
            )),
            None => Ok(record),
        }
    }

    pub fn is_from_earlier_release(&self) -> bool {
        Version::parse(&self.scylla).ok() < Version::parse(&this_release()).ok()
    }
}

/// For text. Git may change line endings, so a CR before an LF does not count.
pub fn digest(text: &[u8]) -> String {
    let counts = |&(at, &byte): &(usize, &u8)| byte != b'\r' || text.get(at + 1) != Some(&b'\n');
    exact_digest(text.iter().enumerate().filter(counts).map(|(_, byte)| byte))
}

/// 128-bit FNV-1a, which notices accidents and not forgeries.
pub fn exact_digest<'b>(bytes: impl IntoIterator<Item = &'b u8>) -> String {
    let mut hash: u128 = 0x6c62272e_07bb0142_62b82175_6295c58d;
    for &byte in bytes {
        hash = (hash ^ u128::from(byte)).wrapping_mul((1 << 88) + 0x13b);
    }
    format!("{hash:032x}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_earlier_release_is_pinned() {
        let pinned = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/release");
        let is_pinned = |release: u32| pinned.join(release.to_string()).is_dir();
        assert!((1..RELEASE).all(is_pinned) && !is_pinned(RELEASE));
    }
}
