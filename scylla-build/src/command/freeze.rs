//! `freeze`: writes the copies that `frozen` reads.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::arguments::Freeze;
use super::changes::Changes;
use super::package::Package;
use super::project::{Project, Setting};
use super::shell::Shell;
use super::{Failure, Outcome, paths};
use crate::diagnostic::Diagnostic;
use crate::frozen::{self, FORMAT, RECORD, Record, digest};
use crate::library::Library;
use crate::manifest::Anchors;
use crate::translate::GeneratedFile;

type Copies = BTreeMap<PathBuf, (Record, Vec<GeneratedFile>)>;

/// Every copy that exists is made again, so that none is left stale.
pub fn run(options: &Freeze, package: &Package, shell: &Shell) -> Outcome {
    let (project, libraries) = Project::select(&options.selection, package, shell)?;
    let mut changes = Changes::new(&package.folder);
    for library in &libraries {
        for file in paths::files_below(&frozen::folder(&project.anchors, &library.name)) {
            changes.watch(&file);
        }
        let old = unedited_copies(&project.anchors, &library.name)?;
        let mut new = Copies::new();
        for record in old.values() {
            let setting = Setting {
                target: record.target.clone(),
                features: record.features.clone(),
                ..project.setting.clone()
            };
            let name = std::slice::from_ref(&library.name);
            let (as_frozen, libraries) = Project::open(setting, name, package, shell)?;
            add_copy(&as_frozen, &libraries[0], &mut new)?;
        }
        if !options.check || old.is_empty() {
            add_copy(&project, library, &mut new)?;
        }
        replace(&old, new, &mut changes)?;
    }
    if changes.is_empty() {
        shell.status("Fresh", "every frozen copy is up to date");
        return Ok(());
    }
    changes.apply(options.check, shell)?;
    if options.check {
        let help = "run: cargo scylla freeze";
        shell.remark(&Diagnostic::error(
            "the frozen translation is missing or stale",
            help,
        ));
        return Err(Failure::Found);
    }
    Ok(())
}

fn unedited_copies(
    anchors: &Anchors,
    library: &str,
) -> Result<BTreeMap<PathBuf, Record>, Diagnostic> {
    let mut copies = BTreeMap::new();
    for (folder, record) in frozen::copies(anchors, library) {
        let refusal = |reason: String, help| {
            let folder = anchors.name(&folder);
            Diagnostic::error(format!("{folder} is not replaced, because {reason}"), help)
        };
        let record = record.map_err(|it| refusal(it, "to freeze it afresh, remove that folder"))?;
        for (name, expected) in &record.modules {
            if fs::read(folder.join(name)).is_ok_and(|it| digest(&it) != *expected) {
                return Err(refusal(
                    format!("its {name} has been edited"),
                    "move that file away, and freeze again; for Rust that you can edit, run: cargo scylla eject",
                ));
            }
        }
        copies.insert(folder, record);
    }
    Ok(copies)
}

fn add_copy(project: &Project, library: &Library, copies: &mut Copies) -> Outcome {
    let (setting, anchors) = (&project.setting, &project.anchors);
    let name = match library.conditions.join("\n").as_bytes() {
        [] => setting.target.clone(),
        conditions => format!("{}-{}", setting.target, &digest(conditions)[..8]),
    };
    let folder = frozen::folder(anchors, &library.name).join(name);
    if copies.contains_key(&folder) {
        return Ok(());
    }
    let (translation, sources) = project.translate_wholly(library, "frozen")?;
    let inputs = sources
        .files()
        .filter(|it| is_users(&it.path, library, anchors));
    let (manifest, files) = frozen::origin(library, anchors, &sources);
    let modules = translation.files.iter();
    let record = Record {
        format: FORMAT,
        scylla: env!("CARGO_PKG_VERSION").into(),
        target: setting.target.clone(),
        conditions: library.conditions.clone(),
        features: setting.features.clone(),
        needs_bytemuck: translation.needs_bytemuck,
        manifest,
        sources: files,
        inputs: inputs
            .map(|it| (anchors.name(&it.path), digest(&it.bytes)))
            .collect(),
        modules: modules
            .map(|it| (it.name.clone(), digest(it.text.as_bytes())))
            .collect(),
    };
    copies.insert(folder, (record, translation.files));
    Ok(())
}

/// The system's headers are left out: a machine that only builds the copy need not have them.
fn is_users(file: &Path, library: &Library, anchors: &Anchors) -> bool {
    let mut folders = library.sources.iter().flat_map(|source| {
        let included = source.flags.iter().filter_map(|it| it.strip_prefix("-I"));
        let included = included.filter(|it| !it.is_empty()).map(Path::new);
        included.chain(source.path.parent())
    });
    Path::new(&anchors.name(file)).is_relative() || folders.any(|it| file.starts_with(it))
}

/// Touches only the files that a record lists.
fn replace(
    old: &BTreeMap<PathBuf, Record>,
    new: Copies,
    changes: &mut Changes,
) -> Result<(), Diagnostic> {
    for (folder, record) in old {
        let successor = new.get(folder).map(|(it, _)| it);
        let mut gone: Vec<_> = record.modules.keys().map(String::as_str).collect();
        match successor {
            Some(successor) => gone.retain(|name| !successor.modules.contains_key(*name)),
            None => gone.push(RECORD),
        }
        for path in gone
            .iter()
            .map(|name| folder.join(name))
            .filter(|it| it.exists())
        {
            changes.remove(path);
        }
    }
    for (folder, (record, files)) in new {
        let before = old.get(&folder);
        for GeneratedFile { name, text } in files {
            let path = folder.join(&name);
            match before.and_then(|it| it.modules.get(&name)) {
                Some(digest) if *digest == record.modules[&name] && path.exists() => {}
                Some(_) => changes.update(path, text),
                None => changes.create(path, text)?,
            }
        }
        // A new release that writes the same Rust changes nothing.
        let renewed = before.cloned().map(|it| Record {
            scylla: record.scylla.clone(),
            ..it
        });
        if renewed.as_ref() != Some(&record) {
            let json = serde_json::to_string_pretty(&record).expect("its keys are strings");
            changes.update(folder.join(RECORD), json + "\n");
        }
    }
    Ok(())
}
