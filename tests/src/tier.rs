//! Finds the suite's programs. Each folder in `cases` is a tier, and so is `workloads`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use crate::program::{Program, read_toml};
use crate::{Result, tests_folder};

/// A tier's optional `tier.toml`.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct Rules {
    /// These must get an error that points into the C. All others must agree.
    refused: Vec<String>,
    /// The Rust must have freed all that it allocated after the last seed…
    leak_free: bool,
    /// …except in these, whose C keeps memory too.
    may_leak: Vec<String>,
    /// For programs that are too slow to run every seed without optimisation.
    debug_seeds: BTreeMap<String, u32>,
    /// The debug build runs under valgrind.
    valgrind: bool,
    /// Exactly the functions that stay C.
    in_c: BTreeMap<String, BTreeSet<String>>,
}

pub fn all_programs() -> Result<Vec<Program>> {
    let mut tiers = entries(&tests_folder().join("cases"))?;
    tiers.retain(|tier| tier.is_dir());
    tiers.push(tests_folder().join("workloads"));
    let mut programs = Vec::new();
    for tier in tiers {
        programs.extend(programs_in(&tier)?);
    }
    Ok(programs)
}

/// The libraries of the tier's `Scylla.toml` if it has one; otherwise its C files and folders.
fn programs_in(tier: &Path) -> Result<Vec<Program>> {
    let manifest = tier.join("Scylla.toml");
    let mut programs = if manifest.is_file() {
        Program::all_in_manifest(&manifest)?
    } else {
        let mut paths = entries(tier)?;
        paths.retain(|path| path.is_dir() || path.extension().is_some_and(|it| it == "c"));
        paths
            .iter()
            .map(|path| Program::from_c(path))
            .collect::<Result<_>>()?
    };

    let path = tier.join("tier.toml");
    let rules: Rules = if path.is_file() {
        read_toml(&path)?
    } else {
        Rules::default()
    };
    let names: BTreeSet<&String> = programs.iter().map(|program| &program.name).collect();
    let mut listed = rules
        .refused
        .iter()
        .chain(&rules.may_leak)
        .chain(rules.debug_seeds.keys())
        .chain(rules.in_c.keys());
    if let Some(name) = listed.find(|name| !names.contains(name)) {
        return Err(format!(
            "{} lists `{name}`, which is not in that tier",
            path.display()
        )
        .into());
    }

    for program in &mut programs {
        program.tier = tier
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        program.must_be_refused = rules.refused.contains(&program.name);
        program.must_not_leak = rules.leak_free && !rules.may_leak.contains(&program.name);
        program.needs_valgrind = rules.valgrind;
        program.in_c = rules.in_c.get(&program.name).cloned();
        if let Some(seeds) = rules.debug_seeds.get(&program.name) {
            program.debug_seeds = *seeds;
        }
    }
    Ok(programs)
}

pub(crate) fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths = entries.collect::<Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}
