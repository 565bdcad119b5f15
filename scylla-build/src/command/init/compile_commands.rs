//! Reads how C is built from the compilation database that CMake, Meson or Bear writes.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::{Define, Options, Recipe, push_new};
use crate::collections::sort_by_key;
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
            let name = paths::relative(&file, base);
            push_new(
                &mut left_out.omissions,
                format!("{name}, which is missing or is not C"),
            );
        } else if !left_out.is_program(&file, base) {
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
            include
                .into_iter()
                .for_each(|it| push_new(&mut group.include, it));
        }
    }
    sort_by_key(&mut groups, |it| std::cmp::Reverse(it.sources.len()));
    let mut groups = groups.into_iter();
    let mut recipe = groups.next().unwrap_or_default();
    recipe.omissions = left_out.omissions;
    for file in groups
        .flat_map(|it| it.sources)
        .filter(|it| !recipe.sources.contains(it))
    {
        let name = paths::relative(&file, base);
        push_new(
            &mut recipe.omissions,
            format!("{name}, which is built with other defines or flags"),
        );
    }
    Ok(recipe)
}

/// Also gives the folders to search for headers.
fn read_arguments(arguments: &[String], directory: &Path, base: &Path) -> (Options, Vec<PathBuf>) {
    let (mut options, mut include) = (Options::default(), Vec::new());
    let mut arguments = arguments.iter();
    while let Some(argument) = arguments.next() {
        let mut flags = ["-D", "-U", "-I", "-isystem", "-iquote", "-include"].into_iter();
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
        match (flag, operand.split_once('=')) {
            ("-D", Some((name, text))) => drop(
                options
                    .defines
                    .insert(name.into(), Define::Text(text.into())),
            ),
            ("-D" | "-U", _) => drop(
                options
                    .defines
                    .insert(operand.into(), Define::Switch(flag == "-D")),
            ),
            ("-include", _) if path().is_file() => options
                .flags
                .extend([flag.into(), paths::relative(&path(), base)]),
            ("-include", _) => options.flags.extend([flag.into(), operand.into()]),
            _ => include.extend(Some(path()).filter(|it| it.is_dir())),
        }
    }
    (options, include)
}
