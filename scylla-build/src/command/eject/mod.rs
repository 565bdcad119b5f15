//! `eject`: the translation becomes the user's own modules, and Scylla leaves the crate.

mod edits;
mod guard;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::arguments::Eject;
use super::cargo_toml::CargoToml;
use super::changes::{self, Changes};
use super::package::Package;
use super::project::{Project, Setting};
use super::rust_file::{self, MACRO, RustFile, identifiers};
use super::shell::Shell;
use super::{Outcome, paths};
use crate::diagnostic::Diagnostic;
use crate::generated::GeneratedFile;
use crate::source::Sources;
use edits::Macros;
use guard::TargetGuard;

pub fn run(options: &Eject, package: &Package, shell: &Shell) -> Outcome {
    let setting = Setting::new(package, &options.build)?;
    let (project, libraries) = Project::open(setting, &[], package, shell)?;
    let home = package.main_root().and_then(Path::parent);
    let home = home.map_or_else(|| package.folder.join("src"), Path::to_owned);
    let names: Vec<_> = libraries.iter().map(|it| it.name.as_str()).collect();
    // A rehearsal, to refuse before the wait. What counts is the files as they are after it.
    withdraw(
        package,
        &names,
        &home,
        false,
        &mut Changes::new(&package.folder),
    )?;

    let mut changes = Changes::new(&package.folder);
    let (mut needs_bytemuck, mut inputs, mut scopes) = (false, Vec::new(), Vec::new());
    for library in &libraries {
        let (translation, sources) = project.translate_wholly(library, "ejected")?;
        let guard = TargetGuard::new(&project.setting, (library, &translation), package, shell)?;
        needs_bytemuck |= translation.needs_bytemuck;
        inputs.push(sources);
        scopes.push(format!("{} for {}", library.name, guard.scope()));
        for GeneratedFile { name, mut text } in translation.files {
            if name == "mod.rs" {
                text = owned_root(&text, &guard);
            }
            changes.create(home.join(&library.name).join(name), text)?;
        }
    }
    inputs.iter().try_for_each(require_unchanged)?;
    let chore = withdraw(package, &names, &home, needs_bytemuck, &mut changes)?;
    changes.apply(options.dry_run, shell)?;

    for scope in scopes {
        shell.status("Guarded", &scope);
    }
    if let Some(chore) = chore {
        shell.remark(&chore);
    } else if !options.dry_run {
        shell.status(
            "Ejected",
            "the crate no longer needs the C, Scylla.toml or scylla-frozen",
        );
    }
    Ok(())
}

/// Replaces the heading, which warns against edits.
fn owned_root(text: &str, guard: &TargetGuard) -> String {
    let lines = text.split_inclusive('\n');
    let code: String = lines.skip_while(|it| it.starts_with("// ")).collect();
    format!("// Translated from C by Scylla.\n{code}\n{}", guard.rust())
}

/// The user is about to be told that the C can go, so the Rust must have its last edit.
fn require_unchanged(sources: &Sources) -> Result<(), Diagnostic> {
    // The translator mends line endings.
    let text =
        |bytes: &[u8]| Vec::from_iter(bytes.iter().copied().filter(|it| !b"\r\n".contains(it)));
    let mut files = sources.files();
    match files.find(|it| fs::read(&it.path).is_ok_and(|now| text(&now) != text(&it.bytes))) {
        Some(file) => Err(changes::overtaken(&file.path)),
        None => Ok(()),
    }
}

/// Edits the user's Rust and `Cargo.toml`, and gives what is left for the user to do.
fn withdraw(
    package: &Package,
    libraries: &[&str],
    home: &Path,
    needs_bytemuck: bool,
    changes: &mut Changes,
) -> Result<Option<Diagnostic>, Diagnostic> {
    for library in libraries {
        changes.require_absent(&home.join(library).with_extension("rs"))?;
    }
    let mut cargo_toml = CargoToml::open(package.cargo_toml(), changes)?;
    let (macros, builder) = (
        package.aliases("scylla-macros"),
        package.aliases("scylla-build"),
    );
    let crate_names = &identifiers(&macros);
    let files = rust_files(package, changes);
    for file in naming(
        &files,
        &[crate_names, &[MACRO.into()][..]].concat(),
        changes,
    )? {
        let is_beside = package
            .roots()
            .any(|it| it == file.path && it.parent() == Some(home));
        let macros = Macros {
            crate_names,
            libraries,
        };
        let new = macros.replace(&file, (!is_beside).then_some(home))?;
        changes.update(file.path, new);
    }
    let user = retire(
        package,
        &files,
        &identifiers(&builder),
        &cargo_toml,
        changes,
    )?;
    if needs_bytemuck {
        cargo_toml.add_bytemuck();
    }
    for name in macros
        .iter()
        .chain(builder.iter().filter(|_| user.is_none()))
    {
        cargo_toml.remove(name);
    }
    cargo_toml.save(changes);
    Ok(user.map(|file| {
        Diagnostic::warning(
            format!(
                "{} still uses Scylla",
                paths::relative(&file, &package.folder)
            ),
            "take that out of it, and then run: cargo remove --build scylla-build",
        )
    }))
}

/// The modules of every target, wherever they are. A macro may declare more, so this adds the rest
/// of the package's folder, but not another package inside it.
fn rust_files(package: &Package, changes: &mut Changes) -> Vec<PathBuf> {
    let mut others = paths::files_below(&package.folder);
    others.retain(|file| {
        paths::has_extension(file, "rs")
            && crate::cargo::package::enclosing(file).as_deref() == Some(package.cargo_toml())
    });
    let mut files: Vec<_> = package.roots().map(Path::to_owned).collect();
    files.extend(
        package
            .roots()
            .flat_map(|it| rust_file::module_tree(it, changes)),
    );
    files.extend(others);
    let mut seen = BTreeSet::new();
    files.retain(|it| seen.insert(paths::real(it)));
    files
}

/// The files whose code has one of these names. A file without their letters need not parse.
fn naming(
    files: &[PathBuf],
    names: &[String],
    changes: &mut Changes,
) -> Result<Vec<RustFile>, Diagnostic> {
    let mut found = Vec::new();
    for path in files {
        let text = changes.watch(path).unwrap_or_default();
        if names.iter().any(|it| text.contains(it)) {
            found.push(RustFile::read(path, changes)?);
        }
    }
    found.retain(|it| !it.mentions(names).is_empty());
    Ok(found)
}

/// Takes Scylla out of the build script and its modules, or else gives a file that still needs it.
fn retire(
    package: &Package,
    files: &[PathBuf],
    crate_names: &[String],
    cargo_toml: &CargoToml,
    changes: &mut Changes,
) -> Result<Option<PathBuf>, Diagnostic> {
    let script = package.build_script();
    let parts = script.map_or_else(Vec::new, |it| rust_file::module_tree(it, changes));
    let mut edited = Vec::new();
    for file in naming(files, crate_names, changes)? {
        match edits::without_build_calls(&file, crate_names) {
            Some(new) if parts.contains(&file.path) => edited.push((file.path, new)),
            _ => return Ok(Some(file.path)),
        }
    }
    for (path, new) in edited {
        let can_go = script == Some(&path) && !cargo_toml.configures_build_script();
        match can_go && edits::does_nothing(&new) {
            true => changes.remove(path),
            false => changes.update(path, new),
        }
    }
    Ok(None)
}
