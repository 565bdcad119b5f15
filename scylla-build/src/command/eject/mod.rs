//! `eject`: the translation becomes the user's own modules, and Scylla leaves the crate.

mod edits;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::arguments::Eject;
use super::cargo_toml::CargoToml;
use super::changes::{self, Changes};
use super::package::Package;
use super::project::{Project, Setting};
use super::shell::Shell;
use super::{Outcome, paths};
use crate::cargo::configuration::Configuration;
use crate::diagnostic::Diagnostic;
use crate::translate::GeneratedFile;

pub fn run(options: &Eject, package: &Package, shell: &Shell) -> Outcome {
    let setting = Setting::new(package, &options.build)?;
    let (project, libraries) = Project::open(setting, &[], package, shell)?;
    let home = package.main_root().and_then(Path::parent);
    let home = home.map_or_else(|| package.folder.join("src"), Path::to_owned);
    let mut changes = Changes::new(&package.folder);
    let mut cargo_toml = CargoToml::open(package.cargo_toml())?;
    for library in &libraries {
        let folder = home.join(&library.name);
        changes.require_absent(&folder.with_extension("rs"))?;
        changes.require_absent(&folder.join("mod.rs"))?;
        let (translation, _) = project.translate_wholly(library, "ejected")?;
        if translation.needs_bytemuck {
            cargo_toml.add_bytemuck();
        }
        for GeneratedFile { name, mut text } in translation.files {
            if name == "mod.rs" {
                text = owned_root(&text, &project.setting.target)?;
            }
            changes.create(folder.join(name), text)?;
        }
    }
    let names: Vec<_> = libraries.iter().map(|it| it.name.as_str()).collect();
    for file in rust_files(package) {
        let old = changes::read(&file)?;
        let is_beside = file.parent() == Some(&home) && package.roots().any(|it| it == file);
        let new = edits::declare_modules(&old, &file, &names, (!is_beside).then_some(&*home))?;
        changes.update(file, new);
    }
    cargo_toml.remove("scylla-macros");
    let mut chore = None;
    if let Some(script) = package.build_script()
        && !retire(script, &mut cargo_toml, &mut changes)?
    {
        let script = paths::relative(script, &package.folder);
        chore = Some(Diagnostic::warning(
            format!("{script} still uses Scylla"),
            "take that out of it, and then run: cargo remove --build scylla-build",
        ));
    }
    cargo_toml.save(&mut changes);
    changes.apply(options.dry_run, shell)?;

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

/// Replaces the heading, which warns against edits, and stops a build for which the Rust is wrong.
fn owned_root(text: &str, target: &str) -> Result<String, Diagnostic> {
    let code = text
        .split_inclusive('\n')
        .skip_while(|it| it.starts_with("// "));
    let configuration = Configuration::with_features(Some(target), BTreeSet::new());
    let width = configuration.values("target_pointer_width")?.concat();
    let endian = configuration.values("target_endian")?.concat();
    Ok(format!(
        "// Translated from C by Scylla, for {target}.\n{}\n\
         // Sizes, byte order and the signedness of `char` are those of that target.\n\
         #[cfg(not(all(target_pointer_width = \"{width}\", target_endian = \"{endian}\")))]\n\
         compile_error!(\"this module was translated for a {width}-bit {endian}-endian target\");\n",
        code.collect::<String>()
    ))
}

/// Those of this package that use the macro, and not of another package inside its folder.
fn rust_files(package: &Package) -> Vec<PathBuf> {
    let mut files = paths::files_below(&package.folder);
    files.retain(|file| {
        paths::has_extension(file, "rs")
            && crate::cargo::package::enclosing(file).as_deref() == Some(package.cargo_toml())
            && changes::read(file).is_ok_and(|text| edits::uses_macro(&text))
    });
    files
}

/// Takes Scylla out of the build script. `false` leaves that for the user to do.
fn retire(
    script: &Path,
    cargo_toml: &mut CargoToml,
    changes: &mut Changes,
) -> Result<bool, Diagnostic> {
    let old = changes::read(script)?;
    if edits::only_builds(&old) && !cargo_toml.configures_build_script() {
        changes.remove(script.to_owned());
    } else if let Some(new) = edits::without_build_call(&old) {
        changes.update(script.to_owned(), new);
    } else {
        return Ok(false);
    }
    cargo_toml.remove("scylla-build");
    Ok(true)
}
