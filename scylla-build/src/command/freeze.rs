//! `freeze`: writes the copies that `frozen` reads.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use super::arguments::Freeze;
use super::changes::Changes;
use super::package::Package;
use super::project::{Project, Setting};
use super::shell::Shell;
use super::{Failure, Outcome, paths};
use crate::cargo::{environment, target};
use crate::diagnostic::Diagnostic;
use crate::frozen::{self, FORMAT, RECORD, Record, digest, exact_digest};
use crate::generated::GeneratedFile;
use crate::library::Library;
use crate::manifest::Anchors;
use crate::path_flags::{self, Role};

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
        for (folder, (record, _)) in &mut new {
            if let Some(before) = old.get(folder)
                && is_as_good(before, record, &project.anchors)
                && (options.check || !before.is_from_earlier_release())
            {
                record.clone_from(before);
            }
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
    let mut system_flags = system_flags(&setting.target)?;
    let (translation, sources) = project.translate_wholly(library, "frozen")?;
    let mut folders = frozen::users_folders(library);
    for (_, folder) in path_flags::paths(&system_flags) {
        folders.remove(&folder);
    }
    for name in ["CPATH", "C_INCLUDE_PATH"] {
        system_flags.extend(environment::text(name).map(|it| format!("{name}={it}")));
    }
    // The system's headers are left out: a machine that only builds the copy need not have them.
    let name_of = |file: &PathBuf| {
        let name = anchors.name(file);
        let is_users =
            Path::new(&name).is_relative() || folders.iter().any(|it| file.starts_with(it));
        is_users.then_some(name)
    };
    let inputs: BTreeMap<_, _> = (sources.files())
        .filter_map(|it| Some((name_of(&it.path)?, digest(&it.bytes))))
        .collect();
    let embedded: BTreeMap<_, _> = (sources.lookups.embedded.iter())
        .filter_map(|(path, bytes)| Some((name_of(path)?, exact_digest(bytes))))
        .collect();
    let present = (sources.lookups.present.iter().filter_map(name_of))
        .filter(|it| !inputs.contains_key(it) && !embedded.contains_key(it))
        .collect();
    let (manifest, files) = frozen::origin(library, anchors, &sources);
    let modules = translation.files.iter();
    let record = Record {
        format: FORMAT,
        scylla: frozen::this_release(),
        target: setting.target.clone(),
        conditions: library.conditions.clone(),
        features: setting.features.clone(),
        needs_bytemuck: translation.needs_bytemuck,
        manifest,
        sources: files,
        inputs,
        modules: modules
            .map(|it| (it.name.clone(), digest(it.text.as_bytes())))
            .collect(),
        folders: folders.iter().map(|it| anchors.name(it)).collect(),
        embedded,
        present,
        absent: sources.lookups.absent.iter().filter_map(name_of).collect(),
        system_flags,
    };
    copies.insert(folder, (record, translation.files));
    Ok(())
}

/// Builds use a copy only without `SCYLLA_CFLAGS`, so it may do no more than stand for the system.
fn system_flags(target: &str) -> Result<Vec<String>, Diagnostic> {
    let flags = target::environment_flags(Some(target))?;
    let mut allowed = BTreeSet::new();
    for flag in path_flags::find(&flags) {
        if matches!(flag.role, Role::Root | Role::System | Role::AfterSystem) {
            allowed.extend([flag.index - usize::from(flag.prefix.is_empty()), flag.index]);
        }
    }
    match (0..flags.len()).find(|index| !allowed.contains(index)) {
        None => Ok(flags),
        Some(index) => Err(Diagnostic::error(
            format!(
                "`{}` in `SCYLLA_CFLAGS` would shape a copy that builds use without it",
                flags[index]
            ),
            "move it to `flags` in the manifest, or unset the variable",
        )
        .note("only `--sysroot`, `-isysroot`, `-isystem` and `-idirafter` may be there")),
    }
}

/// Whether the two differ only in the release and the machine that made them.
fn is_as_good(before: &Record, now: &Record, anchors: &Anchors) -> bool {
    // The first release did not record them.
    let folders = if before.folders.is_empty() {
        &now.folders
    } else {
        &before.folders
    };
    let as_if_now = Record {
        folders: folders.clone(),
        scylla: now.scylla.clone(),
        absent: now.absent.clone(),
        system_flags: now.system_flags.clone(),
        ..before.clone()
    };
    as_if_now == *now && frozen::look_again(before, anchors).is_ok()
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
        if before != Some(&record) {
            let json = serde_json::to_string_pretty(&record).expect("its keys are strings");
            changes.update(folder.join(RECORD), json + "\n");
        }
    }
    Ok(())
}
