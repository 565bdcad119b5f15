//! `eject`: the translation becomes the user's own modules, and Scylla leaves the crate.

use std::path::{Path, PathBuf};

use super::arguments::Eject;
use super::cargo_toml::CargoToml;
use super::changes::{self, Changes};
use super::package::Package;
use super::project::{Project, Setting};
use super::shell::Shell;
use super::{Outcome, paths};
use crate::cargo::configuration::Configuration;
use crate::collections::SortedSet;
use crate::diagnostic::Diagnostic;
use crate::translate::GeneratedFile;

const BUILD_CALL: &str = "scylla_build::build();";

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
        let new = declare_modules(&old, &file, &names, (!is_beside).then_some(&home))?;
        changes.update(file, new);
    }
    cargo_toml.remove("scylla-macros");
    let script = package.build_script();
    let kept_script = script
        .map(|it| retire(it, &mut cargo_toml, &mut changes))
        .transpose()?;
    cargo_toml.save(&mut changes);
    changes.apply(options.dry_run, shell)?;

    if let Some(script) = script.filter(|_| kept_script == Some(true)) {
        shell.remark(&Diagnostic::warning(
            format!(
                "{} still uses Scylla",
                paths::relative(script, &package.folder)
            ),
            "take that out of it, and then run: cargo remove --build scylla-build",
        ));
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
    let configuration = Configuration::with_features(Some(target), SortedSet::new());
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
            && changes::read(file).is_ok_and(|text| code_lines(&text).any(names_macro))
    });
    files
}

fn code_lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(|line| split_comment(line).0)
}

fn split_comment(line: &str) -> (&str, &str) {
    line.split_at(line.find("//").unwrap_or(line.len()))
}

fn names_macro(code: &str) -> bool {
    code.contains("scylla_macros") || code.contains("include_scylla")
}

/// Turns each call of the macro into `mod`. `home` is given where `mod` alone would not find it.
fn declare_modules(
    text: &str,
    file: &Path,
    libraries: &[&str],
    home: Option<&PathBuf>,
) -> Result<String, Diagnostic> {
    let mut edited = String::new();
    for (number, line) in (1..).zip(text.split_inclusive('\n')) {
        let code = split_comment(line).0.trim_end();
        if !names_macro(code) {
            edited += line;
        } else if let Some((visibility, name)) =
            macro_call(code).filter(|it| libraries.contains(&it.1))
        {
            if let (Some(home), Some(folder)) = (home, file.parent()) {
                let path = paths::relative(&home.join(name).join("mod.rs"), folder);
                edited += &changes::with_line_endings_of(text, &format!("#[path = {path:?}]\n"));
            }
            edited += format!("{visibility} mod {name};{}", &line[code.len()..]).trim_start();
        } else if code != "use scylla_macros::include_scylla;" {
            return Err(Diagnostic::error(
                format!("{}:{number} uses the macro in a way that cannot be replaced", file.display()),
                "write `scylla_macros::include_scylla!(library);` on a line of its own, outside any `mod { … }`; nothing has been changed",
            )
            .note(format!("the line is: {}", code.trim())));
        }
    }
    Ok(edited)
}

/// The visibility and the library. An indented call may be in an inline module, which we cannot place.
fn macro_call(code: &str) -> Option<(&str, &str)> {
    let call = code
        .trim_start_matches("::")
        .trim_start_matches("scylla_macros::");
    let inside = call
        .strip_prefix("include_scylla!(")?
        .strip_suffix(");")?
        .trim();
    let (visibility, name) = inside.split_at(inside.rfind([' ', ')']).map_or(0, |at| at + 1));
    match visibility.trim() {
        "" => Some(("pub", name)),
        "pub(self)" => Some(("", name)),
        other => Some((other, name)),
    }
}

/// Takes Scylla out of the build script. Says whether that is left for the user to do.
fn retire(
    script: &Path,
    cargo_toml: &mut CargoToml,
    changes: &mut Changes,
) -> Result<bool, Diagnostic> {
    let old = changes::read(script)?;
    let squeezed: String = old.split_whitespace().collect();
    let lines = old.split_inclusive('\n');
    let rest: String = lines.filter(|it| it.trim() != BUILD_CALL).collect();
    if squeezed == format!("fnmain(){{{BUILD_CALL}}}") && !cargo_toml.configures_build_script() {
        changes.remove(script.to_owned());
    } else if rest == old || code_lines(&rest).any(|it| it.contains("scylla_build")) {
        return Ok(true);
    } else {
        changes.update(script.to_owned(), rest);
    }
    cargo_toml.remove("scylla-build");
    Ok(false)
}
