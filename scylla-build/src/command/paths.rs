//! Finding files, and naming them as a manifest would.

use std::fs;
use std::path::{Component, Path, PathBuf};

/// Every file below `folder`, in order, but for those in hidden folders and Cargo's output.
pub fn files_below(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut files = Vec::new();
    for entry in entries.filter(|it| !it.file_name().to_string_lossy().starts_with('.')) {
        let path = entry.path();
        // A link to a folder is not followed: it may lead back here.
        if entry.file_type().is_ok_and(|it| it.is_dir()) && !path.join("CACHEDIR.TAG").exists() {
            files.extend(files_below(&path));
        } else if path.is_file() {
            files.push(path);
        }
    }
    files.sort();
    files
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|it| it == extension)
}

/// The way from the folder `from` to `to`, with `/`. It is absolute if they share only the root.
pub fn relative(to: &Path, from: &Path) -> String {
    let (to, from) = (real(to), real(from));
    let pairs = to.components().zip(from.components());
    let shared: Vec<_> = pairs.take_while(|(one, other)| one == other).collect();
    if !(shared.iter()).any(|(it, _)| matches!(it, Component::Normal(_))) {
        return to.to_string_lossy().into_owned();
    }
    let up = from
        .components()
        .skip(shared.len())
        .map(|_| Component::ParentDir);
    let steps = up.chain(to.components().skip(shared.len()));
    let steps: Vec<_> = steps.map(|it| it.as_os_str().to_string_lossy()).collect();
    if steps.is_empty() {
        ".".into()
    } else {
        steps.join("/")
    }
}

/// Without links and `..`, as far as the path exists.
pub fn real(path: &Path) -> PathBuf {
    path.canonicalize()
        .unwrap_or_else(|_| match (path.parent(), path.file_name()) {
            (Some(folder), Some(name)) => real(folder).join(name),
            _ => path.to_owned(),
        })
}

/// As [`real`], but a link keeps its place: `#include "…"` looks beside the link.
pub fn in_real_folder(file: &Path) -> PathBuf {
    match (file.parent(), file.file_name()) {
        (Some(folder), Some(name)) => real(folder).join(name),
        _ => real(file),
    }
}

/// As [`relative`], but a link keeps its place.
pub fn name_of(file: &Path, from: &Path) -> String {
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    match relative(&file.with_file_name(""), from).as_str() {
        "." => name.into_owned(),
        folder => format!("{}/{name}", folder.trim_end_matches('/')),
    }
}
