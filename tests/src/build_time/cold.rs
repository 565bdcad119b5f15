//! The `tiny` example built by Cargo, with Scylla and as it would be without.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use super::cost;
use crate::{Result, checkout, process};

const LABELS: [&str; 3] = [
    "cc and bindgen",
    "Scylla without `opaque`",
    "Scylla with `opaque`",
];

const FFI_BUILD_SCRIPT: &str = r#"fn main() {
    println!("cargo::rerun-if-changed=c");
    cc::Build::new().file("c/adler32.c").compile("checksum");
    let bindings = bindgen::builder().header("c/adler32.c").allowlist_function("adler32");
    let out = std::env::var("OUT_DIR").unwrap();
    bindings.generate().unwrap().write_to_file(out + "/bindings.rs").unwrap();
}"#;

const FFI_MAIN: &str = r#"include!(concat!(env!("OUT_DIR"), "/bindings.rs"));
fn main() { println!("{:08x}", unsafe { adler32(b"Wikipedia".as_ptr(), 9) }); }"#;

pub fn run(folder: &Path, rounds: u32) -> Result {
    let scylla = |has_opaque: bool| {
        format!(
            "scylla-build = {{ path = {:?}, default-features = {has_opaque} }}\n\
             [dependencies]\nscylla-macros = {{ path = {:?} }}",
            checkout().join("scylla-build"),
            checkout().join("scylla-macros"),
        )
    };
    let crates = [
        write_crate(folder.join("with-ffi"), "bindgen = '0.73'\ncc = '1'")?,
        write_crate(folder.join("without-opaque"), &scylla(false))?,
        write_crate(folder.join("with-opaque"), &scylla(true))?,
    ];
    fs::write(crates[0].join("build.rs"), FFI_BUILD_SCRIPT)?;
    fs::write(crates[0].join("src/main.rs"), FFI_MAIN)?;

    let build = |row: usize| cost::of(cargo(&crates[row]).args(["build", "--quiet", "--frozen"]));
    cost::print_table("cold build", rounds, LABELS, |row| {
        process::output(cargo(&crates[row]).arg("clean"))?;
        build(row)
    })?;
    cost::print_table("with nothing changed", rounds, LABELS, build)
}

fn write_crate(folder: PathBuf, build_dependencies: &str) -> Result<PathBuf> {
    for file in ["Scylla.toml", "build.rs", "c/adler32.c", "src/main.rs"] {
        let path = folder.join(file);
        fs::create_dir_all(path.with_file_name(""))?;
        fs::copy(checkout().join("example-crates/tiny").join(file), path)?;
    }
    let cargo_toml = format!(
        "[workspace]\n[package]\nname = 'tiny'\nedition = '2024'\n\
         [build-dependencies]\n{build_dependencies}\n"
    );
    fs::write(folder.join("Cargo.toml"), cargo_toml)?;
    // The newest versions, as a new crate gets them.
    process::output(cargo(&folder).arg("generate-lockfile"))?;
    process::output(cargo(&folder).arg("fetch"))?;
    Ok(folder)
}

fn cargo(folder: &Path) -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    command
        .current_dir(folder)
        .env("CARGO_TARGET_DIR", folder.join("target"));
    // As for any dependency that is not named by a path.
    command.env("CARGO_INCREMENTAL", "0");
    command
}
