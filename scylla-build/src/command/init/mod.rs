//! `init`: adds a library of C to a crate, and changes nothing that is there.

mod database;
mod folder;
mod recipe;
mod supplier;

use std::path::Path;

use super::arguments::{Build, Init};
use super::cargo_toml::{self, CargoToml};
use super::changes::Changes;
use super::package::Package;
use super::project::{Project, Setting};
use super::rust_file::{self, MACRO, RustFile};
use super::shell::Shell;
use super::{Failure, Outcome, paths, text};
use crate::diagnostic::Diagnostic;
use crate::manifest::names;
use recipe::Recipe;
use supplier::Supplier;

pub fn run(options: &Init, package: &Package, shell: &Shell) -> Outcome {
    let name = library_name(options, package)?;
    let recipe = match options.input.is_dir() {
        true => folder::recipe(&options.input, &package.folder),
        false => database::recipe(&options.input, &package.folder)?,
    };
    for warning in &recipe.warnings {
        shell.remark(warning);
    }
    if recipe.sources.is_empty() {
        return Err(Failure::Unusable(Diagnostic::error(
            format!("found no C for a library in {}", options.input.display()),
            "name a folder that holds `.c` files, or the compile_commands.json of their build",
        )));
    }
    let mut changes = Changes::new(&package.folder);
    add_table(&name, &recipe, &package.folder, &mut changes)?;
    let mut cargo_toml = CargoToml::open(package.cargo_toml(), &mut changes)?;
    for (kind, name) in [
        ("dependencies", "scylla-macros"),
        ("build-dependencies", "scylla-build"),
    ] {
        if !package
            .aliases(name)
            .iter()
            .any(|it| cargo_toml.has(kind, it))
        {
            let source = Supplier::of(options).dependency(name, &package.folder)?;
            cargo_toml.add(kind, name, source);
        }
    }
    let chore = add_build_script(package, &cargo_toml, &mut changes)?;
    cargo_toml.save(&mut changes);
    include_library(&name, package, &mut changes)?;
    changes.apply(options.dry_run, shell)?;
    if let Some(chore) = chore {
        shell.remark(&chore);
    }
    match options.dry_run {
        true => Ok(()),
        false => try_out(name, package, shell),
    }
}

fn library_name(options: &Init, package: &Package) -> Result<String, Diagnostic> {
    let folder = paths::real(&options.input);
    let folder = folder.file_name().filter(|_| options.input.is_dir());
    let default = folder.map_or(package.name().into(), |it| it.to_string_lossy());
    match &options.name {
        None => Ok(names::to_module_name(&default.to_lowercase())),
        Some(name) if names::is_module_name(name) => Ok(name.clone()),
        Some(name) => Err(names::not_a_library_name(name)),
    }
}

fn add_table(
    name: &str,
    recipe: &Recipe,
    base: &Path,
    changes: &mut Changes,
) -> Result<(), Diagnostic> {
    let path = base.join("Scylla.toml");
    let old = if path.exists() {
        changes.read(&path)?
    } else {
        String::new()
    };
    let table = recipe.tables(name, base);
    let manifest = cargo_toml::parse(&path, &old)?;
    let is_defined = manifest
        .get("library")
        .is_some_and(|it| it.get(name).is_some());
    // An earlier run may have been stopped while it tried the library out.
    if is_defined && old.replace("\r\n", "\n").contains(&table) {
        return Ok(());
    }
    let new = text::appended(&old, &table);
    // A second table of one name, or one beside `library = { … }`, is not TOML.
    cargo_toml::parse(&path, &new).map_err(|_| {
        Diagnostic::error(
            format!("Scylla.toml already defines [library.{name}]"),
            "edit it there, or choose another name with `--name`; nothing has been changed",
        )
    })?;
    changes.update(path, new);
    Ok(())
}

fn include_library(name: &str, package: &Package, changes: &mut Changes) -> Result<(), Diagnostic> {
    let Some(root) = package.main_root() else {
        return Ok(());
    };
    if !modules(root, changes)?.iter().any(|it| it.includes(name)) {
        let macros = &rust_file::identifiers(&package.aliases("scylla-macros"))[0];
        let new = text::appended(
            &changes.read(root)?,
            &format!("{macros}::{MACRO}!({name});\n"),
        );
        changes.update(root.to_owned(), new);
    }
    Ok(())
}

/// Only the top file has to parse, since only that may be added to.
fn modules(root: &Path, changes: &mut Changes) -> Result<Vec<RustFile>, Diagnostic> {
    RustFile::read(root, changes)?;
    let files = rust_file::module_tree(root, changes);
    Ok(files
        .iter()
        .filter_map(|it| RustFile::read(it, changes).ok())
        .collect())
}

/// A script that exists is the user's, so what it lacks is given back as a warning.
fn add_build_script(
    package: &Package,
    cargo_toml: &CargoToml,
    changes: &mut Changes,
) -> Result<Option<Diagnostic>, Diagnostic> {
    let names = rust_file::identifiers(&package.aliases("scylla-build"));
    let uses_scylla = |it: &RustFile| !it.mentions(&names).is_empty();
    let (message, help) = match package.build_script() {
        Some(script) if modules(script, changes)?.iter().any(uses_scylla) => return Ok(None),
        Some(script) => (
            format!(
                "{} does not translate the C yet",
                paths::relative(script, &package.folder)
            ),
            "add this to its `main`: scylla_build::build();",
        ),
        None if cargo_toml.configures_build_script() => (
            "Cargo.toml turns the build script off".to_owned(),
            "remove `build = false`, and write this in build.rs: fn main() { scylla_build::build(); }",
        ),
        None => {
            let script = format!("fn main() {{\n    {}::build();\n}}\n", names[0]);
            changes.create(package.folder.join("build.rs"), script)?;
            return Ok(None);
        }
    };
    Ok(Some(Diagnostic::warning(message, help)))
}

/// The crate is set up whatever comes of this.
fn try_out(name: String, package: &Package, shell: &Shell) -> Outcome {
    let build = Build {
        target: package.configuration.targets()?.pop(),
        ..Build::default()
    };
    let setting = Setting::new(package, &build)?;
    let opened = Project::open(setting, std::slice::from_ref(&name), package, shell);
    let attempt = opened.and_then(|(project, libraries)| project.attempt(&libraries[0], &mut ()));
    let Some(translation) = attempt.ok().and_then(|it| it.translation) else {
        shell.remark(&Diagnostic::warning(
            format!("the crate is set up, but `{name}` does not translate yet"),
            "to see what it needs, run: cargo scylla check",
        ));
        return Ok(());
    };
    if translation.rust.needs_bytemuck {
        let mut changes = Changes::new(&package.folder);
        let mut cargo_toml = CargoToml::open(package.cargo_toml(), &mut changes)?;
        cargo_toml.add_bytemuck();
        cargo_toml.save(&mut changes);
        changes.apply(false, shell)?;
    }
    shell.status(
        "Ready",
        &format!("the C's functions are in the module `{name}`"),
    );
    Ok(())
}
