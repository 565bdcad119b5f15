//! Reads how C is built from the compilation database that CMake, Meson or Bear writes.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::folder::{defines_main, text_of};
use super::recipe::{Define, Options, Recipe, push_new};
use crate::command::{changes, paths};
use crate::diagnostic::Diagnostic;

/// The starts of the flags that change what C means. Those for a processor are left to the target.
const MEANINGFUL: [&str; 9] = [
    "-std=",
    "-ansi",
    "-fsigned-char",
    "-funsigned-char",
    "-fshort-",
    "-fpack-struct",
    "-ffreestanding",
    "-fgnu89-inline",
    "-fms-extensions",
];

/// The operand is joined to the flag, or is the next argument. The first flag that matches counts.
const WITH_OPERAND: [&str; 7] = [
    "-D",
    "-U",
    "-I",
    "-isystem",
    "-iquote",
    "-include-pch",
    "-include",
];

/// These only pass the next argument on.
const FORWARDING: [&str; 2] = ["-Xclang", "-Xpreprocessor"];

#[derive(Deserialize)]
struct Entry {
    directory: PathBuf,
    file: PathBuf,
    arguments: Option<Vec<String>>,
    command: Option<String>,
}

/// A library has one set of options, so it gets the files that share the most common.
pub fn recipe(database: &Path, base: &Path) -> Result<Recipe, Diagnostic> {
    let invalid = |reason: String| {
        Diagnostic::error(
            format!(
                "{} is not a compilation database: {reason}",
                database.display()
            ),
            "name a folder of C, or the compile_commands.json of its build",
        )
    };
    let entries: Vec<Entry> =
        serde_json::from_str(&changes::read(database)?).map_err(|it| invalid(it.to_string()))?;
    let (mut groups, mut left_out) = (Vec::<Recipe>::new(), Recipe::default());
    for entry in entries {
        let directory = database.with_file_name("").join(&entry.directory);
        let file = paths::real(&directory.join(&entry.file));
        let arguments = entry.arguments.or_else(|| shlex::split(&entry.command?));
        let arguments = arguments
            .ok_or_else(|| invalid(format!("{} has no readable command", entry.file.display())))?;
        if !paths::has_extension(&file, "c") || !file.is_file() {
            left_out.omit(&file, base, "is missing or is not C");
        } else if defines_main(&text_of(&file)) {
            left_out.omit(&file, base, "defines `main`");
        } else {
            let (options, include) = read_arguments(&arguments, &directory, base);
            let known = groups.iter().position(|it| it.options == options);
            let group = match known {
                Some(index) => &mut groups[index],
                None => groups.push_mut(Recipe {
                    options,
                    ..Recipe::default()
                }),
            };
            push_new(&mut group.sources, file);
            for folder in include {
                push_new(&mut group.include, folder);
            }
        }
    }
    groups.sort_by_key(|it| std::cmp::Reverse(it.sources.len()));
    let mut groups = groups.into_iter();
    let mut recipe = groups.next().unwrap_or_default();
    recipe.omissions = left_out.omissions;
    for file in groups.flat_map(|it| it.sources) {
        if !recipe.sources.contains(&file) {
            recipe.omit(&file, base, "is built with other defines or flags");
        }
    }
    Ok(recipe)
}

/// Also gives the folders to search for headers.
fn read_arguments(arguments: &[String], directory: &Path, base: &Path) -> (Options, Vec<PathBuf>) {
    let (mut options, mut include) = (Options::default(), Vec::new());
    let mut arguments = arguments
        .iter()
        .filter(|it| !FORWARDING.contains(&it.as_str()));
    while let Some(argument) = arguments.next() {
        let mut flags = WITH_OPERAND.into_iter();
        let Some((flag, joined)) = flags.find_map(|it| Some((it, argument.strip_prefix(it)?)))
        else {
            let is_meaningful = MEANINGFUL.iter().any(|it| argument.starts_with(it));
            options
                .flags
                .extend(is_meaningful.then(|| argument.clone()));
            continue;
        };
        let operand = match joined {
            "" => arguments.next().map_or("", String::as_str),
            _ => joined,
        };
        let path = || paths::real(&directory.join(operand));
        match flag {
            "-D" | "-U" => {
                let (name, define) = match operand.split_once('=') {
                    Some((name, text)) => (name, Define::Text(text.into())),
                    None => (operand, Define::Switch(flag == "-D")),
                };
                options.defines.insert(name.into(), define);
            }
            // Only the compiler that made it can read it, and the header is given too.
            "-include-pch" => {}
            "-include" if path().is_file() => options
                .flags
                .extend([flag.into(), paths::relative(&path(), base)]),
            "-include" => options.flags.extend([flag.into(), operand.into()]),
            _ => include.extend(Some(path()).filter(|it| it.is_dir())),
        }
    }
    (options, include)
}
