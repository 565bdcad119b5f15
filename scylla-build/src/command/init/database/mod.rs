//! Reads how C is built from the compilation database that CMake, Meson or Bear writes.

mod arguments;
mod flags;
mod words;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::folder::{defines_main, text_of};
use super::recipe::{Options, Recipe, push_new};
use crate::command::text::BYTE_ORDER_MARK;
use crate::command::{changes, counted, paths};
use crate::diagnostic::Diagnostic;
use arguments::Compilation;
use words::CommandLine;

const NOT_C: &str = "is not built as C";

#[derive(Deserialize)]
struct Entry {
    directory: PathBuf,
    file: String,
    arguments: Option<Vec<String>>,
    command: Option<String>,
}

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
    let text = changes::read(database)?;
    let entries: Vec<Entry> = serde_json::from_str(text.trim_start_matches(BYTE_ORDER_MARK))
        .map_err(|it| invalid(it.to_string()))?;
    let (mut recipe, mut compilations) = (Recipe::default(), Vec::new());
    for entry in entries {
        let directory = database.with_file_name("").join(&entry.directory);
        let line = entry.arguments.map(CommandLine::new);
        let line = (line.or_else(|| CommandLine::split(&entry.command?)))
            .ok_or_else(|| invalid(format!("{} has no readable command", entry.file)))?;
        let file = paths::in_real_folder(&line.path(&directory, &entry.file));
        if !file.is_file() {
            recipe.omit(&file, base, "is missing");
        } else if !line.compiles_c(&file) {
            recipe.omit(&file, base, NOT_C);
        } else if defines_main(&text_of(&file)) {
            recipe.omit(&file, base, "defines `main`");
        } else {
            // Only now, since those of a file that is left out need not be there.
            let line = line.with_response_files(&directory)?;
            match line.compiles_c(&file) {
                true => compilations.push(Compilation::read(&line, file, &directory, base)),
                false => recipe.omit(&file, base, NOT_C),
            }
        }
    }
    add_sources(&compilations, base, &mut recipe);
    Ok(recipe)
}

/// Of the ways in which a file is built, each gets the one that the database shows first for any
/// file. So a library that is built twice is not taken partly from each build.
fn add_sources(compilations: &[Compilation], base: &Path, recipe: &mut Recipe) {
    let mut ways = Vec::<&Options>::new();
    for compilation in compilations {
        push_new(&mut ways, &compilation.options);
    }
    let mut by_file = BTreeMap::<_, Vec<_>>::new();
    for compilation in compilations {
        let rank = ways.iter().position(|it| **it == compilation.options);
        by_file
            .entry(&compilation.file)
            .or_default()
            .push((rank, compilation));
    }
    let mut dropped = BTreeMap::<_, Vec<&Path>>::new();
    let mut ambiguous = Vec::<&Path>::new();
    for compilation in compilations {
        let Some(mut builds) = by_file.remove(&compilation.file) else {
            continue;
        };
        builds.sort_by_key(|(rank, _)| *rank);
        let (rank, chosen) = builds[0];
        if builds.iter().any(|(other, _)| *other != rank) {
            ambiguous.push(&chosen.file);
        }
        for argument in &chosen.dropped {
            dropped.entry(argument).or_default().push(&chosen.file);
        }
        recipe
            .sources
            .push((chosen.file.clone(), chosen.options.clone()));
    }
    let list = |files: &[&Path]| match files.len() {
        ..=3 => Vec::from_iter(files.iter().map(|it| paths::name_of(it, base))).join(", "),
        count => format!(
            "{} and {}",
            paths::name_of(files[0], base),
            counted(count - 1, "other file")
        ),
    };
    for ((argument, help), files) in dropped {
        let message = format!("left out `{argument}`, an argument for {}", list(&files));
        recipe.warnings.push(Diagnostic::warning(message, *help));
    }
    if !ambiguous.is_empty() {
        recipe.warnings.push(Diagnostic::warning(
            format!("took the first of several ways to build {}", list(&ambiguous)),
            "check the defines and flags in Scylla.toml, or give a database of only the build that you want",
        ));
    }
}
