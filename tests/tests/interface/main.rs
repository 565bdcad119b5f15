//! What users' programs are written against: public signatures, and the manual's examples.

mod documentation;
mod heaps;
// What `cargo scylla api` prints, without the cost of building the whole command.
#[path = "../../../scylla-build/src/command/api/listing/mod.rs"]
mod listing;
mod manual;
mod signatures;
mod stability;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use scylla_tests::program::Program;
use scylla_tests::translation::Translated;
use scylla_tests::{Result, target_folder, translation};

/// The text of each generated module, by the name of its file.
type Modules = BTreeMap<String, String>;

/// Every library of a manifest, with its name.
fn translate(manifest: &Path) -> Result<Vec<(String, Modules)>> {
    let package = manifest.parent().and_then(Path::file_name);
    let folder = target_folder().join("interface");
    let folder = folder.join(package.ok_or("a manifest is in a folder")?);
    let mut libraries = Vec::new();
    for program in Program::all_in_manifest(manifest)? {
        let (_, modules) = translate_library(&program, &folder.join(&program.name))?;
        libraries.push((program.name, modules));
    }
    Ok(libraries)
}

fn translate_library(program: &Program, folder: &Path) -> Result<(Translated, Modules)> {
    let harness = env!("CARGO_BIN_EXE_harness").as_ref();
    let translated = translation::translate(harness, program, folder)?;
    let translated = translated.map_err(|outcome| outcome.to_string())?;
    let (root, mut modules) = (&translated.root, Modules::new());
    for entry in fs::read_dir(root.with_file_name(""))? {
        let name = entry?.file_name().display().to_string();
        if name.ends_with(".rs") {
            let text = fs::read_to_string(root.with_file_name(&name))?;
            modules.insert(name, text);
        }
    }
    Ok((translated, modules))
}
