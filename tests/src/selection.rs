//! Finds the programs that a command line names.

use std::path::Path;

use crate::program::Program;
use crate::{Result, tier};

/// No names mean the whole suite.
pub fn select(names: &[&str]) -> Result<Vec<Program>> {
    let suite = tier::all_programs()?;
    if names.is_empty() {
        return Ok(suite);
    }
    let mut selected: Vec<Program> = Vec::new();
    let mut names = names.iter().copied().peekable();
    while let Some(name) = names.next() {
        let path = Path::new(name);
        let mut found = if name.ends_with(".toml") {
            let mut libraries = Program::all_in_manifest(path)?;
            let is_library = |name: &&str| libraries.iter().any(|it| it.name == *name);
            let chosen: Vec<&str> = std::iter::from_fn(|| names.next_if(is_library)).collect();
            libraries.retain(|it| chosen.is_empty() || chosen.contains(&it.name.as_str()));
            libraries
        } else if path.is_file() || (path.is_dir() && name.contains('/')) {
            vec![Program::from_c(path)?]
        } else {
            // A full name picks one program even if it is the start of others.
            let exact = suite.iter().any(|it| it.full_name() == name);
            let matches = |it: &&Program| {
                if exact {
                    it.full_name() == name
                } else {
                    it.full_name().contains(name)
                }
            };
            suite.iter().filter(matches).cloned().collect()
        };
        if found.is_empty() {
            return Err(format!("`{name}` is not a file, or part of any program's name").into());
        }
        found.retain(|new| {
            selected
                .iter()
                .all(|old| old.full_name() != new.full_name())
        });
        selected.extend(found);
    }
    Ok(selected)
}
