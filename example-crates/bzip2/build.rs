//! Builds the stages whose features are on, and tells the crate which is the last.

use std::env;

/// Each is a library in Scylla.toml, and a feature.
const STAGES: [&str; 4] = [
    "all_c",
    "huffman_in_rust",
    "compression_in_rust",
    "all_rust",
];

fn main() -> Result<(), scylla_build::Error> {
    let is_on =
        |stage: &&str| env::var_os(format!("CARGO_FEATURE_{}", stage.to_uppercase())).is_some();
    let stages: Vec<_> = STAGES.into_iter().filter(is_on).collect();
    let last = stages
        .last()
        .expect("turn on the feature of at least one stage");
    println!("cargo::rustc-check-cfg=cfg(last_stage, values(any()))");
    println!("cargo::rustc-cfg=last_stage=\"{last}\"");

    let builder = scylla_build::Builder::new();
    let output = stages
        .into_iter()
        .fold(builder, |builder, stage| builder.library(stage))
        .build()?;
    // The tests read bzip2's sample files.
    let folder = output.libraries()[0].c_sources()[0].with_file_name("");
    println!("cargo::rustc-env=BZIP2_FOLDER={}", folder.display());
    Ok(())
}
