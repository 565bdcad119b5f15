//! Guesses how a folder of C is built. It reads the text alone, since clang needs the answer.

use std::fs;
use std::path::{Path, PathBuf};

use super::recipe::{Recipe, push_new};
use crate::command::paths;

pub fn recipe(folder: &Path, base: &Path) -> Recipe {
    let mut files = paths::files_below(&paths::real(folder));
    files.retain(|it| paths::has_extension(it, "c") || paths::has_extension(it, "h"));
    let (mut recipe, mut included) = (Recipe::default(), Vec::new());
    for file in &files {
        let text = text_of(file);
        if paths::has_extension(file, "c") {
            match defines_main(&text) {
                true => recipe.omit(file, base, "defines `main`"),
                false => recipe.sources.push(file.clone()),
            }
        }
        for (name, is_quoted) in text.lines().filter_map(include) {
            let beside = file.with_file_name(name);
            if is_quoted && beside.is_file() {
                included.push(paths::real(&beside));
            } else if let Some(folder) = search_folder(name, is_quoted, file, &files) {
                included.push(folder.join(name));
                push_new(&mut recipe.include, folder.to_owned());
            }
        }
    }
    let parts = recipe.sources.extract_if(.., |it| included.contains(it));
    for part in parts.collect::<Vec<_>>() {
        recipe.omit(&part, base, "another file includes");
    }
    recipe
}

pub fn text_of(file: &Path) -> String {
    String::from_utf8_lossy(&fs::read(file).unwrap_or_default()).into_owned()
}

fn directive(line: &str) -> Option<&str> {
    Some(line.trim_start().strip_prefix('#')?.trim_start())
}

/// The name, and whether it is in quotes.
fn include(line: &str) -> Option<(&str, bool)> {
    let operand = directive(line)?.strip_prefix("include")?.trim_start();
    let (name, _) = operand.strip_prefix(['"', '<'])?.split_once(['"', '>'])?;
    Some((name, operand.starts_with('"')))
}

/// The folder closest to `user` in which `name` is found.
fn search_folder<'a>(
    name: &str,
    is_quoted: bool,
    user: &Path,
    files: &'a [PathBuf],
) -> Option<&'a Path> {
    let depth = Path::new(name).components().count();
    let headers = files.iter().filter(|it| it.ends_with(name));
    let folders = headers.filter_map(|it| it.ancestors().nth(depth));
    // A stand-in for a system header, such as compat/stdint.h, must not hide the real one.
    let folders = folders.filter(|it| is_quoted || depth > 1 || it.ends_with("include"));
    folders.min_by_key(|it| user.ancestors().position(|above| it.starts_with(above)))
}

/// One under `#if` is usually a self-test in a file of the library.
pub fn defines_main(text: &str) -> bool {
    let mut depth = 0;
    text.lines().any(|line| {
        match directive(line) {
            Some(it) if it.starts_with("if") => depth += 1,
            Some(it) if it.starts_with("endif") => depth -= 1,
            _ => {}
        }
        let is_type = |it: char| it.is_ascii_alphanumeric() || " \t_".contains(it);
        let head = line.split_once('(').map_or("", |(head, _)| head);
        let is_declaration = !head.starts_with([' ', '\t']) && head.chars().all(is_type);
        depth == 0 && is_declaration && head.split_whitespace().last() == Some("main")
    })
}
