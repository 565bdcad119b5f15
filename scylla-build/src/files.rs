//! Small operations on files that several stages need.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

/// The same however the path is spelled.
pub fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

/// In no particular order. A folder that cannot be read has none.
pub fn names_in(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let names = entries.map(|entry| entry.file_name().to_string_lossy().into_owned());
    names.collect()
}

pub fn unless_absent(result: io::Result<()>) -> io::Result<()> {
    match result {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        other => other,
    }
}

pub fn make_empty_folder(folder: &Path) -> io::Result<()> {
    unless_absent(fs::remove_dir_all(folder))?;
    fs::create_dir_all(folder)
}

/// Cargo compiles a file again whenever it has been written.
pub fn write_if_changed(path: &Path, text: &str) -> io::Result<()> {
    if fs::read(path).is_ok_and(|old| old == text.as_bytes()) {
        return Ok(());
    }
    fs::write(path, text)
}
