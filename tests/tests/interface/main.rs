//! What users' programs are written against: public signatures, and the manual's examples.

mod documentation;
// What `cargo scylla api` prints, without the cost of building the whole command.
#[path = "../../../scylla-build/src/command/api/listing/mod.rs"]
mod listing;
mod manual;
mod signatures;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use scylla_tests::program::Program;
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
        let harness = env!("CARGO_BIN_EXE_harness").as_ref();
        let translated = translation::translate(harness, &program, &folder.join(&program.name))?;
        let root = translated.map_err(|outcome| outcome.to_string())?.root;
        let mut modules = Modules::new();
        for entry in fs::read_dir(root.with_file_name(""))? {
            let name = entry?.file_name().display().to_string();
            if name.ends_with(".rs") {
                let text = fs::read_to_string(root.with_file_name(&name))?;
                modules.insert(name, text);
            }
        }
        libraries.push((program.name, modules));
    }
    Ok(libraries)
}
