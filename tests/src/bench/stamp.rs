//! Skips slow work that a change to the translator cannot affect.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use crate::Result;

/// The file `stamp` remembers the inputs with which `work` last succeeded.
pub fn unless_done(stamp: &Path, inputs: impl Hash, work: impl FnOnce() -> Result) -> Result {
    let mut key = DefaultHasher::new();
    inputs.hash(&mut key);
    let key = key.finish().to_string();
    if fs::read_to_string(stamp).is_ok_and(|old| old == key) {
        return Ok(());
    }
    fs::write(stamp, "")?;
    work()?;
    Ok(fs::write(stamp, key)?)
}
