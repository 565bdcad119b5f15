//! `frozen.json`, which says what a frozen copy was made from.
//!
//! Published crates hold these, so every release has to read every earlier format. A field may be
//! added if a reader can ignore it; any other change needs a new `FORMAT`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use crate::json::{self, Document, Json};
use crate::manifest::names;

pub const RECORD: &str = "frozen.json";
pub const FORMAT: u64 = 1;

#[cfg_attr(
    feature = "command",
    derive(Clone, PartialEq, serde::Serialize),
    serde(rename_all = "kebab-case")
)]
#[cfg_attr(
    not(feature = "command"),
    expect(dead_code, reason = "only `freeze` reads some fields")
)]
pub struct Record {
    pub format: u64,
    /// The release that wrote it, for people to read.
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
}

impl Record {
    /// The error completes "because …".
    pub fn read(folder: &Path) -> Result<Self, String> {
        let unreadable =
            |error: &dyn std::error::Error| format!("its {RECORD} is unreadable: {error}");
        let text = fs::read_to_string(folder.join(RECORD)).map_err(|it| unreadable(&it))?;
        let document = Document::parse(&text).map_err(|it| unreadable(&it))?;
        let json = document.root();
        if let Ok(format) = json.get("format").and_then(Json::number)
            && format > FORMAT
        {
            return Err(format!(
                "it has format {format}, which needs a newer Scylla"
            ));
        }
        let record = Self::from_json(json).map_err(|it| unreadable(&it))?;
        let is_module = |name: &&String| name.strip_suffix(".rs").is_some_and(names::is_identifier);
        match record.modules.keys().find(|name| !is_module(name)) {
            Some(name) => Err(format!(
                "its {RECORD} lists `{name}`, which is not a module"
            )),
            None => Ok(record),
        }
    }

    fn from_json(json: Json) -> json::Result<Self> {
        Ok(Self {
            format: json.get("format")?.number()?,
            scylla: json.get("scylla")?.text()?,
            target: json.get("target")?.text()?,
            conditions: json.get("conditions")?.texts()?,
            features: BTreeSet::from_iter(json.get("features")?.texts()?),
            needs_bytemuck: json.get("needs-bytemuck")?.flag()?,
            manifest: json.get("manifest")?.text()?,
            sources: json.get("sources")?.texts()?,
            inputs: json.get("inputs")?.texts_by_key()?,
            modules: json.get("modules")?.texts_by_key()?,
        })
    }
}

/// 128-bit FNV-1a, which notices accidents and not forgeries. Git may change line endings, so a CR
/// before an LF does not count.
pub fn digest(bytes: &[u8]) -> String {
    let mut hash: u128 = 0x6c62272e_07bb0142_62b82175_6295c58d;
    for (at, &byte) in bytes.iter().enumerate() {
        if byte != b'\r' || bytes.get(at + 1) != Some(&b'\n') {
            hash = (hash ^ u128::from(byte)).wrapping_mul((1 << 88) + 0x13b);
        }
    }
    format!("{hash:032x}")
}
