//! Translations that are saved in the user's crate, so that a build needs no libclang.
//!
//! Each copy is a folder of `scylla-frozen/<library>`, for one target and one set of conditions.

mod record;

use std::fs;
use std::path::{Path, PathBuf};

#[cfg(feature = "command")]
pub use record::{FORMAT, RECORD};
pub use record::{Record, digest};

use crate::cargo::{configuration, environment, target};
use crate::collections::sort;
use crate::diagnostic::Diagnostic;
use crate::library::Library;
use crate::manifest::Anchors;
use crate::source::Sources;
use crate::translate::{GeneratedFile, Translation};

pub fn folder(anchors: &Anchors, library: &str) -> PathBuf {
    anchors.directory.join("scylla-frozen").join(library)
}

/// The folder of each copy, and its record or why that is of no use.
pub fn copies(anchors: &Anchors, library: &str) -> Vec<(PathBuf, Result<Record, String>)> {
    let entries = fs::read_dir(folder(anchors, library))
        .into_iter()
        .flatten()
        .flatten();
    let mut folders: Vec<_> = entries.map(|it| it.path()).collect();
    folders.retain(|it| it.join(record::RECORD).exists());
    sort(&mut folders);
    let with_record = |folder: PathBuf| {
        let record = Record::read(&folder);
        (folder, record)
    };
    folders.into_iter().map(with_record).collect()
}

/// The manifest and the sources of a library, as its record names them.
pub fn origin(library: &Library, anchors: &Anchors, sources: &Sources) -> (String, Vec<String>) {
    let manifest = anchors.name(&sources.file(library.span.file).path);
    (
        manifest,
        library.sources.iter().map(|it| anchors.name(it)).collect(),
    )
}

pub enum Thawed {
    Fresh(Translation),
    /// There is a copy for this build, which cannot be used.
    Stale(Diagnostic),
    /// The copies are for other builds, as this note says.
    Unsuitable(String),
    NeverFrozen,
}

/// `sources` gains the files that a fresh copy was made from.
pub fn thaw(
    library: &Library,
    target: Option<&str>,
    anchors: &Anchors,
    sources: &mut Sources,
) -> Thawed {
    let copies = copies(anchors, &library.name);
    if copies.is_empty() {
        return Thawed::NeverFrozen;
    }
    if target::environment_flags(target).is_ok_and(|it| !it.is_empty()) {
        return Thawed::Unsuitable("no frozen copy is used while `SCYLLA_CFLAGS` is set".into());
    }
    let target = target
        .map(String::from)
        .or_else(|| configuration::host().ok());
    let target = target.unwrap_or_default();
    let applies = |it: &Record| it.conditions == library.conditions;
    let find = |suits: &dyn Fn(&Record) -> bool| {
        copies
            .iter()
            .find(|(_, record)| record.as_ref().is_ok_and(suits))
    };
    let copy = find(&|it| applies(it) && it.target == target)
        // Nothing that docs.rs builds is run, so any target's Rust will do.
        .or_else(|| environment::var("DOCS_RS").and_then(|_| find(&applies)))
        .or_else(|| copies.iter().find(|(_, record)| record.is_err()));
    let Some((folder, record)) = copy else {
        return Thawed::Unsuitable(format!(
            "`{}` is frozen, but not for {target} with these features",
            library.name
        ));
    };
    let translation = record.as_ref().map_err(String::clone).and_then(|record| {
        let translation = read_translation(record, folder)?;
        check_inputs(record, library, anchors, sources).map(|()| translation)
    });
    translation.map_or_else(
        |reason| {
            Thawed::Stale(Diagnostic::warning(
                format!(
                    "the frozen copy in {} is not used, because {reason}",
                    anchors.name(folder)
                ),
                "to bring it up to date, run: cargo scylla freeze",
            ))
        },
        Thawed::Fresh,
    )
}

/// Leaves `sources` alone if it fails: the order of its files would change a new translation.
fn check_inputs(
    record: &Record,
    library: &Library,
    anchors: &Anchors,
    sources: &mut Sources,
) -> Result<(), String> {
    let (manifest, files) = origin(library, anchors, sources);
    if manifest != record.manifest {
        return Err(format!("it was made from {}", record.manifest));
    }
    if files != record.sources {
        return Err("`sources` now matches other files".into());
    }
    let mut read = Vec::new();
    for (name, expected) in &record.inputs {
        let path = anchors.path(name);
        let bytes = fs::read(&path).map_err(|_| format!("{name} is gone"))?;
        if digest(&bytes) != *expected {
            return Err(format!("{name} has changed"));
        }
        read.push((path, bytes));
    }
    for (path, bytes) in read {
        sources.intern(&path, || bytes);
    }
    Ok(())
}

fn read_translation(record: &Record, folder: &Path) -> Result<Translation, String> {
    let file = |(name, expected): (&String, &String)| match fs::read_to_string(folder.join(name)) {
        Ok(text) if digest(text.as_bytes()) == *expected => Ok(GeneratedFile {
            name: name.clone(),
            text,
        }),
        _ => Err(format!("its {name} has been edited or removed")),
    };
    Ok(Translation {
        files: record.modules.iter().map(file).collect::<Result<_, _>>()?,
        needs_bytemuck: record.needs_bytemuck,
        c_half: None,
    })
}
