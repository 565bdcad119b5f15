//! Translations that are saved in the user's crate, so that a build needs no libclang.
//!
//! Each copy is a folder of `scylla-frozen/<library>`, for one target and one set of conditions.

mod record;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

#[cfg(feature = "command")]
pub use record::{FORMAT, this_release};
pub use record::{RECORD, Record, digest, exact_digest};

use crate::cargo::{configuration, environment, target};
use crate::diagnostic::Diagnostic;
use crate::files::names_in;
use crate::generated::{GeneratedFile, GeneratedRust};
use crate::library::Library;
use crate::manifest::Anchors;
use crate::path_flags;
use crate::source::{Lookups, Sources, with_line_feeds};

pub fn folder(anchors: &Anchors, library: &str) -> PathBuf {
    anchors.directory.join("scylla-frozen").join(library)
}

/// The folder of a copy, and its record or why that is of no use.
type Saved = (PathBuf, Result<Record, String>);

pub fn copies(anchors: &Anchors, library: &str) -> Vec<Saved> {
    let parent = folder(anchors, library);
    let mut names = names_in(&parent);
    names.sort();
    let mut copies = Vec::new();
    for name in names {
        let folder = parent.join(name);
        if folder.join(RECORD).exists() {
            let record = Record::read(&folder);
            copies.push((folder, record));
        }
    }
    copies
}

/// The manifest and the sources of a library, as its record names them.
pub fn origin(library: &Library, anchors: &Anchors, sources: &Sources) -> (String, Vec<String>) {
    let manifest = anchors.name(&sources.file(library.span.file).path);
    (
        manifest,
        library
            .sources
            .iter()
            .map(|it| anchors.name(&it.path))
            .collect(),
    )
}

/// Those whose files are the user's, and not the system's.
pub fn users_folders(library: &Library) -> BTreeSet<PathBuf> {
    (library.sources.iter().flat_map(path_flags::users_folders)).collect()
}

pub enum Thawed {
    /// With a warning, if an earlier release made it.
    Fresh(GeneratedRust, Option<Diagnostic>),
    /// There is a copy for this build, which cannot be used.
    Stale(Diagnostic),
    /// The copies are for other builds, as this note says.
    Unsuitable(String),
    NeverFrozen,
}

/// `sources` gains the files that a fresh copy was made from.
pub fn thaw(library: &Library, anchors: &Anchors, sources: &mut Sources) -> Thawed {
    let copies = copies(anchors, &library.name);
    if copies.is_empty() {
        return Thawed::NeverFrozen;
    }
    let target = library.target.as_deref();
    if target::environment_flags(target).is_ok_and(|it| !it.is_empty()) {
        return Thawed::Unsuitable("no frozen copy is used while `SCYLLA_CFLAGS` is set".into());
    }
    let target = match target {
        Some(target) => target.to_owned(),
        None => configuration::host().unwrap_or_default(),
    };
    let Some((folder, record)) = choose(&copies, library, &target) else {
        return Thawed::Unsuitable(format!(
            "`{}` is frozen, but not for {target} with these features",
            library.name
        ));
    };
    let translation = record.as_ref().map_err(String::clone).and_then(|record| {
        let translation = read_translation(record, folder)?;
        check_inputs(record, library, anchors, sources)?;
        Ok((translation, record.is_from_earlier_release()))
    });
    match translation {
        Ok((translation, is_old)) => Thawed::Fresh(
            translation,
            is_old.then(|| from_earlier_release(&anchors.name(folder))),
        ),
        Err(reason) => Thawed::Stale(Diagnostic::warning(
            format!(
                "the frozen copy in {} is not used, because {reason}",
                anchors.name(folder)
            ),
            "to bring it up to date, run: cargo scylla freeze",
        )),
    }
}

fn from_earlier_release(copy: &str) -> Diagnostic {
    Diagnostic::warning(
        format!("the frozen copy in {copy} is from an earlier release of Scylla"),
        "to give it this release's fixes, run: cargo scylla freeze",
    )
}

/// The copy for this build, or else an unreadable one, which may have been meant for it.
fn choose<'a>(copies: &'a [Saved], library: &Library, target: &str) -> Option<&'a Saved> {
    let (mut for_other_target, mut unreadable) = (None, None);
    for copy in copies {
        match &copy.1 {
            Ok(record) if record.conditions != library.conditions => {}
            Ok(record) if record.target == target => return Some(copy),
            Ok(_) => for_other_target = for_other_target.or(Some(copy)),
            Err(_) => unreadable = unreadable.or(Some(copy)),
        }
    }
    // Nothing that docs.rs builds is run, so any target's Rust will do.
    environment::var("DOCS_RS")
        .and(for_other_target)
        .or(unreadable)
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
    // The first release kept more paths absolute.
    let paths = record.sources.iter().map(|name| anchors.path(name));
    if files != record.sources && !paths.eq(library.sources.iter().map(|it| it.path.clone())) {
        return Err("`sources` now matches other files".into());
    }
    let folders = users_folders(library);
    let folders: BTreeSet<_> = folders.iter().map(|it| anchors.name(it)).collect();
    if !record.folders.is_empty() && folders != record.folders {
        return Err("`include` now matches other folders".into());
    }
    let mut read = Vec::new();
    for (name, expected) in &record.inputs {
        let path = anchors.path(name);
        let bytes = fs::read(&path).map_err(|_| format!("{name} is gone"))?;
        let bytes = with_line_feeds(&bytes);
        if digest(&bytes) != *expected {
            return Err(format!("{name} has changed"));
        }
        read.push((path, bytes));
    }
    sources.lookups = look_again(record, anchors)?;
    for (path, bytes) in read {
        sources.intern(&path, || bytes);
    }
    Ok(())
}

/// Fails if the preprocessor would now find anything else.
pub fn look_again(record: &Record, anchors: &Anchors) -> Result<Lookups, String> {
    let mut lookups = Lookups::default();
    if let Some(name) = record
        .absent
        .iter()
        .find(|it| lookups.look(&anchors.path(it)))
    {
        return Err(format!("{name} is new"));
    }
    let mut present = record.present.iter().chain(record.embedded.keys());
    if let Some(name) = present.find(|it| !lookups.look(&anchors.path(it))) {
        return Err(format!("{name} is gone"));
    }
    for (name, expected) in &record.embedded {
        if !fs::read(anchors.path(name)).is_ok_and(|it| exact_digest(&it) == *expected) {
            return Err(format!("{name} has changed"));
        }
    }
    Ok(lookups)
}

fn read_translation(record: &Record, folder: &Path) -> Result<GeneratedRust, String> {
    let mut files = Vec::new();
    for (name, expected) in &record.modules {
        match fs::read_to_string(folder.join(name)) {
            Ok(text) if digest(text.as_bytes()) == *expected => files.push(GeneratedFile {
                name: name.clone(),
                text,
            }),
            _ => return Err(format!("its {name} has been edited or removed")),
        }
    }
    Ok(GeneratedRust {
        files,
        needs_bytemuck: record.needs_bytemuck,
        tracks_memory: false,
    })
}
